namespace EvoExperts.Data;

/// <summary>Where a table starts, whether it has a header, and how it writes numbers.</summary>
internal sealed record Layout(int Width, int TitleRows, string[]? Header, DecimalMark Decimal)
{
    private const int MostTitleRows = 40;

    public int FirstDataRow => TitleRows + (Header is null ? 0 : 1);

    public static Layout Of(string[][] rows, ReadOptions options, char? separator)
    {
        int usual = rows.CountBy(row => row.Length).MaxBy(entry => (entry.Value * (entry.Key > 1 ? 3 : 1), entry.Key)).Key;
        int width = Math.Max(1, rows.Where(row => row.Length == usual).Max(Extent));
        int start = CountTitleRows(rows, width);
        string[] top = rows[start];
        string[][] below = [.. rows.Skip(start + 1).Where(row => row.Length >= width)];

        // R writes no name above its row names.
        bool lacksCorner = top.Length == width - 1 && below.Length > 0 && below.DistinctBy(row => row[0]).Count() == below.Length && !top.Any(Cells.IsNumber)
            && below.All(row => int.TryParse(row[0], out _) || !Cells.IsNumber(row[0])) && separator is not (',' or ';');
        string[] names = lacksCorner ? ["", .. top] : top;
        bool hasHeader = options.Header ?? IsHeader(names, below, options);
        if (hasHeader)
            width = Math.Max(Extent(names), Math.Min(width, names.Length));
        return new Layout(width, start, hasHeader ? names[..width] : null, options.Decimal ?? FindDecimalMark(rows.Skip(start + (hasHeader ? 1 : 0)), separator, options.UsualDecimal));
    }

    public string Describe() => (Header is null ? "no header" : "a header")
        + (TitleRows > 0 ? $", {Words.Count(TitleRows, "title line")} skipped" : "") + (Decimal == DecimalMark.Comma ? ", decimal commas" : "");

    private static int Extent(string[] row) => Array.FindLastIndex(row, cell => cell.Length > 0) + 1;

    private static bool IsWord(string cell) => !Cells.IsMissing(cell, amongNumbers: true) && !Cells.IsNumber(cell) && !Cells.IsDate(cell);

    private static int CountTitleRows(string[][] rows, int width)
    {
        bool IsSparse(string[] row) => row.Count(cell => cell.Length > 0) * 2 <= width;
        bool IsAllWords(string[] row) => !IsSparse(row) && row.Length >= width - 1 && row.All(cell => cell.Length == 0 || IsWord(cell));
        bool IsNote(string[] row) => IsWord(row[0]) && (row.Length == 1 || row[0].StartsWith('#')) && row.Length != width;

        // Above a row of words with numbers below it, anything that is not a full row of the table is a title.
        for (int at = 1; at < Math.Min(MostTitleRows, rows.Length - 1) && (IsSparse(rows[at - 1]) || rows[at - 1].Length < width || rows[at - 1][0].StartsWith('#')); at++)
        {
            if (IsAllWords(rows[at]) && rows[at].Length >= width && !IsAllWords(rows[at + 1]) && !IsSparse(rows[at + 1]))
                return at;
        }

        int notes = rows.TakeWhile(row => IsNote(row) || (width > 2 && Extent(row) == 1 && IsWord(row[0]))).Count();
        return notes < rows.Length ? notes : 0;
    }

    private static bool IsHeader(string[] top, string[][] below, ReadOptions options)
    {
        // A small number among the expected names is a column's number, and says nothing.
        string[] expected = [.. top.Where(cell => options.ExpectedNames.Any(name => Table.SameName(name, cell)))];
        if (expected.Any(cell => IsWord(cell) || (Cells.Number(cell, DecimalMark.Point) > top.Length && expected.Length * 2 >= options.ExpectedNames.Length)))
            return true;
        if (below.Length == 0)
            return top.All(cell => cell.Length == 0 || IsWord(cell));
        int[] all = [.. Enumerable.Range(0, Math.Min(top.Length, below.Min(row => row.Length)))];
        int[] ofValues = [.. all.Where(at => below.Take(50).Count(row => row[at] != top[at] && IsWord(row[at])) * 10 <= Math.Min(50, below.Length) && below.Any(row => row[at].Length > 0 && !IsWord(row[at])))];
        int words = ofValues.Count(at => IsWord(top[at]));
        if (words > 0)
            return words * 2 >= ofValues.Count(at => top[at].Length > 0) || all.Except(ofValues).All(at => below.All(row => row[at] != top[at]));

        // Columns named by their number, year or wavelength.
        if (EvenlyRising(top) is [var start, _, _, ..] && !below.Any(row => EvenlyRising(row).Length > 2))
            return start > 100 || (start == 0 && ofValues.Any(at => below.Any(row => !int.TryParse(row[at], out _))));
        return ofValues.All(at => top[at].Length == 0) && all.All(at => below.All(row => row[at] != top[at]));
    }

    /// <summary>A row's numbers, if they are whole and rise in equal steps.</summary>
    private static long[] EvenlyRising(string[] row)
    {
        long[] numbers = [.. row.Where(Cells.IsNumber).Select(cell => int.TryParse(cell, out int whole) ? whole : -1L)];
        return numbers.Length >= Math.Max(2, row.Length - 2) && numbers[0] >= 0 && numbers[1] > numbers[0]
            && numbers.Index().All(number => number.Item == numbers[0] + (number.Index * (numbers[1] - numbers[0]))) ? numbers : [];
    }

    private static DecimalMark FindDecimalMark(IEnumerable<string[]> rows, char? separator, DecimalMark? usual)
    {
        string[] marked = [.. rows.SelectMany(row => row).Where(cell => cell.AsSpan().ContainsAny('.', ',')).Take(5000)];
        if ((Cells.MarkShownBy(marked) ?? usual) is { } known)
            return known;
        if (marked.FirstOrDefault(cell => cell.Contains(',') && Cells.IsNumber(cell)) is not { } unclear)
            return DecimalMark.Point;
        return separator == ';' ? DecimalMark.Comma
            : throw new InputException($"the comma in {Words.Quote(unclear)} could mark decimals or thousands. Settle it with --decimal comma or --decimal point.");
    }
}
