using EvoExperts.Models;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A run's readable model: rules that a person can follow.</summary>
public sealed class ExplainResult : Description
{
    internal ExplainResult(RulesReport report)
        : base(Text(report), Json(report))
    {
        Experts = [.. report.Model.Experts.Select((rule, at) => new ExpertRule(rule, report.Model.ShareOf(at)))];
        Estimate = Metric.Of(report.Estimate)!;
        Model = report.Model.Build();
    }

    /// <summary>Exactly one of them takes each row.</summary>
    public IReadOnlyList<ExpertRule> Experts { get; }

    /// <summary>On held-out rows, or on fresh episodes.</summary>
    public Metric Estimate { get; }

    /// <summary>Computes exactly these rules.</summary>
    public Model Model { get; }

    private static JObject Json(RulesReport report)
    {
        static JObject Count(Alternative alternative) =>
            new()
            {
                ["experts"] = alternative.Experts,
                ["numbers"] = alternative.Numbers,
                ["estimate"] = alternative.Estimate.ToJson(),
            };

        JObject json = RulesView.Json(report.Model);
        json["estimate"] = report.Estimate.ToJson();
        json["test"] = report.Test?.ToJson();
        json["fullEstimate"] = report.FullEstimate?.ToJson();
        json["mainRegimes"] = report.MainRegimes;
        json["remembers"] = new JArray(report.Memories);
        json["counts"] = new JArray(report.Alternatives.Select(Count));
        return json;
    }

    private static string[] Row(Alternative alternative)
    {
        string mark =
            alternative.IsChosen ? "the fewest that are not clearly worse than the best"
            : alternative.IsBest ? "the best"
            : "";
        return [$"{alternative.Experts}", $"{alternative.Numbers}", $"{alternative.Estimate}", mark];
    }

    private static Printout Text(RulesReport report)
    {
        var text = new Printout();
        text.Line(report.Headline);
        foreach (string line in report.Outline)
            text.Line(line);
        text.Line();
        RulesView.Print(text, report.Model, report.Cases);
        text.Line();
        foreach (string sentence in report.Model.Legend.Concat(report.Verdict))
            text.Line(sentence);

        text.Line();
        text.Line("The best with each number of experts (--count prints one):");
        text.Table([
            ["experts", "numbers", $"on {report.EstimatedOn}", ""],
            .. report.Alternatives.Select(Row),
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
