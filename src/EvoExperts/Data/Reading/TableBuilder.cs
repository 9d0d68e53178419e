namespace EvoExperts.Data;

/// <summary>Collects the rows of any format. It holds the first ones back until they show the layout.</summary>
internal sealed class TableBuilder(ReadOptions options, char? separator)
{
    private const int RowsToLookAt = 300;
    private const int MostLinesOfANote = 5;

    private readonly List<(string[] Cells, int Line)> first = [];
    private readonly List<int> lines = [];
    private readonly List<int> raggedLines = [];
    private readonly List<int> headingLines = [];
    private readonly bool skipsWhatIsNoData = options.Rules.SkipsWhatIsNoData;

    // Rows that turn out to be notes if a header or the end of the file follows them.
    private readonly List<(string[] Cells, int Line)> mayBeNotes = [];
    private Layout? layout;
    private RepeatedHeader? repeatedHeader;
    private Column[] columns = [];

    // Where a row has each column's cell, under the latest header.
    private int[] places = [];
    private int emptyRows;

    public static string SizeLimit =>
        $"the limit is {Words.Count(Limits.Rows, "row")} and {Words.Count(Limits.Cells, "cell")}. Use a sample of the rows.";

    public static bool IsTooLarge(double rows, int columns) => rows > Limits.Rows || rows * columns > Limits.Cells;

    public void Add(string[] cells, int line) => Add(new TextRow(cells), line);

    public void Add<TRow>(TRow row, int line)
        where TRow : IRow, allows ref struct
    {
        int filled = Extent(row);
        if (filled == 0 || (skipsWhatIsNoData && StrayColumns.Fill(row)))
        {
            // A blank line has no separators, and is not worth a mention.
            if (row.Count > 1)
                emptyRows++;

            return;
        }

        if (filled > Limits.Columns)
            throw TooWide(line, filled);

        if (layout is null)
        {
            HoldBack(row, line);
            return;
        }

        bool fits = Fits(row);
        bool isComment = !fits && row[0].StartsWith('#');
        if (isComment)
            return;

        if (fits && repeatedHeader?.PlacesIn(row) is { } newPlaces)
        {
            places = newPlaces;
            SkipHeading(line);
            return;
        }

        bool mayBeNote = skipsWhatIsNoData && MayBeNote(row, filled, fits);
        PlaceWaitingRows(leave: mayBeNote ? MostLinesOfANote - 1 : 0);
        if (mayBeNote)
            mayBeNotes.Add((CellsOf(row), line));
        else
            Place(row, line);
    }

    public Table Finish(string source, string form)
    {
        if (first.Count == 0)
            throw new InputException("the file is empty.");

        Layout found = layout ?? SettleLayout();
        List<string> notices = [];
        SkipFootnotes(notices);
        if (headingLines.Count > 0)
            notices.Add(
                $"Skipped {Words.Lines(headingLines)}: the table starts again there. All its parts are read as one."
            );
        if (raggedLines.Count > 0)
            notices.Add(Table.Skipped(raggedLines, "too few or too many cells"));
        if (skipsWhatIsNoData)
        {
            columns = StrayColumns.Without(columns, notices);
            Totals.Remove(columns, lines, notices);
        }

        string description = $"{form}, {found.Describe()}";
        if (emptyRows > 0)
            description += $", {Words.Count(emptyRows, "empty row")} skipped";

        return new Table(source, columns, lines, HasHeader: found.Header is not null, description, options.Dates)
        {
            Notices = [.. notices],
            SkipsBadRows = options.SkipsBadRows,
        };
    }

    /// <summary>A row's length without the empty cells at its end.</summary>
    private static int Extent<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        int filled = row.Count;
        while (filled > 0 && row[filled - 1].IsEmpty)
            filled--;

