namespace EvoExperts.Tasks;

/// <summary>Plays episodes side by side. A slot takes the next as soon as its own has ended, so that none waits for the longest.</summary>
/// <param name="slots">Where they are played.</param>
/// <param name="longestEpisode">The task's limit.</param>
internal abstract class Relay(EnvironmentSlots slots, int longestEpisode)
{
    private const int Slots = EnvironmentSlots.Count;

    private readonly long?[] seeds = new long?[Slots];
    private readonly bool[] isPlaying = new bool[Slots];
    private readonly double[] returns = new double[Slots];
    private readonly int[] lengths = new int[Slots];

    /// <summary>In all of its runs. An episode counts once it has begun.</summary>
    public EpisodeCount Played { get; private set; }

    /// <summary>It never takes more in all.</summary>
    public long MostSteps { get; set; } = long.MaxValue;

    /// <summary>After so many steps, an episode is cut off.</summary>
    protected int LongestEpisode { get; set; } = longestEpisode;

    /// <summary>Plays in so many slots until no further episode is wanted. False if it ran out of steps before that.</summary>
    protected bool Run(int width, CancellationToken stop)
    {
        Array.Clear(isPlaying);
        for (int playing = StartEpisodes(width, stop); playing > 0; playing = StartEpisodes(width, stop))
        {
            stop.ThrowIfCancellationRequested();
            if (Played.Steps + playing > MostSteps)
                return false;

            for (int slot = 0; slot < width; slot++)
            {
                if (isPlaying[slot])
                    Act(slot, slots.Observations[slot], slots.Actions[slot]);
            }

            slots.Step(isPlaying, stop);
            slots.OnSteps?.Invoke(playing);
            Played += new EpisodeCount(0, playing);
            for (int slot = 0; slot < width; slot++)
            {
                if (isPlaying[slot])
                    TakeOutcome(slot);
            }

            AfterStep();
        }

        return true;
    }

    /// <summary>The seed of an idle slot's next episode; null if none is wanted.</summary>
    protected abstract long? Begin(int slot);

    /// <summary>Fills in the action.</summary>
    protected abstract void Act(int slot, float[] observation, float[] action);

    /// <summary>What has followed a slot's action.</summary>
    protected virtual void Observe(int slot, float reward, EpisodeEnd end, float[] observation) { }

    protected abstract void Finish(int slot, double episodeReturn, int length);

    /// <summary>Once all slots have moved.</summary>
    protected virtual void AfterStep() { }

    /// <summary>Returns how many slots then play.</summary>
    private int StartEpisodes(int width, CancellationToken stop)
    {
        int begun = 0;
        Array.Clear(seeds);
        for (int slot = 0; slot < width; slot++)
        {
            if (isPlaying[slot] || Begin(slot) is not { } seed)
                continue;

            (seeds[slot], isPlaying[slot], returns[slot], lengths[slot]) = (seed, true, 0, 0);
            begun++;
        }

        if (begun > 0)
            slots.Reset(seeds, stop);
        Played += new EpisodeCount(begun, 0);
        return isPlaying.AsSpan().Count(true);
    }

    private void TakeOutcome(int slot)
    {
        (float reward, EpisodeEnd end) = slots.Outcomes[slot];
        returns[slot] += reward;
        lengths[slot]++;
        if (end == EpisodeEnd.None && lengths[slot] == LongestEpisode)
            end = EpisodeEnd.Truncated;

        Observe(slot, reward, end, slots.Observations[slot]);
        isPlaying[slot] = end == EpisodeEnd.None;
        if (!isPlaying[slot])
            Finish(slot, returns[slot], lengths[slot]);
    }
}
