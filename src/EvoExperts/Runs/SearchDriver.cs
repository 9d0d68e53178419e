using System.Diagnostics;
using EvoExperts.Evolution;
using EvoExperts.Models;

namespace EvoExperts.Runs;

/// <summary>Takes an open run from its last generation to its stopping rule and its model.</summary>
/// <param name="run">Open for writing.</param>
/// <param name="given">The options of this call.</param>
/// <param name="clock">Running since the user's time began.</param>
internal sealed class SearchDriver(Run run, SearchOptions given, SearchClock clock)
{
    private readonly Stopwatch storing = new();
    private TimeSpan lastModel;
    private bool hasStalled;

    public Action<SearchProgress> OnGeneration { get; init; } = _ => { };

    public Action<string> Notify { get; init; } = _ => { };

    public ISharedEvaluator? Cluster { get; init; }

    /// <summary>How often a quick model is saved, for whoever finds the search killed or still running.</summary>
    public TimeSpan ModelInterval { get; init; } = TimeSpan.FromMinutes(10);

    public TimeSpan Elapsed => clock.Elapsed;

    /// <summary>The share of the time so far that went into the store.</summary>
    public double StoringShare => storing.Elapsed / clock.Elapsed;

    private IAim Aim => field ??= run.Aim(Cluster, given.ThreadCount, given.VectorBits ?? 0);

    /// <summary>Returns where the run then stands.</summary>
    public RunLife Drive(bool isResume, CancellationToken interrupt)
    {
        RunLife life = Advance(Prepare(), isResume, interrupt);
        if (!run.Store.Database.TryFoldLog())
        {
            Notify(
                $"Another program has {RunStore.FileName} open, so its -wal file stays. "
                    + "Copy that along with the run, or fold it in later with a bare resume."
            );
        }

        return life;
    }

    private RunLife Advance(Population population, bool isResume, CancellationToken interrupt)
    {
        SearchOptions rules = StoppingRules.For(run, given, isResume);
        RunLife life = RunLife.Read(run, population.Generation);
        if (life.Phase == RunPhase.Finished && !AsksForMore(population))
        {
            Notify("This search has finished. Extend it with --time or --generations.");
            return life;
        }

        if (isResume && given.HasStoppingRule)
            Extend(population);

        var time = new TimePlan(
            clock,
            TimeLeft(life, rules),
            given.ThreadCount,
            run.Problem.Policy.Final.LeastSearchShare
        );
        var loop = new GenerationLoop(run, Aim, time, storing)
        {
            Population = population,
            Cluster = Cluster,
            OnGeneration = AfterGeneration,
        };
        life = loop.Run(rules, interrupt);

        life.RecordEnd(run.Store, loop.Population.Generation);
        AnnounceEnd(life, loop.Population);
        return Conclude(life, loop.Population, time, interrupt);
    }

    /// <summary>Checks that the run can go on before anything is written, and returns its last generation.</summary>
    private Population Prepare()
    {
        run.RequireCode([.. run.Facts.Code.Keys]);
        Population start = Aim.Evolver.Start();
        Population population = run.Store.LoadPopulation() ?? start;
        if (run.ArithmeticNotice() is { } notice)
        {
            const string Advice = "Its scores cannot be continued; start a new search --from it.";
            throw new InputException($"{run.Folder}: {notice} {Advice}");
        }

        run.Store.Database.StartLogging();
        return population;
    }

    // A lower number of generations has been refused by now.
    private bool AsksForMore(Population population) =>
        given.HasStoppingRule && given.Generations != population.Generation;

    private void Extend(Population population)
    {
        RunLife.RecordExtension(run.Store, population.Generation);
        if (!run.Store.HasExams && !run.Options.Readable)
        {
            Notify(
                "This run began with an earlier release, so it keeps its folds and the length of its trainings. "
                    + "A new search --from it gains more from a long time."
            );
        }
    }

