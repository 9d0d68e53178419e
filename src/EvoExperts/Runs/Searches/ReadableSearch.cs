using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>A search that is narrowed to readable models or policies. Its model is the one that explain prints.</summary>
internal sealed class ReadableSearch(ReadableProblem problem, EvolutionSettings settings, Hardware hardware)
    : IEvolution
{
    public Evolver Evolver { get; } = problem.EvolverWith(settings, hardware);

    public Explanation? FinalRules(Population population, CancellationToken stop) =>
        population.IsEmpty ? null : problem.Conclude(population, Evolver, stop);

    public Conclusion Conclude(
        Population population,
        Explanation? rules,
        ITrainingBudget budget,
        CancellationToken stop
    )
    {
        Population founded = Evolver.Until(work: 0, population, CancellationToken.None);
        rules ??= problem.Explain(founded, Evolver);
        if (problem is not BentRuleProblem { IsWorthDistilling: true } small)
            return Serving(rules, ModelOf(rules) with { IsNeverCut = true });

        var distillation = new Distillation(small, Evolver, budget, stop);
        rules = distillation.Improve(rules, founded);
        return Serving(rules, ModelOf(rules) with { Rounds = distillation.Rounds, Work = distillation.Work });
    }

    private Conclusion Serving(Explanation rules, FinalModel final) =>
        new(final, problem.StoresRules ? rules with { ShareOfVote = 1 } : null);

    private FinalModel ModelOf(Explanation rules)
    {
        Candidate chosen = rules.Chosen;
        return new FinalModel(chosen.Model.Build(), chosen.ExpectedError, chosen.HeldOut, chosen.HeldOut)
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
    }
}
