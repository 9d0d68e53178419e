using System.Diagnostics;
using EvoExperts.Evolution;
using EvoExperts.Models;

namespace EvoExperts.Runs;

/// <summary>An evaluator that has others do part of the work.</summary>
internal interface ISharedEvaluator : IEvaluator
{
    /// <summary>How many of the last call's scores came from each worker.</summary>
    IReadOnlyDictionary<string, int> LastShares { get; }
}

/// <summary>Takes an open run from its last generation to its stopping rule and its model.</summary>
/// <param name="run">Open for writing.</param>
/// <param name="given">The options of this call.</param>
/// <param name="clock">Running since the user's time began.</param>
internal sealed class SearchDriver(Run run, SearchOptions given, Stopwatch clock)
{
    public const string Interrupted = "interrupted";
    public const string StillRunning = "nothing yet";
    private const string ByTime = "time";
    private const string TimeEndedAt = "timeEndedAt";
    private const int MostFailedGenerations = 5;
    private readonly Stopwatch storing = new();

    public Action<SearchProgress> OnGeneration { get; init; } = _ => { };

    public Action<string> Notify { get; init; } = _ => { };

    public ISharedEvaluator? Cluster { get; init; }

    /// <summary>How often a quick model of the champion is saved, for whoever finds the search killed or still running.</summary>
    public TimeSpan ModelInterval { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>The share of the time so far that went into the store.</summary>
    public double StoringShare => storing.Elapsed / clock.Elapsed;

    /// <summary>Returns the rule that ended the search.</summary>
    public string Drive(bool isResume, CancellationToken interrupt)
    {
        run.RequireCode([.. run.Facts.Code.Keys]);
        var evolver = new Evolver(run.Problem, run.Settings, Cluster ?? (IEvaluator)new LocalEvaluator(run.Problem, given.ThreadCount), given.ThreadCount, given.VectorBits ?? 0);
        Population population = run.Store.LoadPopulation() ?? evolver.Start();
        if (run.ArithmeticNotice() is { } notice)
            throw new InputException($"{run.Folder}: {notice} Its scores cannot be continued; start a new search --from it.");
        run.Store.Database.StartLogging();
        SearchOptions rules = StoppingRules.For(run, given, isResume);
        if (Outcomes.FinishedAt(run, population.Generation) is { } earlier && (!given.HasStoppingRule || given.Generations == population.Generation))
        {
            Notify("This search has finished. Extend it with --time or --generations.");
            return earlier;
        }

        // A search that was stopped in its final training has only that left to do.
        double before = run.Store.Last()?.Seconds ?? 0;
        bool onlyFinals = !given.HasStoppingRule && run.Store.Fact(TimeEndedAt) == $"{population.Generation}";
        var time = new TimePlan(clock, onlyFinals ? TimeSpan.Zero : rules.Time - TimeSpan.FromSeconds(before));
        (population, string reason) = Evolve(evolver, population, rules, time, before, interrupt);
        run.Store.SetFact(TimeEndedAt, reason == ByTime ? $"{population.Generation}" : "");
        if (population.Failures > 0)
            Notify($"{Words.Count(population.Failures, "candidate")} of {Words.Number(population.Evaluations)} failed and scored worst. The last: {population.LastFailure}.");
        Notify(reason == Interrupted ? "Interrupted. Saving the champion." : $"Stopped by {reason} after generation {population.Generation}. Training the final model.");
        if (!SaveModel(evolver, population, reason, time, interrupt))
            Notify("The model from before stays, since there was no time to train a better one.");
        return interrupt.IsCancellationRequested ? Interrupted : reason;
    }

    private (Population, string) Evolve(Evolver evolver, Population population, SearchOptions rules, TimePlan time, double before, CancellationToken interrupt)
    {
        using var overrun = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        time.CancelLateGeneration(overrun, run.Problem is Tasks.TableProblem);
        (TimeSpan nextModel, int failedInARow) = (ModelInterval, 0);
        while (true)
        {
            if (population.Generation >= 0 && (StoppingRules.Reached(rules, new SearchProgress(population, clock.Elapsed)) ?? (time.IsSearchOver(FinalWork(population)) ? ByTime : null)) is { } reason)
                return (population, reason);

            // The founders are scored however short the time, or there would be no champion.
            if (Advance(evolver, population, time, before, population.Generation < 0 ? interrupt : overrun.Token) is not { } next)
                return (population, interrupt.IsCancellationRequested ? Interrupted : ByTime);
            failedInARow = next.Failures > population.Failures && next.Failures - population.Failures == next.Evaluations - population.Evaluations ? failedInARow + 1 : 0;
            population = next;
            OnGeneration(new SearchProgress(population, clock.Elapsed));
            if (failedInARow >= MostFailedGenerations && failedInARow * population.Members.Count >= 100)
                throw new SearchFailedException($"every candidate of the last {failedInARow} generations failed. The last: {population.LastFailure}. The run is stored, and can be resumed.");
            if (clock.Elapsed < nextModel)
                continue;
            SaveModel(evolver, population, StillRunning, time, new CancellationToken(canceled: true));
            nextModel = clock.Elapsed + ModelInterval;
        }
    }

    /// <summary>Makes and stores the next generation; null if it was stopped.</summary>
    private Population? Advance(Evolver evolver, Population last, TimePlan time, double before, CancellationToken stop)
    {
        TimeSpan start = clock.Elapsed;
        Population next;
        try
        {
            next = evolver.Next(last, stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return null;
        }

        IReadOnlyDictionary<string, int> remote = Cluster?.LastShares ?? new Dictionary<string, int>();
        time.CountGeneration((next.Work - last.Work) * (1 - (remote.Values.Sum() / Math.Max(1.0, next.Evaluations - last.Evaluations))), clock.Elapsed - start);
        storing.Start();
        run.Store.Append(next, before + clock.Elapsed.TotalSeconds, remote);
        storing.Stop();
        return next;
    }

    private bool SaveModel(Evolver evolver, Population population, string reason, TimePlan time, CancellationToken hurry)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(hurry);
        long work = time.LimitFinals(deadline, FinalWork(population));
        FinalModel final = population.Generation < 0 ? run.TrainModel(null, 0)
            : new Finals(run.Problem, evolver.Plan, given.ThreadCount, deadline.Token).Build(Finals.Finalists(population), work);
        bool cutShort = deadline.IsCancellationRequested || work < FinalWork(population);
        return Outcomes.Save(run, final, population.Generation, hurry.IsCancellationRequested && reason != StillRunning ? Interrupted : reason, cutShort, given.ThreadCount);
    }

    private long FinalWork(Population population) => Finals.Budget(run.Problem, population, run.Options.Steps ?? 1);
}
