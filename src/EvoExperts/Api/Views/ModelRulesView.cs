using EvoExperts.Models;
using EvoExperts.Policies;
using EvoExperts.Readable;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>What explain prints of a model's file.</summary>
internal static class ModelRulesView
{
    public static Description Describe(Model whole)
    {
        Model model = whole.Rules ?? whole;
        bool isOfALine = model.IsPolicy && PolicyGenome.HasOwnParts(model.Champion);
        RuleText rules = ModelReader.Read(
            model,
            isOfALine ? () => ServedPolicy.Of(model.Encoder, model.Champion) : null
        );
        RuleFacts? facts = model.Facts?.Shares.Length == rules.Experts.Length ? model.Facts : null;
        JObject json = RulesView.Json(rules, facts?.Shares);
        json["estimate"] = facts?.Estimate.ToJson();
        json["served"] = model == whole;
        json["stability"] = facts?.Stability;

        var text = new Printout();
        text.Line($"{Words.Count(rules.Experts.Length, "expert")}, in {Words.Count(rules.Numbers, "number")}.");
        text.Line();
        RulesView.Print(text, rules, facts?.Shares, model.IsPolicy ? "steps" : "rows");
        text.Line();
        foreach (string sentence in rules.Legend)
            text.Line(sentence);

        if (facts is not null)
            text.Line($"Its run estimated it at {facts.Estimate}.");

        if (facts?.Stability is { } stability && rules.Experts.Length > 1)
            text.Line(StabilityWords.Of(stability));

        if (model != whole)
            text.Line("predict does not use these rules, but an ensemble that its search found beside them.");

        return new Description(text, json);
    }
}
