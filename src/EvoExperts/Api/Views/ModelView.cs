using EvoExperts.Data;
using EvoExperts.Models;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>What inspect prints of a model's file.</summary>
internal static class ModelView
{
    private const int MostNamed = 24;

    public static Description Describe(Model model)
    {
        int networks = model.Members.Sum(member => member.Trials);
        var text = new Printout();
        text.Line(
            model.IsReadable
                ? $"A readable model of {Words.Count(model.Experts.Length, "expert")}."
                : $"A model that averages {Words.Count(networks, "network")}."
        );
        text.Table(Facts(model));
        text.Line();
        text.Line("Its single network:");
        GenomeView.Print(text, model.Champion);

        JObject json = GenomeView.Json(model.Champion);
        json["model"] = new JObject
        {
            ["inputs"] = new JArray(model.Inputs),
            ["outputs"] = new JArray(model.Outputs),
            ["networks"] = networks,
            ["readable"] = model.IsReadable,
            ["horizon"] = model.Horizon,
            ["sequences"] = new JArray(model.Sequences),
            ["hasIntervals"] = model.Intervals is not null,
            ["suggestedThreshold"] = model.SuggestedThreshold,
        };
        return new Description(text, json);
    }

    private static IEnumerable<string[]> Facts(Model model)
    {
        static string List(IEnumerable<string> names) => Words.List(names.Select(Words.Quote), MostNamed);

        yield return ["reads", model.Inputs.Count > 0 ? List(model.Inputs) : "only its earlier targets"];
        yield return [model.Schema.Classifies ? "classes" : "predicts", List(model.Outputs)];
        if (model.Horizon is { } horizon)
            yield return ["horizon", Words.Count(horizon, "row")];
        if (model.Sequences.Count > 0)
            yield return ["sequences", List(model.Sequences)];
        if (model is { Schema.Time: TimeColumn time, Encoder.LastTime: { } last })
            yield return ["last row", time.Format(last)];
        if (model.Intervals is { } intervals)
            yield return
            [
                "intervals",
                $"up to {Words.Number(intervals.HighestLevel)}, from {Words.Count(intervals.Rows, "held-out error")}",
            ];
        if (model.SuggestedThreshold is { } threshold)
            yield return ["suggested threshold", Words.Number(threshold)];
    }
}
