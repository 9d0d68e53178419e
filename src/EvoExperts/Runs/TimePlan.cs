using System.Diagnostics;

namespace EvoExperts.Runs;

/// <summary>Shares the time allowed between the search and the final training, by the speed measured so far.</summary>
/// <param name="clock">Running since the user's time began.</param>
/// <param name="allowed">Null if there is no limit.</param>
internal sealed class TimePlan(Stopwatch clock, TimeSpan? allowed)
{
    // However large the final training would like to be, the search keeps this much of the time.
    private const double LeastSearchShare = 0.45;

    // The final training is planned to end here, and is stopped a little later, with time left to save the model.
    private const double PlannedEnd = 0.97;
    private const double Deadline = 0.985;
    private static readonly TimeSpan Saving = TimeSpan.FromSeconds(0.5);

    // The final training is this machine's alone, and its few long jobs leave cores idle at times.
    private const double FinalEfficiency = 0.9;

    // It seldom uses all the work that it is allowed, so it may plan for more than fits.
    private const double Overbooking = 1.15;

    // A generation still under way this late is abandoned.
    private const double Late = 0.95;
    private const double LateBeforeLengthyFinals = 0.85;
    private static readonly TimeSpan ShortSearch = TimeSpan.FromMinutes(5);

    private double localWork;
    private TimeSpan searching;
    private TimeSpan lastGeneration;

    public TimeSpan Elapsed => clock.Elapsed;

    private bool KnowsSpeed => searching != TimeSpan.Zero;

    private double FinalWorkPerSecond => FinalEfficiency * Math.Max(1, localWork) / searching.TotalSeconds;

    public void CountGeneration(double workDoneHere, TimeSpan took)
    {
        localWork += workDoneHere;
        searching += took;
        lastGeneration = took;
    }

    /// <summary>Whether another generation would take time that the final training needs.</summary>
    public bool IsSearchOver(long finalWork)
    {
        if (allowed is not { } time)
            return false;
        if (!KnowsSpeed)
            return time <= TimeSpan.Zero;

        double finalsStart = (PlannedEnd * time.TotalSeconds) - (finalWork / FinalWorkPerSecond);
        double searchEnd = Math.Max(LeastSearchShare * time.TotalSeconds, finalsStart);
        TimeSpan halfwayThroughNext = Elapsed + (lastGeneration / 2);
        return halfwayThroughNext.TotalSeconds > searchEnd;
    }

    public void CancelLateGeneration(CancellationTokenSource source, bool finalsAreLengthy)
    {
        if (allowed is not { } time)
            return;

        double late = finalsAreLengthy && time < ShortSearch ? LateBeforeLengthyFinals : Late;
        source.CancelAfter(Left(time * late));
    }

    /// <summary>Sets the deadline of the final training, and returns the work that it has time for.</summary>
    public long LimitFinals(CancellationTokenSource deadline, long wanted)
    {
        if (allowed is not { } time || time <= TimeSpan.Zero)
            return wanted;

        deadline.CancelAfter(Left((time * Deadline) - Saving));
        if (!KnowsSpeed)
            return wanted;
        return Math.Min(wanted, (long)(Overbooking * FinalWorkPerSecond * Left(time).TotalSeconds));
    }

    private TimeSpan Left(TimeSpan until)
    {
        TimeSpan left = until - Elapsed;
        return left > TimeSpan.Zero ? left : TimeSpan.Zero;
    }
}
