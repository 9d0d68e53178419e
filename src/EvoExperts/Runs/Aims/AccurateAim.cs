using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>The most accurate model. Where the problem asks for it, readable ones are bred on the side.</summary>
internal sealed class AccurateAim : IAim
{
    // Readable models are found early. Once they have stopped gaining for so many generations they get little.
    private const int ReadablePatience = 100;
    private const double ShareOnceStagnant = 0.05;

    private readonly Run run;
    private readonly int threads;
    private readonly IEvaluator? cluster;
    private readonly Lazy<ReadableSearch> readable;

    public AccurateAim(Run run, IEvaluator? cluster, int threads, int vectorBits)
    {
        this.run = run;
        this.threads = threads;
        this.cluster = cluster;
        IEvaluator evaluator = cluster ?? new LocalEvaluator(run.Problem, threads);
        Evolver = new Evolver(run.Problem, run.Settings, evaluator, threads, vectorBits);
        readable = new(() => ReadableSearch.Beside(run.Readable, run.Options.Seed, threads, vectorBits));
    }

    public Evolver Evolver { get; }

    public Population Next(Population last, CancellationToken stop)
    {
        if (last.IsEmpty || run.Problem.Strategy.ReadableShare == 0)
            return Evolver.Next(last, stop);

        // Neither needs the other's result, so each fills the other's pauses. A thread that waits for workers needs no core.
        Func<Population?>[] searches = [() => Evolver.Next(last, stop), () => NextReadable(last, stop)];
        Population?[] next = cluster is not null
            ? Cores.Map(searches.Length, searches.Length, at => searches[at]())
            : Cores.Together(threads, searches);
        if (last.Readable is null && next[1] is not null)
            run.KeepReadableEncoding();
        return next[0]! with { Readable = next[1] };
    }

    public FinalModel Conclude(Population population, ITrainingBudget budget, CancellationToken stop)
    {
        if (population.IsEmpty)
            return run.TrainModel(genome: null, work: 0);
        return new Finals(run.Problem, Evolver.PlanFor(population), budget, threads, stop, cluster).Build(population);
    }

    private Population? NextReadable(Population last, CancellationToken stop)
    {
        try
        {
            return readable.Value.Until(ReadableWork(last), last.Readable, stop);
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            // No fault here may cost the night's search. Explain goes on from the last good generation.
            return last.Readable;
        }
    }

    /// <summary>The work that the readable search should have done when the next generation ends.</summary>
    private long ReadableWork(Population last)
    {
        double share = run.Problem.Strategy.ReadableShare;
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