    private TimeSpan? TimeLeft(RunLife life, SearchOptions rules)
    {
        // A search that was stopped in its final training has only that left to do.
        if (life.Phase == RunPhase.TrainingFinalModel && !given.HasStoppingRule)
            return TimeSpan.Zero;
        return rules.Time - TimeSpan.FromSeconds(run.Store.Last()?.Seconds ?? 0);
    }

    private void AfterGeneration(SearchProgress progress)
    {
        OnGeneration(progress);
        Population population = progress.Population;
        if (population.HasStalled && !hasStalled && run.Settings.SeeksBreadth(population))
        {
            int since = population.LastAdvance.Generation;
            Notify($"No gain since generation {since}. Breeding unlike networks now, for a broader blend.");
        }

        hasStalled = population.HasStalled;
        if (clock.Elapsed - lastModel < ModelInterval)
            return;

        SaveInterimModel(population);
        lastModel = clock.Elapsed;
    }

    // The search's own work is in its store, so nothing that goes wrong here may end it.
    private void SaveInterimModel(Population population)
    {
        try
        {
            Save(new Ending(population, RunLife.Searching), Aim.ConcludeQuickly(population));
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            Notify($"No interim model was saved, and the search goes on. {error.Message}");
        }
    }

    private bool Save(Ending ending, FinalModel final) => Outcomes.Save(run, ending, final, given.ThreadCount);

    private void AnnounceEnd(RunLife life, Population population)
    {
        if (population.Failures > 0)
        {
            string failed =
                $"{Words.Count(population.Failures, "candidate")} of {Words.Number(population.Evaluations)}";
            Notify($"{failed} failed and scored worst. The last: {population.LastFailure}.");
        }

        if (life.Phase == RunPhase.Interrupted)
            Notify("Interrupted. Saving the champion.");
        else
            Notify($"Stopped by {life.StoppedBy} after generation {population.Generation}. Training the final model.");
    }

    /// <summary>Trains and saves the best model that there is time for.</summary>
    private RunLife Conclude(RunLife life, Population population, TimePlan time, CancellationToken interrupt)
    {
        // They take their time now, so that the final training can plan with all that is left.
        if (run.HasRows)
            run.Baselines(given.ThreadCount);

        using CancellationTokenSource alarm = time.FinalsAlarm();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt, alarm.Token);
        IAllowance allowance = AllowanceFor(life, population, time);
        FinalModel final = Aim.Conclude(population, allowance, stop.Token);

        bool wasTimed = allowance is TimeAllowance || alarm.IsCancellationRequested;
        if (interrupt.IsCancellationRequested)
            life = RunLife.Interrupted;
        else if (!wasTimed || !final.IsCutShort)
            life = life.Finish();

        if (!Save(new Ending(population, life) { WasTimed = wasTimed }, final))
            Notify("The model from before stays, since there was no time to train a better one.");
        else if (wasTimed && life.Reason is not null && run.Store.HasExams && !final.IsNeverCut)
            Notify($"To repeat this to the bit, replace --time by: {RepeatingFlags(population, final)}");

        // An interruption while saving comes too late for the outcome, but the user should still hear of it.
        return interrupt.IsCancellationRequested ? RunLife.Interrupted : life;
    }

    /// <summary>A search that the clock ended gives the rest of its time. Any other gets work that repeats.</summary>
    private IAllowance AllowanceFor(RunLife life, Population population, TimePlan time)
    {
        if (life.Phase == RunPhase.Interrupted)
            return new WorkAllowance(0);
        if (given.FinalRounds is { } rounds)
            return new RecordedAllowance(rounds);

        long work = run.FinalWork(population);
        bool endsByTime = life.Reason == StopReason.Time && time.LimitsFinals;
        return endsByTime || !time.HasTimeFor(work)
            ? time.TheRest(Cluster?.EnlistFastThreads() ?? 0)
            : new WorkAllowance(work);
    }

    private string RepeatingFlags(Population population, FinalModel final) =>
        $"--generations {population.Generation} --steps {run.Steps} "
        + $"--final-rounds {RecordedAllowance.Format(final.Rounds)}";
}