        return filled;
    }

    private static string[] CellsOf<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        string[] cells = new string[Math.Min(row.Count, Limits.Columns)];
        for (int at = 0; at < cells.Length; at++)
            cells[at] = row[at].ToString();

        return cells;
    }

    private static InputException TooWide(int line, int cells)
    {
        string found = Words.Count(cells, "column");
        const string Remedy = "If the lines ran together, mend them; else use fewer columns.";
        return new InputException($"line {line} has {found}; the limit is {Words.Number(Limits.Columns)}. {Remedy}");
    }

    private static string DistinctName(string stem, HashSet<string> taken)
    {
        string name = stem;
        for (int copy = 2; taken.Contains(name); copy++)
            name = $"{stem} ({copy})";

        return name;
    }

    private void HoldBack<TRow>(TRow row, int line)
        where TRow : IRow, allows ref struct
    {
        first.Add((CellsOf(row), line));
        if (first.Count == RowsToLookAt)
            SettleLayout();
    }

    private bool Fits<TRow>(TRow row)
        where TRow : IRow, allows ref struct => row.Count >= columns.Length && Extent(row) <= columns.Length;

    // A spreadsheet pads its notes with empty cells, so they can fit.
    private bool MayBeNote<TRow>(TRow row, int filled, bool fits)
        where TRow : IRow, allows ref struct
    {
        bool isShort = fits ? filled == 1 && columns.Length > 2 : filled * 2 <= columns.Length;
        if (!isShort)
            return false;

        string opening = row[0].ToString();
        return HeaderGuesser.IsWord(opening) && columns[0].CountOf(opening) == 0;
    }

    private void SkipHeading(int headerLine)
    {
        headingLines.AddRange(mayBeNotes.Select(note => note.Line).Append(headerLine));
        mayBeNotes.Clear();
    }

    // A single word at the end is more likely a row that was cut off.
    private void SkipFootnotes(List<string> notices)
    {
        static bool IsFootnote(string opening) => opening.Contains(' ') || Totals.IsLabel(opening);

        PlaceWaitingRows(leave: mayBeNotes.AsEnumerable().Reverse().TakeWhile(row => IsFootnote(row.Cells[0])).Count());
        if (mayBeNotes is not [var note, ..])
            return;

        string place = Words.Lines(mayBeNotes.Select(row => row.Line));
        notices.Add($"Skipped {place}, as a note under the table: {Words.Quote(note.Cells[0])}.");
    }

    private void PlaceWaitingRows(int leave)
    {
        while (mayBeNotes.Count > leave)
        {
            Place(new TextRow(mayBeNotes[0].Cells), mayBeNotes[0].Line);
            mayBeNotes.RemoveAt(0);
        }
    }

    private void Place<TRow>(TRow row, int line)
        where TRow : IRow, allows ref struct
    {
        if (Fits(row))
            Store(row, line);
        else if (options.SkipsBadRows)
            raggedLines.Add(line);
        else
            throw Ragged(line, row.Count);
    }

    private void Store<TRow>(TRow row, int line)
        where TRow : IRow, allows ref struct
    {
        if (IsTooLarge(lines.Count + 1, columns.Length))
            throw new InputException($"line {line}: {SizeLimit}");

        for (int at = 0; at < columns.Length; at++)
            columns[at].Add(row[places[at]]);

        lines.Add(line);
    }

    private Layout SettleLayout()
    {
        string[][] rows = [.. first.Select(row => row.Cells)];
        layout = Layout.Of(rows, options, separator);
        columns = MakeColumns(layout);
        places = [.. Enumerable.Range(0, columns.Length)];
        repeatedHeader = layout.Header is { } names ? new RepeatedHeader(names, options.Rules) : null;

        foreach ((string[] cells, int line) in first.Skip(layout.FirstDataRow))
            Add(cells, line);

        return layout;
    }

    private Column[] MakeColumns(Layout found)
    {
        HashSet<string> taken = [];
        var made = new Column[found.Width];
        for (int at = 0; at < made.Length; at++)
        {
            string written = found.Header?[at] ?? "";
            bool isNamed = written.Length > 0;
            string stem = isNamed ? written : $"column{at + 1}";

            string name = DistinctName(stem, taken);
            taken.Add(name);
            made[at] = new Column(name, isNamed, found.Decimal, options) { IsVerbatim = options.IsVerbatim(name, at) };
        }

        return made;
    }

    private InputException Ragged(int line, int cells)
    {
        const string Remedy =
            "Mend the line, skip it with --skip-bad-rows, or name the right separator with --separator. "
            + "A cell that holds the separator needs quotes.";
        string found = Words.Count(cells, "cell");
        string expected = Words.Count(columns.Length, "column");
        return new InputException($"line {line} has {found}, but the table has {expected}. {Remedy}");
    }

    private readonly struct TextRow(string[] cells) : IRow
    {
        public int Count => cells.Length;

        public ReadOnlySpan<char> this[int column] => cells[column].AsSpan().Trim();
    }
}
