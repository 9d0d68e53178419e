using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>The readable policies of a control task.</summary>
internal sealed class PolicyExplainer : Explainer
{
    private readonly PolicyCandidate[] all;

    public PolicyExplainer(Run run, Population population)
        : base(run)
    {
        int threads = Environment.ProcessorCount;
        if (!run.Options.Readable)
        {
            Evolver evolver = PolicySpace.Beside(run.ReadablePolicies, run.Options.Seed, threads);
            population = evolver.Until(LeastWork, last: null, Patience, CancellationToken.None);
        }

        all = PolicyCandidate.AllOf(run.ReadablePolicies, population, threads);
    }

    public override RulesReport Describe(int? experts = null)
    {
        static int ExpertsOf(PolicyCandidate candidate) => candidate.Model.Experts.Length;

        var chosen = PolicyCandidate.ChosenOf(all);
        var best = PolicyCandidate.BestOf(all);
        PolicyCandidate shown = experts is { } wanted ? WithExperts(wanted, all, ExpertsOf) : chosen;
        Alternative AlternativeOf(PolicyCandidate one) =>
            new(ExpertsOf(one), one.Model.Numbers, one.Estimate, one == chosen, one == best);

        string headline = Headline(ExpertsOf(shown), shown.Model.Numbers, shown == chosen);
        return new RulesReport(shown.Model, headline, shown.Estimate, [.. all.Select(AlternativeOf)])
        {
            Legend = [.. Run.Encoder.Schema.Targets.Where(action => action.Seen is not null).Select(Bounds)],
            Verdict =
            [
                $"On fresh episodes it has {Scorecard.Describe(shown.Estimate)}.",
                .. BesideTheFullModel(full =>
                    $"The run's own policy, another network, has {Scorecard.Describe(full)}."
                ),
            ],
            Advice = Run.Options.Readable ? null : $"{Brief} For better ones, evolve again with --readable.",
            FullEstimate = FullEstimate,
            Memories = Memories,
        };
    }

    private static string Bounds(Field action) =>
        $"{Wording.Name(action.Name)} is then held between {Digits.Text(action.Seen!.Low)} and {Digits.Text(action.Seen.High)}.";
}
