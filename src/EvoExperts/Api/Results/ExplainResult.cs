using EvoExperts.Models;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A run's readable model: rules that a person can follow.</summary>
public sealed class ExplainResult : Description
{
    internal ExplainResult(Account account)
        : base(Text(account), Json(account))
    {
        Experts = [.. account.Model.Experts.Select((rule, at) => new ExpertRule(rule, account.Model.ShareOf(at)))];
        Estimate = Metric.Of(account.Estimate)!;
        Model = account.Model.Build();
    }

    /// <summary>Exactly one of them takes each row.</summary>
    public IReadOnlyList<ExpertRule> Experts { get; }

    /// <summary>On held-out rows, or on fresh episodes.</summary>
    public Metric Estimate { get; }

    /// <summary>Computes exactly these rules.</summary>
    public Model Model { get; }

    private static JObject Json(Account account)
    {
        static JObject Count(Alternative alternative) =>
            new()
            {
                ["experts"] = alternative.Experts,
                ["numbers"] = alternative.Numbers,
                ["estimate"] = alternative.Estimate,
            };

        JObject json = RulesView.Json(account.Model);
        json["estimate"] = account.Estimate;
        json["test"] = account.Test;
        json["fullEstimate"] = account.FullEstimate;
        json["mainRegimes"] = account.MainRegimes;
        json["remembers"] = new JArray(account.Memories);
        json["counts"] = new JArray(account.Alternatives.Select(Count));
        return json;
    }

    private static string[] Row(Alternative alternative)
    {
        string mark =
            alternative.IsChosen ? "the fewest that are not clearly worse than the best"
            : alternative.IsBest ? "the best"
            : "";
        return [$"{alternative.Experts}", $"{alternative.Numbers}", Scorecard.Describe(alternative.Estimate), mark];
    }

    private static Printout Text(Account account)
    {
        var text = new Printout();
        text.Line(account.Headline);
        foreach (string line in account.Outline)
            text.Line(line);
        text.Line();
        RulesView.Print(text, account.Model, account.Cases);
        text.Line();
        foreach (string sentence in account.Legend.Concat(account.Verdict))
            text.Line(sentence);

        text.Line();
        text.Line("The best with each number of experts (--count prints one):");
        text.Table([
            ["experts", "numbers", account.EstimatedOn, ""],
            .. account.Alternatives.Select(Row),
        ]);
        return text;
    }
}

/// <summary>One expert, in words.</summary>
public sealed class ExpertRule
{
    internal ExpertRule(Readable.Rule rule, double share)
    {
        Name = rule.Name;
        When = rule.When;
        Formula = rule.Formula;
        Share = share;
    }

    /// <summary>A letter.</summary>
    public string Name { get; }

    /// <summary>Which rows it takes.</summary>
    public string When { get; }

    /// <summary>What it says of them.</summary>
    public string Formula { get; }

    /// <summary>Of the training rows, or of a policy's steps.</summary>
    public double Share { get; }
}
