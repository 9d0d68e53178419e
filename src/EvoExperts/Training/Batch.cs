namespace EvoExperts.Training;

/// <summary>A run of samples. A sample is its inputs followed by its targets.</summary>
internal readonly ref struct Batch
{
    private Batch(ReadOnlySpan<float> values, ReadOnlySpan<int> rows, int count, LaneMasks? masks)
    {
        Values = values;
        Rows = rows;
        Count = count;
        Masks = masks;
    }

    public ReadOnlySpan<float> Values { get; }

    /// <summary>Empty when every lane has samples of its own.</summary>
    public ReadOnlySpan<int> Rows { get; }

    public int Count { get; }

    public LaneMasks? Masks { get; }

    /// <summary>Values laid out as [step][column][lane].</summary>
    public static Batch PerLane(ReadOnlySpan<float> values, int steps) => new(values, default, steps, null);

    /// <summary>
    /// Rows of a table laid out as [row][column]. All lanes see the same row, and the masks say which of them count it.
    /// </summary>
    public static Batch OfRows(ReadOnlySpan<float> table, ReadOnlySpan<int> rows, LaneMasks? masks = null) =>
        new(table, rows, rows.Length, masks);

    public static Batch OfRow(ReadOnlySpan<float> row) => OfRows(row, [0]);
}

/// <summary>For each row, 1 in the lanes that learn from it or are scored on it, and 0 in the rest.</summary>
/// <param name="PatternOfRow">Each row's index into <paramref name="Patterns"/>.</param>
/// <param name="Patterns">Laid out as [pattern][lane].</param>
internal sealed record LaneMasks(byte[] PatternOfRow, float[] Patterns);
