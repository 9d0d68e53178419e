namespace EvoExperts.Runs;

/// <summary>Says that a search is at work whenever it has been silent for a while, as it is where steps are slow.</summary>
internal sealed class Heartbeat : IDisposable
{
    // The silence that it allows is this share of the time so far, within these bounds.
    private const double ShareOfTheTime = 0.2;
    private const double LeastSeconds = 3;
    private const double MostSeconds = 300;

    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(500);

    private readonly SearchClock clock;
    private readonly ITimer timer;
    private double lastWord;

    public Heartbeat(SearchClock clock, Action speak)
    {
        this.clock = clock;
        timer = clock.Every(Period, () =>
        {
            double now = clock.Elapsed.TotalSeconds;
            if (now - Volatile.Read(ref lastWord) < Math.Clamp(ShareOfTheTime * now, LeastSeconds, MostSeconds))
                return;

            NoteProgress();
            speak();
        });
    }

    public void NoteProgress() => Volatile.Write(ref lastWord, clock.Elapsed.TotalSeconds);

    public void Dispose() => timer.Dispose();
}
