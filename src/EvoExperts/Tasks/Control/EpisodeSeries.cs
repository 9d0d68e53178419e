namespace EvoExperts.Tasks;

/// <summary>Episodes without end, each known by its place.</summary>
internal readonly record struct EpisodeSeries(long Seed)
{
    /// <summary>Those that choose nothing.</summary>
    public static EpisodeSeries Test => new(SeededRandom.Derive(0, Purpose.HoldoutSplit));

    public long[] Seeds(int count, int first = 0)
    {
        long series = Seed;
        return [.. Enumerable.Range(first, count).Select(at => SeededRandom.Derive(series, Purpose.Samples, at))];
    }
}
