using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Readable;

/// <summary>A search for readable models: on its own, or a few generations at a time beside another.</summary>
internal sealed class ReadableSearch
{
    /// <summary>The children of a generation, where it runs beside another search.</summary>
    public const int Children = 32;

    public ReadableSearch(ReadableProblem problem, EvolutionSettings settings, int threads, int vectorBits = 0)
    {
        Problem = problem;
        Space = new RuleSpace(problem, settings);
        Evolver = new Evolver(problem, settings, new LocalEvaluator(problem, threads), threads, vectorBits)
        {
            Space = Space,
        };
    }

    public ReadableProblem Problem { get; }

    public RuleSpace Space { get; }

    public Evolver Evolver { get; }

    /// <summary>The search that runs beside another, whose settings are meant for large networks.</summary>
    public static ReadableSearch Beside(ReadableProblem problem, long seed, int threads, int vectorBits = 0)
    {
        var settings = new EvolutionSettings(seed, problem.FirstSteps, problem.Strategy.Breeding)
        {
            Population = Children,
            Rule = LearningRule.Gradient,
        };
        return new ReadableSearch(problem, settings, threads, vectorBits);
    }

    public Population Until(long work, Population? last, CancellationToken stop) =>
        Evolver.Until(work, last, patience: int.MaxValue, stop);
}
