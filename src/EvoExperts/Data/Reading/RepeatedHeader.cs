namespace EvoExperts.Data;

/// <summary>Recognises a table's header further down, as in files that were joined end to end.</summary>
internal sealed class RepeatedHeader(string[] names, ReadingRules rules)
{
    private const char ByteOrderMark = '\uFEFF';

    private readonly bool canBeTold = names.Length > 1 && !names.All(Cells.IsNumber);
    private readonly StringComparison comparison = rules.SkipsWhatIsNoData
        ? StringComparison.OrdinalIgnoreCase
        : StringComparison.Ordinal;

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> words = names
        .Where(name => rules.SkipsWhatIsNoData && HeaderGuesser.IsWord(name))
        .ToHashSet(StringComparer.OrdinalIgnoreCase)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>Where the row has each column's name; null if it is no header.</summary>
    public int[]? PlacesIn<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        if (!canBeTold)
            return null;

        if (IsInOrder(row))
            return [.. Enumerable.Range(0, names.Length)];

        return words.Contains(Cell(row, 0)) && words.Set.Count == names.Length ? PlacesInAnotherOrder(row) : null;
    }

    private static ReadOnlySpan<char> Cell<TRow>(TRow row, int at)
        where TRow : IRow, allows ref struct => row[at].TrimStart(ByteOrderMark);

    private bool IsInOrder<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        for (int at = 0; at < names.Length; at++)
        {
            if (!Cell(row, at).Equals(names[at], comparison))
                return false;
        }

        return true;
    }

    private int[]? PlacesInAnotherOrder<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        Dictionary<string, int> places = new(StringComparer.OrdinalIgnoreCase);
        for (int at = 0; at < names.Length; at++)
            places[Cell(row, at).ToString()] = at;

        return names.All(places.ContainsKey) ? Array.ConvertAll(names, name => places[name]) : null;
    }
}
