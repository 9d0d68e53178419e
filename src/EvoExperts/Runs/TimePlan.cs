using System.Diagnostics;

namespace EvoExperts.Runs;

/// <summary>Shares the time allowed between the search and the final training, by the speed measured so far.</summary>
/// <param name="clock">Running since the user's time began.</param>
/// <param name="allowed">Null if there is no limit.</param>
internal sealed class TimePlan(Stopwatch clock, TimeSpan? allowed)
{
    // However large the final training would like to be, the search keeps this much of the time.
    private const double LeastSearchShare = 0.45;
    private double localWork;
    private TimeSpan searching;
    private TimeSpan lastGeneration;

    // The final training is this machine's alone, and its few long jobs leave cores idle at times.
    private double FinalWorkPerSecond => 0.9 * Math.Max(1, localWork) / searching.TotalSeconds;

    public void CountGeneration(double workDoneHere, TimeSpan took) => (localWork, searching, lastGeneration) = (localWork + workDoneHere, searching + took, took);

    /// <summary>Whether another generation would take time that the final training needs.</summary>
    public bool IsSearchOver(long finalWork) => allowed is not { } time || searching == TimeSpan.Zero ? allowed <= TimeSpan.Zero
        : (clock.Elapsed + (lastGeneration / 2)).TotalSeconds > Math.Max(LeastSearchShare * time.TotalSeconds, (0.97 * time.TotalSeconds) - (finalWork / FinalWorkPerSecond));

    /// <summary>A generation still under way this late is abandoned.</summary>
    public void CancelLateGeneration(CancellationTokenSource source, bool finalsNeedTime)
    {
        if (allowed is { } time)
            source.CancelAfter(Left(time * (finalsNeedTime && time.TotalMinutes < 5 ? 0.85 : 0.95)));
    }

    /// <summary>Sets the deadline of the final training, and returns the work that it has time for.</summary>
    public long LimitFinals(CancellationTokenSource deadline, long wanted)
    {
        if (allowed is not { } time || time <= TimeSpan.Zero)
            return wanted;
        deadline.CancelAfter(Left((time * 0.985) - TimeSpan.FromSeconds(0.5)));
        return searching == TimeSpan.Zero ? wanted : Math.Min(wanted, (long)(1.15 * FinalWorkPerSecond * Left(time).TotalSeconds));
    }

    private TimeSpan Left(TimeSpan until) => until > clock.Elapsed ? until - clock.Elapsed : TimeSpan.Zero;
}
