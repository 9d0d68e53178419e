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

    // However large the final training would like to be, the search keeps this much of the time.
    private const double LeastSearchShare = 0.45;
    private readonly Stopwatch searching = new();
    private readonly Stopwatch storing = new();
    private long workHere;

    public Action<SearchProgress> OnGeneration { get; init; } = _ => { };

    public Action<string> Notify { get; init; } = _ => { };

    public ISharedEvaluator? Cluster { get; init; }

    /// <summary>The share of the time so far that went into the store.</summary>
    public double StoringShare => storing.Elapsed / clock.Elapsed;

    /// <summary>Returns the rule that ended the search.</summary>
    public string Drive(bool isResume, CancellationToken interrupt)
    {
        run.RequireCode([.. run.Facts.Code.Keys]);
        Population? stored = run.Store.LoadPopulation();
        var evolver = new Evolver(run.Problem, run.Settings, Cluster ?? (IEvaluator)new LocalEvaluator(run.Problem, given.ThreadCount), given.ThreadCount, given.VectorBits ?? 0);
        if (run.ArithmeticNotice() is { } notice)
            throw new InputException($"{run.Folder}: {notice} Its scores cannot be continued; start a new search --from its champion.");
        run.Store.Database.StartLogging();
        SearchOptions rules = StoppingRules.For(run, given, isResume);
        if (stored is not null && Outcomes.FinishedAt(run, stored.Generation) is { } earlier && (!given.HasStoppingRule || given.Generations == stored.Generation))
        {
            Notify("This search has finished. Extend it with --time or --generations.");
            return earlier;
        }

        double before = run.Store.Last()?.Seconds ?? 0;
        TimeSpan? allowed = rules.Time - TimeSpan.FromSeconds(before);
        (Population population, string reason) = Evolve(evolver, stored ?? evolver.Start(), rules, allowed, before, interrupt);
        if (population.Failures > 0)
            Notify($"{Words.Count(population.Failures, "candidate")} failed and scored worst. The last: {population.LastFailure}.");
        Notify(reason == Interrupted ? "Interrupted. Saving the champion." : $"Stopped by {reason} after generation {population.Generation}. Training the final model.");
        Finish(evolver, population, reason, allowed, interrupt);
        return interrupt.IsCancellationRequested ? Interrupted : reason;
    }

    private (Population, string) Evolve(Evolver evolver, Population population, SearchOptions rules, TimeSpan? allowed, double before, CancellationToken interrupt)
    {
        using var overrun = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        if (allowed is { } time)
            overrun.CancelAfter(Left(time * (run.Problem is Tasks.TableProblem && time.TotalMinutes < 5 ? 0.85 : 0.95)));
        for (TimeSpan lastTook = TimeSpan.Zero; ;)
        {
            if (population.Generation >= 0 && (StoppingRules.Reached(rules, new SearchProgress(population, clock.Elapsed)) ?? (IsOutOfTime(population, allowed, lastTook) ? "time" : null)) is { } reason)
                return (population, reason);
            TimeSpan start = clock.Elapsed;
            try
            {
                // The founders are scored however short the time, or there would be no champion.
                CancellationToken stop = population.Generation < 0 ? interrupt : overrun.Token;
                stop.ThrowIfCancellationRequested();
                searching.Start();
                Population next = evolver.Next(population, stop);
                searching.Stop();
                (workHere, population) = (workHere + next.Work - population.Work, next);
            }
            catch (OperationCanceledException) when (overrun.IsCancellationRequested)
            {
                return (population, interrupt.IsCancellationRequested ? Interrupted : "time");
            }

            storing.Start();
            run.Store.Append(population, before + clock.Elapsed.TotalSeconds, Cluster?.LastShares ?? new Dictionary<string, int>());
            storing.Stop();
            OnGeneration(new SearchProgress(population, clock.Elapsed));
            lastTook = clock.Elapsed - start;
        }
    }

    private bool IsOutOfTime(Population population, TimeSpan? allowed, TimeSpan nextGeneration)
    {
        if (allowed is not { } time || workHere == 0)
            return allowed <= TimeSpan.Zero;
        double finalSeconds = FinalBudget(population) / WorkPerSecond(population);
        return (clock.Elapsed + (nextGeneration / 2)).TotalSeconds > Math.Max(LeastSearchShare * time.TotalSeconds, (0.97 * time.TotalSeconds) - finalSeconds);
    }

    // The final training is this machine's alone, and its few long jobs leave cores idle at times.
    private double WorkPerSecond(Population population) => 0.9 * workHere / searching.Elapsed.TotalSeconds
        * (Cluster is null ? 1 : Math.Max(0.02, 1 - ((double)run.Store.Workers().Sum(worker => worker.Evaluations) / population.Evaluations)));

    private void Finish(Evolver evolver, Population population, string reason, TimeSpan? allowed, CancellationToken interrupt)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        long budget = FinalBudget(population);
        if (allowed is { } time && (workHere > 0 || given.Time is not null))
        {
            deadline.CancelAfter(Left((time * 0.985) - TimeSpan.FromSeconds(0.5)));
            if (workHere > 0)
                budget = Math.Min(budget, (long)(1.15 * WorkPerSecond(population) * Left(time).TotalSeconds));
        }

        FinalModel final = population.Generation < 0 ? run.TrainModel(null, 0)
            : new Finals(run.Problem, evolver.Plan, given.ThreadCount, deadline.Token).Build(Finals.Finalists(population), budget);
        bool cutShort = deadline.IsCancellationRequested || budget < FinalBudget(population);
        if (!Outcomes.Save(run, final, population.Generation, interrupt.IsCancellationRequested ? Interrupted : reason, cutShort, given.ThreadCount))
            Notify("The model from before stays, since there was no time to train a better one.");
    }

    private long FinalBudget(Population population) => Finals.Budget(run.Problem, population, run.Options.Steps ?? 1);

    private TimeSpan Left(TimeSpan until) => until > clock.Elapsed ? until - clock.Elapsed : TimeSpan.Zero;
}
