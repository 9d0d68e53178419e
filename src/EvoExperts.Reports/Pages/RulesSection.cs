using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Readable;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>
/// The readable model. For the live view, it is made anew only when it may differ.
/// </summary>
internal sealed class RulesSection(Run run)
{
    private ((long? Member, string? Outcome) Newest, Explainer Explainer)? latest;

    /// <summary>Null for a fitness function, and for code of the user's own that was not handed in.</summary>
    public JObject? Data(Population population)
    {
        if (!(run.CanTrain || run.Options.GrowsLines) || !run.HasRules)
            return null;

        Population? readable = run.Options.Readable || run.Options.GrowsLines ? population : population.Readable;
        var newest = (readable?.Members.Max(member => member.Id), run.Outcome?.ToJson().ToString());
        if (latest is null || latest.Value.Newest != newest)
            latest = (newest, new Explainer(run, population));
        return Describe(latest.Value.Explainer.Describe());
    }

    private static JArray Experts(ShownRules rules)
    {
        JObject Expert(Rule rule, int at) =>
            new()
            {
                ["name"] = rule.Name,
                ["colour"] = Palette.ColourOfRule(at),
                ["share"] = rules.Shares[at],
                ["percent"] = Words.Percent(rules.Shares[at]),
                ["when"] = rule.When,
                ["equations"] = new JArray(rule.Equations),
            };
        return new JArray(rules.Experts.Select(Expert));
    }

    private static JObject Count(Candidate candidate, Explanation all) =>
        new()
        {
            ["experts"] = candidate.Experts,
            ["size"] = candidate.Model.Numbers,
            ["error"] = candidate.Estimate.Value,
            ["isShown"] = candidate == all.Chosen,
        };

    private JObject Describe(RulesReport report)
    {
        Genome genome = report.Shown.Model.Build().Champion;
        return new JObject
        {
            ["headline"] = report.Headline,
            ["outline"] = new JArray(report.Outline),
            ["experts"] = Experts(report.Shown.Model),
            ["cases"] = report.Problem is null ? "steps that it played" : "training rows",
            ["scores"] = new JArray(report.Shown.Model.Scores),
            ["legend"] = new JArray(report.Shown.Model.Legend),
            ["verdict"] = new JArray(report.Verdict.Append(report.Advice).OfType<string>()),
            ["map"] = report.Problem is { } problem
                ? new ExpertMap(problem, (ReadableModel)report.Shown.Model).Data()
                : null,
            ["curves"] = report.Problem is { } rows
                ? new ExpertCurves(rows, (ReadableModel)report.Shown.Model).Data()
                : [],
            ["svg"] = GenomeSvg.Draw(genome, isPolicy: run.IsControl),
            ["measure"] = report.Shown.Estimate.MeasureName,
            ["costNote"] =
                $"The {report.Shown.Estimate.MeasureName} on {report.EstimatedOn} of the best rules with each number of experts.",
            ["counts"] = new JArray(report.All.Candidates.Select(candidate => Count(candidate, report.All))),
            ["full"] = FullModel(report),
        };
    }

    private JObject? FullModel(RulesReport report)
    {
        if (report.FullEstimate is not { } estimate || !run.HasModel || report.All.IsServed)
            return null;

        int size = Model.Load(run.Folder).Members.Sum(member => member.Trials * member.Learner.Genome.ParameterCount);
        return new JObject { ["size"] = size, ["error"] = estimate.Value };
    }
}
