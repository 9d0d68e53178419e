namespace EvoExperts.Runs;

/// <summary>The time since the user's command began. It is the only clock that a search may ask.</summary>
internal sealed class SearchClock(TimeProvider time)
{
    private readonly long start = time.GetTimestamp();

    public SearchClock()
        : this(TimeProvider.System) { }

    public TimeSpan Elapsed => time.GetElapsedTime(start);

    /// <summary>Calls back on another thread, until it is disposed.</summary>
    public ITimer Every(TimeSpan period, Action tick) => time.CreateTimer(_ => tick(), state: null, period, period);

    /// <summary>Is cancelled once so much time has elapsed; never if that is null.</summary>
    public CancellationTokenSource Alarm(TimeSpan? at)
    {
        if (at - Elapsed is not { } left)
            return new CancellationTokenSource();
        return new CancellationTokenSource(left > TimeSpan.Zero ? left : TimeSpan.Zero, time);
    }
}
