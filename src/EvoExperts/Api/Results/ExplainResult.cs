using EvoExperts.Models;
using EvoExperts.Policies;
using EvoExperts.Readable;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A run's readable model: rules that a person can follow.</summary>
public sealed class ExplainResult : Description
{
    internal ExplainResult(RulesReport report)
        : base(Text(report), Json(report))
    {
        Experts =
        [
            .. report.Shown.Model.Experts.Select((rule, at) => new ExpertRule(rule, report.Shown.Model.Shares[at])),
        ];
        Estimate = Metric.Of(report.Shown.Estimate)!;
        Model = report.Shown.Model.Build();
        if (report.Problem?.StoresRules == true)
            Model.Facts = new RuleFacts(report.Shown.Model.Shares, report.Shown.Estimate, report.Stability);
        IsServed = report.IsServed;
        Stability = report.Stability;
    }

    /// <summary>Exactly one of them takes each row.</summary>
    public IReadOnlyList<ExpertRule> Experts { get; }

    /// <summary>On held-out rows, or on fresh episodes.</summary>
    public Metric Estimate { get; }

    /// <summary>Whether the run's model is exactly these rules.</summary>
    public bool IsServed { get; }

    /// <summary>From 0 to 1, how well the regimes recur in other samples of the rows; null where that was not measured.</summary>
    public double? Stability { get; }

    /// <summary>Computes exactly these rules.</summary>
    public Model Model { get; }

    private static JObject Json(RulesReport report)
    {
        static JObject Count(Candidate candidate) =>
            new()
            {
                ["experts"] = candidate.Experts,
                ["numbers"] = candidate.Model.Numbers,
                ["estimate"] = candidate.Estimate.ToJson(),
            };

        JObject json = RulesView.Json(report.Shown.Model, report.Shown.Model.Shares);
        json["estimate"] = report.Shown.Estimate.ToJson();
        json["test"] = report.Test?.ToJson();
        json["fullEstimate"] = report.FullEstimate?.ToJson();
        json["served"] = report.IsServed;
        json["stability"] = report.Stability;
        json["mainRegimes"] = report.MainRegimes;
        json["remembers"] = new JArray(report.Memories);
        json["counts"] = new JArray(report.All.Candidates.Select(Count));
        return json;
    }

    private static string[] Row(Candidate candidate, Explanation all)
    {
        string mark =
            candidate == all.Chosen && candidate.Model is ServedPolicy ? "the champion"
            : candidate == all.Chosen ? "the simplest that is not clearly worse than the best"
            : candidate == all.Best ? "the best"
            : "";
        return [$"{candidate.Experts}", $"{candidate.Model.Numbers}", $"{candidate.Estimate}", mark];
    }

    private static Printout Text(RulesReport report)
    {
        var text = new Printout();
        text.Line(report.Headline);
        foreach (string line in report.Outline)
            text.Line(line);
        text.Line();
        RulesView.Print(text, report.Shown.Model, report.Shown.Model.Shares, report.Cases);
        text.Line();
        foreach (string sentence in report.Shown.Model.Legend.Concat(report.Verdict))
            text.Line(sentence);

        text.Line();
        text.Line("The best with each number of experts (--count prints one):");
        text.Table([
            ["experts", "numbers", $"on {report.EstimatedOn}", ""],
            .. report.All.Candidates.Select(candidate => Row(candidate, report.All)),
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
