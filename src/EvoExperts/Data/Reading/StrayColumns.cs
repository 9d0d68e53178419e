namespace EvoExperts.Data;

/// <summary>
/// A file that was opened with the wrong separator and saved again has its lines padded with that separator.
/// </summary>
internal static class StrayColumns
{
    private const string Padding = ",; ";

    /// <summary>Whether the row was empty before it was padded.</summary>
    public static bool Fill<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        for (int at = 0; at < row.Count - 1; at++)
        {
            if (!row[at].IsEmpty)
                return false;
        }

        return row.Count > 2 && IsPadding(row[row.Count - 1]);
    }

    public static Column[] Without(Column[] columns, List<string> notices)
    {
        Column[] stray = [.. columns.Where(IsStray)];
        if (stray.Length == 0 || stray.Length == columns.Length)
            return columns;

        string numbers = Words.List(stray.Select(column => $"{Array.IndexOf(columns, column) + 1}"));
        notices.Add($"Left out column {numbers}: it holds nothing but stray commas or semicolons.");

        // Empty cells at the end of the lines are no column either.
        Column[] kept = [.. columns.Except(stray)];
        int last = Array.FindLastIndex(kept, column => column.IsNamed || !HoldsOnlyPadding(column));
        return kept[..Math.Max(1, last + 1)];
    }

    private static bool IsPadding(ReadOnlySpan<char> text) => !text.ContainsAnyExcept(Padding);

    private static bool HoldsOnlyPadding(Column column) => column.Texts.TrueForAll(text => IsPadding(text));

    private static bool IsStray(Column column) =>
        HoldsOnlyPadding(column) && (IsPadding(column.Name) || column.Texts.Exists(text => text.Length > 0));
}
