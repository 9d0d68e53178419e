using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>A search that is narrowed to readable models or policies. Its model is the one that explain prints.</summary>
internal sealed class ReadableSearch(ReadableProblem problem, EvolutionSettings settings, Hardware hardware) : ISearch
{
    private (Population Of, Explanation Rules)? prepared;

    public Evolver Evolver { get; } = problem.EvolverWith(settings, hardware);

    public void PrepareConclusion(Population population, CancellationToken stop)
    {
        if (!population.IsEmpty)
            prepared = (population, problem.Conclude(population, Evolver, stop));
    }

    public Conclusion Conclude(Population population, ITrainingBudget budget, CancellationToken stop)
    {
        Population founded = Evolver.Until(work: 0, population, CancellationToken.None);
        Explanation rules =
            prepared is { } known && known.Of == population ? known.Rules : problem.Explain(founded, Evolver);
        if (problem is not BentRuleProblem { IsWorthDistilling: true } small)
            return Serving(rules, final => final with { IsNeverCut = true });

        var distillation = new Distillation(small, Evolver, budget, stop);
        return Serving(distillation.Improve(rules, founded), final =>
            final with
            {
                Rounds = distillation.Rounds,
                Work = distillation.Work,
            }
        );
    }

    private Conclusion Serving(Explanation rules, Func<FinalModel, FinalModel> complete)
    {
        Candidate chosen = rules.Chosen;
        var final = new FinalModel(chosen.Model.Build(), chosen.ExpectedError, chosen.HeldOut, chosen.HeldOut)
        {
            Estimate = problem.SharesRows ? null : chosen.Estimate,
            Notices =
                chosen.Experts < settings.LeastExperts
                    ?
                    [
                        $"--min-experts: no rules with {settings.LeastExperts} experts that each take enough rows were found. The model has {chosen.Experts}.",
                    ]
                    : [],
        };
        return new Conclusion(complete(final), problem.StoresRules ? rules with { ShareOfVote = 1 } : null);
    }
}
