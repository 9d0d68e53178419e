namespace EvoExperts.Data;

/// <summary>A sequence's name may be spelled in several ways, as a level may. But no name is missing, and numbers are ids.</summary>
internal static class SequenceNames
{
    // Longer ids may differ and still be the same double.
    private const int LongestNumber = 15;

    /// <summary>Those of a training file.</summary>
    public static Level[] Of(Table table, Column column, bool mergesSpellings)
    {
        (string Text, int Count)[] texts =
        [
            .. TextsOf(table, column).CountBy(text => text).Select(text => (text.Key, text.Value)),
        ];
        return mergesSpellings
            ? [.. Spelling.Sets(texts).Select(LevelColumn.UnderCommonestSpelling)]
            : [.. texts.Select(entry => new Level(entry.Text, entry.Count, OtherSpellings: []))];
    }

    /// <summary>For each row, the one known name that its text can stand for, or else the text.</summary>
    public static string[] Read(Table table, Column column, string[] known)
    {
        HashSet<string> exact = [.. known];
        ILookup<string, string> byKey = known.ToLookup(KeyOf);
        Dictionary<string, string> names = [];
        string NameOf(string text) => !exact.Contains(text) && byKey[KeyOf(text)].ToArray() is [var only] ? only : text;
        return
        [
            .. TextsOf(table, column)
                .Select(text => names.TryGetValue(text, out string? name) ? name : names[text] = NameOf(text)),
        ];
    }

    private static IEnumerable<string> TextsOf(Table table, Column column) =>
        Enumerable.Range(0, table.Rows).Select(column.TextAt);

    // Another program may have saved 007 as 7, or 2 as 2.0.
    private static string KeyOf(string text) =>
        text.Length <= LongestNumber && Cells.Number(text, DecimalMark.Point) is { } number && double.IsInteger(number)
            ? Words.Exact(number)
            : Spelling.InAnyCase(text);
}
