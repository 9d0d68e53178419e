using System.Diagnostics;
using EvoExperts.Evolution;
using EvoExperts.Legacy;
using EvoExperts.Models;
using EvoExperts.Readable;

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

    public ISharedEvaluator? Cluster { get; init; }

    /// <summary>How often a quick model is saved, for whoever finds the search killed or still running.</summary>
    public TimeSpan ModelInterval { get; init; } = TimeSpan.FromMinutes(10);

    public TimeSpan Elapsed => clock.Elapsed;

    /// <summary>The share of the time so far that went into the store.</summary>
    public double StoringShare => storing.Elapsed / clock.Elapsed;

    private ISearch Search
    {
        get => field ??= SearchWithin(mostSteps: null);
        set;
    }

    /// <summary>Returns where the run then stands.</summary>
    public RunStatus Drive(bool isResume, CancellationToken interrupt)
    {
        RunStatus status = Advance(Prepare(), isResume, interrupt);
        if (!run.Store.Database.TryCheckpoint())
        {
            given.Say(
                $"Another program has {RunStore.FileName} open, so its -wal file stays. "
                    + "Copy that along with the run, or fold it in later with a bare resume."
            );
        }

        return status;
    }

    private RunStatus Advance(Population population, bool isResume, CancellationToken interrupt)
    {
        SearchOptions rules = StoppingRules.For(run, given, isResume);
        RunStatus status = RunStatus.Read(run, population.Generation);
        if (status.Phase == RunPhase.Finished && !AsksForMore(population))
        {
            if (!RunFolder.HasSoundModel(run.Folder))
                RebuildModel(new Ending(population, status), interrupt);
            given.Say("This search has finished. Extend it with --time or --generations.");
            return status;
        }

        if (isResume && given.HasStoppingRule)
            Extend(population);

        if (rules.MaxEnvironmentSteps is { } limit)
            Search = SearchWithin(limit);

        using Heartbeat? heartbeat = HeartbeatAfter(population);
        var time = new TimePlan(clock, TimeLeft(status, rules), given.ThreadCount, run.Problem.Strategy.Final)
        {
            OwedWork = run.WorkOfHeritage,
        };
        var loop = new GenerationLoop(run, Search, time, storing)
        {
            Population = population,
            Cluster = Cluster,
            OnGeneration = progress =>
            {
                heartbeat?.NoteProgress();
                AfterGeneration(progress);
            },
        };
        status = loop.Run(rules, interrupt);

        status.RecordEnd(run.Store, loop.Population.Generation);
        AnnounceEnd(status, loop.Population);
        return Conclude(status, loop.Population, time, interrupt);
    }

    /// <summary>By the trainings that made it, where the run has those on record.</summary>
    private void RebuildModel(Ending ending, CancellationToken interrupt)
    {
        given.Say($"{Model.FileName} cannot be read. Training it again from the stored search.");
        Population population = ending.Population;
        ITrainingBudget budget = run.Outcome?.FinalRounds is { Length: > 0 } rounds
            ? new RecordedBudget(rounds)
            : new WorkBudget(run.FinalWork(population));
        Conclusion conclusion = Search.Conclude(
            population,
            Search.FinalRules(population, interrupt),
            budget,
            interrupt
        );
        if (!interrupt.IsCancellationRequested)
            Save(ending, conclusion);
    }

    private ISearch SearchWithin(long? mostSteps) =>
        run.SearchOn(new Hardware(given.ThreadCount, given.VectorBits ?? 0, Cluster), mostSteps);

    private Heartbeat? HeartbeatAfter(Population population)
    {
        if (run.Lines is not { } lines)
            return null;

        string StepsSoFar() => Words.Count(population.Played.Steps + lines.StepsTaken, "step");
        return new Heartbeat(clock, () =>
            given.Say($"{SearchProgress.Clock(clock.Elapsed)}  playing: {StepsSoFar()} so far")
        );
    }

    /// <summary>Checks that the run can go on before anything is written, and returns its last generation.</summary>
    private Population Prepare()
    {
        run.RequireCode([.. run.Facts.Code.Keys]);
        Population start = Search.Start();
        Population population = run.Store.LoadPopulation() ?? start;
        if (RunVersions.ArithmeticNotice(run.Facts) is { } notice)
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
        RunStatus.RecordExtension(run.Store, population.Generation);
        if (run.Store.Format.NoticeOnExtending is { } notice && !run.Options.Readable)
            given.Say(notice);
    }

    private TimeSpan? TimeLeft(RunStatus status, SearchOptions rules)
    {
        // A search that was stopped in its final training has only that left to do.
        if (status.Phase == RunPhase.TrainingFinalModel && !given.HasStoppingRule)
            return TimeSpan.Zero;
        return rules.Time - TimeSpan.FromSeconds(run.Store.Last()?.Seconds ?? 0);
    }

    private void AfterGeneration(SearchProgress progress)
    {
        OnGeneration(progress);
        AnnounceFaults();

        Population population = progress.Population;
        if (population.HasStalled && !hasStalled && !run.Options.GrowsLines && run.Settings.SeeksDiversity(population))
        {
            int since = population.LastImprovement.Generation;
            given.Say($"No gain since generation {since}. Breeding unlike networks now, for a broader ensemble.");
        }

        hasStalled = population.HasStalled;
        if (clock.Elapsed - lastModel < ModelInterval)
            return;

        SaveInterimModel(population);
        lastModel = clock.Elapsed;
    }

    private void AnnounceFaults()
    {
        foreach (string notice in Search.TakeNotices())
            RunNotices.Announce(run, given, notice);
    }

    // The search's own work is in its store, so nothing that goes wrong here may end it.
    private void SaveInterimModel(Population population)
    {
        try
        {
            Save(new Ending(population, RunStatus.Searching), Search.ConcludeQuickly(population));
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            given.Say($"No interim model was saved, and the search goes on. {error.Message}");
        }
    }

    private bool Save(Ending ending, Conclusion conclusion) =>
        Outcomes.Save(run, ending, conclusion, given.ThreadCount);

    private void AnnounceEnd(RunStatus status, Population population)
    {
        if (population.Failures > 0)
        {
            string failed =
                $"{Words.Count(population.Failures, "candidate")} of {Words.Number(population.Evaluations)}";
            given.Say($"{failed} failed and scored worst. The last: {population.LastFailure}.");
        }

        string next = run.Options.GrowsLines ? "Playing the champion on fresh episodes." : "Training the final model.";
        if (status.Phase == RunPhase.Interrupted)
            given.Say("Interrupted. Saving the champion.");
        else if (population.IsEmpty)
            given.Say($"Stopped by {status.StoppedBy} before the first generation had ended.");
        else
            given.Say($"Stopped by {status.StoppedBy} after generation {population.Generation}. {next}");
    }

    /// <summary>Trains and saves the best model that there is time for.</summary>
    private RunStatus Conclude(RunStatus status, Population population, TimePlan time, CancellationToken interrupt)
    {
        // They take their time now, so that the final training can plan with all that is left.
        run.Baselines(given.ThreadCount);
        Explanation? rules = Search.FinalRules(population, interrupt);

        using CancellationTokenSource alarm = time.FinalsAlarm();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt, alarm.Token);
        ITrainingBudget budget = BudgetFor(status, population, time);
        Conclusion conclusion = Search.Conclude(population, rules, budget, stop.Token);
        AnnounceFaults();
        FinalModel final = conclusion.Final;

        bool wasTimed = budget is TimeBudget || alarm.IsCancellationRequested;
        if (interrupt.IsCancellationRequested)
            status = RunStatus.Interrupted;
        else if (!wasTimed || !final.IsCutShort)
            status = status.Finish();

        if (!Save(new Ending(population, status) { WasTimed = wasTimed }, conclusion))
            given.Say("The model from before stays, since there was no time to train a better one.");
        else if (status.Reason == StopReason.Time && run.Options.GrowsLines && !population.IsEmpty)
            given.Say($"To repeat this policy to the bit, replace --time by: --generations {population.Generation}");
        else if (wasTimed && status.Reason is not null && run.Store.Format.HasSchedule && !final.IsNeverCut)
            given.Say($"To repeat this to the bit, replace --time by: {RepeatingFlags(population, final)}");

        // An interruption while saving comes too late for the outcome, but the user should still hear of it.
        return interrupt.IsCancellationRequested ? RunStatus.Interrupted : status;
    }

    /// <summary>A search that the clock ended gives the rest of its time. Any other gets work that repeats.</summary>
    private ITrainingBudget BudgetFor(RunStatus status, Population population, TimePlan time)
    {
        if (status.Phase == RunPhase.Interrupted)
            return new WorkBudget(0);
        if (given.FinalRounds is { } rounds)
            return new RecordedBudget(rounds);

        long work = run.FinalWork(population);
        bool endsByTime = status.Reason == StopReason.Time && time.LimitsFinals;
        return endsByTime || !time.HasTimeFor(work)
            ? time.TheRest(Cluster?.EnlistFastThreads() ?? 0)
            : new WorkBudget(work);
    }

    private string RepeatingFlags(Population population, FinalModel final) =>
        $"--generations {population.Generation} --steps {run.Steps} "
        + $"--final-rounds {RecordedBudget.Format(final.Rounds)}";
}
