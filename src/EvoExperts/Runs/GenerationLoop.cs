using System.Diagnostics;
using EvoExperts.Evolution;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>Makes and stores one generation after another, until a rule or the user ends the search.</summary>
/// <param name="run">Open for writing.</param>
/// <param name="search">Makes the generations.</param>
/// <param name="time">The time of this call.</param>
/// <param name="storing">Runs while the store is written.</param>
internal sealed class GenerationLoop(Run run, ISearch search, TimePlan time, Stopwatch storing)
{
    // Both must be reached, so that a small population does not end by bad luck.
    private const int MostFailedGenerations = 5;
    private const int MostFailedCandidates = 100;

    private readonly double secondsBefore = run.Store.Last()?.Seconds ?? 0;
    private int failedInARow;

    public required Population Population { get; set; }

    public ISharedEvaluator? Cluster { get; init; }

    public required Action<SearchProgress> OnGeneration { get; init; }

    private SearchProgress Progress => new(Population, time.Elapsed);

    public RunStatus Run(SearchOptions rules, CancellationToken interrupt)
    {
        while (true)
        {
            long finalWork = WorkToSetAside();
            if (ReasonToStop(rules, finalWork) is { } reason)
                return RunStatus.TrainingFinalModel(reason);

            using CancellationTokenSource late = time.LateGenerationAlarm(finalWork);
            using var overrun = CancellationTokenSource.CreateLinkedTokenSource(interrupt, late.Token);

            // The founders are scored however short the time, or there would be no champion. A line has only one.
            CancellationToken stop = Population.IsEmpty && !run.Options.GrowsLines ? interrupt : overrun.Token;
            try
            {
                Advance(stop);
            }
            catch (Exception error)
                when (error is OperationCanceledException or EnvironmentFailedException && stop.IsCancellationRequested)
            {
                bool isLate = !interrupt.IsCancellationRequested;
                return isLate ? RunStatus.TrainingFinalModel(StopReason.Time) : RunStatus.Interrupted;
            }

            OnGeneration(Progress);
            GiveUpIfAllFail();
        }
    }

    private long WorkToSetAside() =>
        search.IsCatchingUp(Population)
            ? 0
            : run.FinalWork(Population, isTimed: true) + search.WorkOfFinalRules(Population);

    private StopReason? ReasonToStop(SearchOptions rules, long finalWork)
    {
        if (Population.IsEmpty)
            return null;
        if (StoppingRules.Reached(rules, Progress) is { } reason)
            return reason;
        if (Population.Champion.Error <= run.Problem.SolvedAt)
            return StopReason.TargetFitness;
        return time.IsSearchOver(finalWork) ? StopReason.Time : null;
    }

    private void Advance(CancellationToken stop)
    {
        TimeSpan start = time.Elapsed;
        Population last = Population;

        // What workers did for an interim model is no part of this generation.
        Cluster?.TakeShares();
        Population next = search.Next(last, stop);

        long scored = next.Evaluations - last.Evaluations;
        Shares remote = Cluster?.TakeShares() ?? Shares.None;
        time.CountGeneration(next.AllWork - last.AllWork - remote.Work, time.Elapsed - start);

        storing.Start();
        if (last.Readable is null && next.Readable is not null)
            run.KeepReadableEncoding();
        run.Store.Append(next, secondsBefore + time.Elapsed.TotalSeconds, remote.Trainings);
        storing.Stop();

        bool allFailed = scored > 0 && next.Failures - last.Failures == scored;
        failedInARow = allFailed ? failedInARow + 1 : 0;
        Population = next;
    }

    private void GiveUpIfAllFail()
    {
        if (failedInARow < MostFailedGenerations || failedInARow * Population.Members.Count < MostFailedCandidates)
            return;

        throw new SearchFailedException(
            $"every candidate of the last {failedInARow} generations failed. The last: {Population.LastFailure}. "
                + "The run is stored, and can be resumed."
        );
    }
}
