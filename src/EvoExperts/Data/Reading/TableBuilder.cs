namespace EvoExperts.Data;

/// <summary>Collects the rows of any format. It holds the first ones back until they show the layout.</summary>
internal sealed class TableBuilder(ReadOptions options, char? separator)
{
    private const int RowsToLookAt = 300;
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
            emptyRows += row.Count > 1 ? 1 : 0;
            return;
        }

        if (filled > Limits.Columns)
            throw new InputException($"line {line} has {Words.Count(filled, "column")}; the limit is {Words.Number(Limits.Columns)}.");
        if (layout is null)
        {
            string[] cells = new string[Math.Min(row.Count, Limits.Columns)];
            for (int at = 0; at < cells.Length; at++)
                cells[at] = row[at].ToString();
            first.Add((cells, line));
            if (first.Count == RowsToLookAt)
                SettleLayout();
        }
        else if (filled > columns.Length || row.Count < columns.Length)
        {
            if (!row[0].StartsWith('#'))
                throw Ragged(line, row.Count);
        }
        else if (!RepeatsHeader(row))
        {
            if (lines.Count == Limits.Rows || (lines.Count + 1L) * columns.Length > Limits.Cells)
                throw new InputException($"line {line}: the limit is {Words.Count(Limits.Rows, "row")} and {Words.Count(Limits.Cells, "cell")}. Use a sample of the rows.");
            for (int at = 0; at < columns.Length; at++)
                columns[at].Add(row[at]);
            lines.Add(line);
        }
    }

    public Table Finish(string source, string form)
    {
        if (first.Count == 0)
            throw new InputException("the file is empty.");
        Layout found = layout ?? SettleLayout();
        return new Table(source, columns, lines, found.Header is not null, $"{form}, {found.Describe()}{(emptyRows > 0 ? $", {Words.Count(emptyRows, "empty row")} skipped" : "")}", options.Dates);
    }

    private Layout SettleLayout()
    {
        layout = Layout.Of([.. first.Select(row => row.Cells)], options, separator);
        HashSet<string> taken = [];
        columns = new Column[layout.Width];
        for (int at = 0; at < columns.Length; at++)
        {
            string written = layout.Header?[at] ?? "", stem = written.Length > 0 ? written : $"column{at + 1}", name = stem;
            for (int copy = 2; !taken.Add(name); copy++)
                name = $"{stem} ({copy})";
            columns[at] = new Column(name, written.Length > 0, layout.Decimal, options);
        }

        foreach ((string[] cells, int line) in first.Skip(layout.FirstDataRow))
            Add(cells, line);
        return layout;
    }

    // Files that were joined end to end repeat it.
    private bool RepeatsHeader<TRow>(TRow row)
        where TRow : IRow, allows ref struct
    {
        if (layout!.Header is not { Length: > 1 } header)
            return false;
        for (int at = 0; at < header.Length; at++)
        {
            if (!row[at].TrimStart('\uFEFF').SequenceEqual(header[at]))
                return false;
        }

        return !header.All(Cells.IsNumber);
    }

    private InputException Ragged(int line, int cells) => new(
        $"line {line} has {Words.Count(cells, "cell")}, but the table has {Words.Count(columns.Length, "column")}. "
        + "Mend the line, or name the right separator with --separator. A cell that holds the separator needs quotes.");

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
