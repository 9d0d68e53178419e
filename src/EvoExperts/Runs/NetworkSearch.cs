using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>The search for the most accurate model. Where the problem asks for it, readable ones are bred on the side.</summary>
internal sealed class NetworkSearch(
    Problem problem,
    EvolutionSettings settings,
    Hardware hardware,
    Lazy<ReadableProblem> readable
) : ISearch
{
    // Readable models are found early. Once they have stopped gaining for so many generations they get little.
    private const int ReadablePatience = 100;
    private const double ShareOnceStagnant = 0.05;

    public Evolver Evolver { get; } = new(problem, settings, hardware);

    private Evolver Beside => field ??= ReadableSearch.Beside(readable.Value, settings.Seed, hardware).Evolver;

    public Population Next(Population last, CancellationToken stop)
    {
        if (last.IsEmpty || problem.Strategy.ReadableShare == 0)
            return Evolver.Next(last, stop);

        // Neither needs the other's result, so each fills the other's pauses. A thread that waits for workers needs no core.
        Func<Population?>[] searches = [() => Evolver.Next(last, stop), () => NextReadable(last, stop)];
        Population?[] next = hardware.Cluster is not null
            ? Cores.Map(searches.Length, searches.Length, at => searches[at]())
            : Cores.Together(hardware.Threads, searches);
        return next[0]! with { Readable = next[1] };
    }

    public FinalModel Conclude(Population population, ITrainingBudget budget, CancellationToken stop)
    {
        var finals = new Finals(problem, Evolver.PlanFor(population), budget, hardware, stop);
        return population.IsEmpty
            ? finals.Build([problem.Linear(new LearningGenes { FanInScaled = true })])
            : finals.Build(population);
    }

    private Population? NextReadable(Population last, CancellationToken stop)
    {
        try
        {
            return Beside.Until(ReadableWork(last), last.Readable, stop);
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            // No fault here may cost the night's search.
            settings.Faults.Report(
                "The search for readable models",
                error,
                "They stay as they were; the full model is not affected."
            );
            return last.Readable;
        }
    }

    /// <summary>The work that the readable search should have done when the next generation ends.</summary>
    private long ReadableWork(Population last)
    {
        double share = problem.Strategy.ReadableShare;
        double perGeneration = (double)last.Work / (last.Generation + 1);
        if (last.Readable is not { } readableSoFar)
            return (long)(2 * share * perGeneration);

        if (readableSoFar.StagnantFor >= ReadablePatience)
            share *= ShareOnceStagnant;

        // A generation of its own may overshoot; it then waits until the other search has caught up.
        double owed = share * (last.Work + perGeneration);
        return (long)Math.Min(owed, readableSoFar.Work + (2 * share * perGeneration));
    }
}
