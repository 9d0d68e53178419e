namespace EvoExperts.Data;

/// <summary>Collects the rows of any format. It holds the first ones back until they show the layout.</summary>
internal sealed class TableBuilder(ReadOptions options, char? separator)
{
    private const int RowsToLookAt = 300;
    private const char ByteOrderMark = '\uFEFF';

    private readonly List<(string[] Cells, int Line)> first = [];
    private readonly List<int> lines = [];
    private Layout? layout;
    private Column[] columns = [];
    private int emptyRows;

    public void Add(string[] cells, int line) => Add(new TextRow(cells), line);

    public void Add<TRow>(TRow row, int line)
        where TRow : IRow, allows ref struct
    {
        int filled = row.Count;
        while (filled > 0 && row[filled - 1].IsEmpty)
            filled--;

        if (filled == 0)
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

        bool fits = filled <= columns.Length && row.Count >= columns.Length;
        if (!fits)
        {
            bool isComment = row[0].StartsWith('#');
            if (isComment)
                return;

            throw Ragged(line, row.Count);
        }

        if (!RepeatsHeader(row))
            Store(row, line);
    }

    public Table Finish(string source, string form)
    {
        if (first.Count == 0)
            throw new InputException("the file is empty.");

        Layout found = layout ?? SettleLayout();
        string description = $"{form}, {found.Describe()}";
        if (emptyRows > 0)
            description += $", {Words.Count(emptyRows, "empty row")} skipped";

        return new Table(source, columns, lines, HasHeader: found.Header is not null, description, options.Dates);
    }

    private static InputException TooWide(int line, int cells)
    {
        string found = Words.Count(cells, "column");
        return new InputException($"line {line} has {found}; the limit is {Words.Number(Limits.Columns)}.");
    }

    private static InputException TooLong(int line)
    {
        string rows = Words.Count(Limits.Rows, "row");
        string cells = Words.Count(Limits.Cells, "cell");
        return new InputException($"line {line}: the limit is {rows} and {cells}. Use a sample of the rows.");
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
        string[] cells = new string[Math.Min(row.Count, Limits.Columns)];
        for (int at = 0; at < cells.Length; at++)
            cells[at] = row[at].ToString();

        first.Add((cells, line));
        if (first.Count == RowsToLookAt)
            SettleLayout();
    }

    private void Store<TRow>(TRow row, int line)
        where TRow : IRow, allows ref struct
    {
        long cellsWithRow = (lines.Count + 1L) * columns.Length;
        if (lines.Count == Limits.Rows || cellsWithRow > Limits.Cells)
            throw TooLong(line);

        for (int at = 0; at < columns.Length; at++)
            columns[at].Add(row[at]);

        lines.Add(line);
    }

    private Layout SettleLayout()
    {
        string[][] rows = [.. first.Select(row => row.Cells)];
        layout = Layout.Of(rows, options, separator);
        columns = MakeColumns(layout);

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
            made[at] = new Column(name, isNamed, found.Decimal, options);
        }

        return made;
    }

    // Files that were joined end to end repeat it.
    private bool RepeatsHeader<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        if (layout!.Header is not { Length: > 1 } header)
            return false;

        for (int at = 0; at < header.Length; at++)
        {
            if (!row[at].TrimStart(ByteOrderMark).SequenceEqual(header[at]))
                return false;
        }

        return !header.All(Cells.IsNumber);
    }

    private InputException Ragged(int line, int cells)
    {
        const string Remedy =
            "Mend the line, or name the right separator with --separator. "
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

/// <summary>One row's cells, trimmed and without their quotes.</summary>
internal interface IRow
{
    int Count { get; }

    ReadOnlySpan<char> this[int column] { get; }
}
