namespace EvoExperts.Data;

/// <summary>Where a table starts, whether it has a header, and how it writes numbers.</summary>
internal sealed record Layout(int Width, int TitleRows, string[]? Header, DecimalMark Decimal)
{
    private const int MostTitleRows = 40;

    // Titles and notes are rows of one cell, so in the vote on the table's width a longer row counts for more.
    private const int VotesOfSplitRow = 3;

    private const int CellsSearchedForMark = 5000;

    public int FirstDataRow => TitleRows + (Header is null ? 0 : 1);

    public static Layout Of(string[][] rows, ReadOptions options, char? separator)
    {
        int width = UsualWidth(rows);
        int titleRows = CountTitleRows(rows, width);

        string[] top = rows[titleRows];
        string[][] below = [.. rows.Skip(titleRows + 1).Where(row => row.Length >= width)];
        if (LacksCorner(top, below, width, separator))
            top = ["", .. top];

        string[]? header = null;
        int firstDataRow = titleRows;
        bool hasHeader = options.Header ?? HeaderGuesser.IsHeader(top, below, options);
        if (hasHeader)
        {
            width = Math.Max(Extent(top), Math.Min(width, top.Length));
            header = top[..width];
            firstDataRow++;
        }

        IEnumerable<string[]> dataRows = rows.Skip(firstDataRow);
        DecimalMark mark = options.Decimal ?? FindDecimalMark(dataRows, separator, options);
        return new Layout(width, titleRows, header, mark);
    }

    public string Describe()
    {
        string description = Header is null ? "no header" : "a header";
        if (TitleRows > 0)
            description += $", {Words.Count(TitleRows, "title line")} skipped";

        if (Decimal == DecimalMark.Comma)
            description += ", decimal commas";

        return description;
    }

    /// <summary>A row's length without the empty cells at its end.</summary>
    private static int Extent(string[] row) => Array.FindLastIndex(row, cell => cell.Length > 0) + 1;

    private static int UsualWidth(string[][] rows)
    {
        static int Votes(int length, int count) => length > 1 ? count * VotesOfSplitRow : count;

        // A tie goes to the longer rows.
        var countByLength = rows.CountBy(row => row.Length);
        int usualLength = countByLength.MaxBy(entry => (Votes(entry.Key, entry.Value), entry.Key)).Key;

        int widest = rows.Where(row => row.Length == usualLength).Max(Extent);
        return Math.Max(1, widest);
    }

    // R writes no name above its row names.
    private static bool LacksCorner(string[] top, string[][] below, int width, char? separator)
    {
        if (separator is ',' or ';' || below.Length == 0)
            return false;

        if (top.Length != width - 1 || top.Any(Cells.IsNumber))
            return false;

        string[] rowNames = [.. below.Select(row => row[0])];
        bool areDistinct = rowNames.Distinct().Count() == rowNames.Length;
        return areDistinct && rowNames.All(CanNameRow);
    }

    private static bool CanNameRow(string cell) => int.TryParse(cell, out _) || !Cells.IsNumber(cell);

    private static int CountTitleRows(string[][] rows, int width)
    {
        // Above a row of words with numbers below it, anything that is not a full row of the table is a title.
        int end = Math.Min(MostTitleRows, rows.Length - 1);
        for (int at = 1; at < end && MayBeTitle(rows[at - 1], width); at++)
        {
            if (StartsTable(rows[at], rows[at + 1], width))
                return at;
        }

        int notes = rows.TakeWhile(row => IsNote(row, width)).Count();
        return notes < rows.Length ? notes : 0;
    }

    private static bool MayBeTitle(string[] row, int width) =>
        IsSparse(row, width) || row.Length < width || row[0].StartsWith('#');

    private static bool StartsTable(string[] row, string[] next, int width)
    {
        bool holdsNames = IsAllWords(row, width) && row.Length >= width;
        return holdsNames && !IsAllWords(next, width) && !IsSparse(next, width);
    }

    private static bool IsSparse(string[] row, int width) => row.Count(cell => cell.Length > 0) * 2 <= width;

    private static bool IsAllWords(string[] row, int width)
    {
        if (IsSparse(row, width) || row.Length < width - 1)
            return false;

        return row.All(HeaderGuesser.IsWordOrEmpty);
    }

    private static bool IsNote(string[] row, int width)
    {
        if (!HeaderGuesser.IsWord(row[0]))
            return false;

        bool isLoneCellOrComment = row.Length == 1 || row[0].StartsWith('#');
        if (isLoneCellOrComment && row.Length != width)
            return true;

        // A spreadsheet pads its notes with empty cells.
        return width > 2 && Extent(row) == 1;
    }

    private static DecimalMark FindDecimalMark(IEnumerable<string[]> rows, char? separator, ReadOptions options)
    {
        IEnumerable<string> cells = rows.SelectMany(row => row);
        string[] marked = [.. cells.Where(cell => cell.AsSpan().ContainsAny('.', ',')).Take(CellsSearchedForMark)];

        DecimalMark? known = Cells.MarkShownBy(marked) ?? options.UsualDecimal;
        if (known is not null)
            return known.Value;

        bool readsUnits = options.Rules.ReadsUnits;
        if (readsUnits && marked.Any(Quantity.HasIndianGrouping))
            return DecimalMark.Point;

        // Dollars, pounds and yen are written with a decimal point.
        if (readsUnits && marked.Any(cell => cell is ['$' or '£' or '¥', ..] && Cells.IsNumber(cell)))
            return DecimalMark.Point;

        string? NumberWith(char mark) => marked.FirstOrDefault(cell => cell.Contains(mark) && Cells.IsNumber(cell));
        if (NumberWith(',') is { } withComma)
            return separator == ';' ? DecimalMark.Comma : throw Unclear("comma", withComma);

        // Semicolons are used where the comma marks decimals, and there a point groups thousands.
        if (readsUnits && separator == ';' && NumberWith('.') is { } withPoint)
            throw Unclear("point", withPoint);

        return DecimalMark.Point;
    }

    private static InputException Unclear(string mark, string number)
    {
        const string Remedy = "Say which mark is for decimals, with --decimal comma or --decimal point.";
        return new InputException($"the {mark} in {Words.Quote(number)} could mark decimals or thousands. {Remedy}");
    }
}
