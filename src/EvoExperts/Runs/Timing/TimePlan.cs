using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>Shares the time allowed between the search and the final training, by the speed measured so far.</summary>
/// <param name="clock">Running since the user's time began.</param>
/// <param name="allowed">Null if there is no limit.</param>
/// <param name="threads">This machine's.</param>
/// <param name="final">Says what the final training needs.</param>
internal sealed class TimePlan(SearchClock clock, TimeSpan? allowed, int threads, FinalSettings final)
{
    // The single network, the intervals, the ranking of columns and the files take about this much work of one thread after the last training.
    private const double WrappingUpWork = 1.2e9;
    private const double MostWrappingUpShare = 0.1;

    // If the machine slows down, trainings may overrun the time by this much rather than be lost.
    private const double GraceShare = 0.03;
    private const double MostGraceSeconds = 20;

    // What needs no grace stops this much earlier, so that the files are written and processes ended in time.
    private const double SecondsToSave = 0.5;

    // The speed of one thread, where a search was too short to measure it.
    private const double GuessedCoreSpeed = 4e8;

    // A generation is abandoned once it has run into this share of the final training's time.
    private const double MostOverrun = 0.2;

    // The speed is that of about the last so many generations, since the first ones also pay for compiling.
    private const double GenerationsRemembered = 8;

    private double recentWork;
    private TimeSpan recentTime;
    private TimeSpan lastGeneration;

    /// <summary>What the final training gets even if that leaves the search nothing but its founders.</summary>
    public long OwedWork { get; init; }

    public TimeSpan Elapsed => clock.Elapsed;

    /// <summary>Whether there is a limit that the final training must keep to.</summary>
    public bool LimitsFinals => allowed > TimeSpan.Zero;

    private bool KnowsSpeed => recentTime > TimeSpan.Zero && recentWork > 0;

    private double CoreSpeed => KnowsSpeed ? recentWork / recentTime.TotalSeconds / threads : GuessedCoreSpeed;

    private TimeSpan Limit => allowed ?? TimeSpan.Zero;

    private TimeSpan PlannedEnd =>
        final.EndsOnTime
            ? Deadline
            : Limit
                - TimeSpan.FromSeconds(Math.Min(WrappingUpWork / CoreSpeed, MostWrappingUpShare * Limit.TotalSeconds));

    private TimeSpan Deadline => final.EndsOnTime ? Limit - Margin(SecondsToSave) : Limit + Margin(MostGraceSeconds);

    public void CountGeneration(double workDoneHere, TimeSpan took)
    {
        const double Kept = 1 - (1 / GenerationsRemembered);
        recentWork = (recentWork * Kept) + workDoneHere;
        recentTime = (recentTime * Kept) + took;
        lastGeneration = took;
    }

    /// <summary>Whether another generation would take time that the final training needs.</summary>
    public bool IsSearchOver(long finalWork)
    {
        if (allowed is null)
            return false;
        if (!KnowsSpeed)
            return Limit <= TimeSpan.Zero;

        TimeSpan halfwayThroughNext = Elapsed + (lastGeneration / 2);
        return halfwayThroughNext > SearchEnd(finalWork);
    }

    public CancellationTokenSource LateGenerationAlarm(long finalWork)
    {
        TimeSpan end = SearchEnd(finalWork);
        return clock.Alarm(allowed is null ? null : end + ((PlannedEnd - end) * MostOverrun));
    }

    public CancellationTokenSource FinalsAlarm() => clock.Alarm(LimitsFinals ? Deadline : null);

    public bool HasTimeFor(long work) =>
        !LimitsFinals || work <= (PlannedEnd - Elapsed).TotalSeconds * CoreSpeed * threads;

    /// <summary>All the time that is left.</summary>
    public ITrainingBudget TheRest(int workersThreads) =>
        new TimeBudget(clock, PlannedEnd, CoreSpeed, threads + workersThreads);

    private TimeSpan Margin(double mostSeconds) =>
        TimeSpan.FromSeconds(Math.Min(mostSeconds, GraceShare * Limit.TotalSeconds));

    private TimeSpan SearchEnd(long finalWork)
    {
        double StartOf(long work) => Math.Max(0, PlannedEnd.TotalSeconds - (work / CoreSpeed / threads));
        double least = final.LeastSearchShare * Limit.TotalSeconds;
        return TimeSpan.FromSeconds(Math.Max(Math.Min(least, StartOf(OwedWork)), StartOf(finalWork)));
    }
}
