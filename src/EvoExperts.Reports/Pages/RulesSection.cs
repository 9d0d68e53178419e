using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Readable;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>
/// The report's opening: the readable model. For the live view, it is made anew only when it may differ.
/// </summary>
internal sealed class RulesSection(Run run)
{
    private (long Newest, RunExplanation Explanation)? latest;

    /// <summary>Null if there are no rows: in a control task, or a task of the user's own that was not handed in.</summary>
    public JObject? Data(Population population)
    {
        if (!run.CanTrain || run.Encoder.Schema.IsPolicy)
            return null;

        Population? readable = run.Options.Readable ? population : population.Readable;
        long newest = readable?.Members.Max(member => member.Id) ?? Individual.NoParent;
        if (latest?.Newest != newest)
            latest = (newest, new RunExplanation(run, population));
        return Describe(latest.Value.Explanation);
    }

    private static JArray Experts(ReadableModel rules)
    {
        JObject Expert(Rule rule, int at) =>
            new()
            {
                ["name"] = rule.Name,
                ["colour"] = GenomeSvg.ColourOf(at),
                ["share"] = rules.ShareOf(at),
                ["when"] = rule.When,
                ["equations"] = new JArray(rule.Equations),
            };
        return new JArray(rules.Experts.Select(Expert));
    }

    private static JObject Count(Explanation all, Candidate candidate) =>
        new()
        {
            ["experts"] = candidate.Model.Experts.Length,
            ["size"] = candidate.Model.Numbers,
            ["error"] = RunExplanation.ErrorOf(all.EstimateOf(candidate)),
            ["isShown"] = candidate == all.Chosen,
        };

    private JObject Describe(RunExplanation explanation)
    {
        Explanation all = explanation.All;
        Candidate shown = all.Chosen;
        Genome genome = shown.Model.Build().SingleMember.Learner.Genome;
        return new JObject
        {
            ["headline"] = RunExplanation.Headline(shown, all),
            ["outline"] = new JArray(explanation.Outline(shown)),
            ["experts"] = Experts(shown.Model),
            ["scores"] = new JArray(shown.Model.Scores),
            ["legend"] = new JArray(explanation.Legend(shown)),
            ["verdict"] = new JArray(explanation.Verdict(shown).Append(explanation.Advice()).OfType<string>()),
            ["map"] = new ExpertMap(all.Problem, shown.Model).Data(),
            ["svg"] = GenomeSvg.Draw(genome),
            ["measure"] = all.Problem.Sheet.Classifies ? "log loss" : "RMSE",
            ["counts"] = new JArray(all.Candidates.Select(candidate => Count(all, candidate))),
            ["full"] = FullModel(explanation),
        };
    }

    private JObject? FullModel(RunExplanation explanation)
    {
        if (explanation.FullEstimate is not { } estimate || !File.Exists(Path.Combine(run.Folder, Model.FileName)))
            return null;

        int size = Model.Load(run.Folder).Members.Sum(member => member.Trials * member.Learner.Genome.ParameterCount);
        return new JObject { ["size"] = size, ["error"] = RunExplanation.ErrorOf(estimate) };
    }
}
