using EvoExperts.Evolution;
using EvoExperts.Models;

namespace EvoExperts.Readable;

/// <summary>A search for readable models or policies. Its model is the one that explain prints.</summary>
internal sealed class ReadableSearch(ReadableProblem problem, EvolutionSettings settings, Hardware hardware) : ISearch
{
    public Evolver Evolver { get; } =
        new(problem, settings, hardware with { Cluster = null }) { Space = problem.SpaceFor(settings) };

    /// <summary>The search that runs beside another, whose settings are meant for large networks.</summary>
    public static ReadableSearch Beside(ReadableProblem problem, long seed, Hardware hardware) =>
        new(problem, new EvolutionSettings(seed, problem.FirstSteps, problem.Strategy.Breeding), hardware);

    public FinalModel Conclude(Population population, ITrainingBudget budget, CancellationToken stop)
    {
        Population founded = Evolver.Until(work: 0, population, CancellationToken.None);
        Candidate chosen = problem.Explain(founded, Evolver).Chosen;
        return new FinalModel(chosen.Model.Build(), chosen.Error, chosen.HeldOut, chosen.HeldOut)
        {
            Estimate = chosen.Estimate,
            IsNeverCut = true,
        };
    }
}
