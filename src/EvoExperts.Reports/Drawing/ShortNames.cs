namespace EvoExperts.Reports;

/// <summary>Cuts long names so that they can still be told apart.</summary>
internal static class ShortNames
{
    private const char Cut = '…';
    private const int MostLettersOfATick = 22;

    /// <summary>For the ticks of an axis.</summary>
    public static string[] OfLevels(string[] levels) =>
        Array.ConvertAll(levels, level => Of(level, levels, MostLettersOfATick));

    /// <summary>Its start, unless another name has the same. Then a shorter start, and the part where the two differ.</summary>
    /// <param name="name">To be cut.</param>
    /// <param name="all">Among which it stands.</param>
    /// <param name="most">Letters of the result.</param>
    public static string Of(string name, IEnumerable<string> all, int most)
    {
        if (name.Length <= most)
            return name;

        int shared = all.Where(other => other != name)
            .Select(other => name.AsSpan().CommonPrefixLength(other))
            .DefaultIfEmpty()
            .Max();
        if (shared < most - 1)
            return name[..(most - 1)] + Cut;

        int head = most / 3;
        int room = most - head - 1;
        if (name.Length - shared <= room)
            return name[..head] + Cut + name[^room..];

        // The difference comes with a little of what leads up to it.
        int start = shared - (room / 3);
        return name[..head] + Cut + name.Substring(start, room - 1) + Cut;
    }
}
