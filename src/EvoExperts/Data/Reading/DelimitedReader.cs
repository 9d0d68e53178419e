using nietras.SeparatedValues;

namespace EvoExperts.Data;

/// <summary>CSV, TSV and the like. Sep reads regular files; <see cref="LooseSplitter"/> reads what it cannot.</summary>
internal static class DelimitedReader
{
    private static readonly char[] Separators = ['\t', ';', '|', ',', ' '];

    public static Table Read(Func<TextReader> open, string start, string source, string encoding, ReadOptions options)
    {
        // Excel takes, and some programs write, a first line such as "sep=;".
        char? declared = start.TrimStart('"') is ['s', 'e', 'p', '=', > ' ' and <= '~' or '\t', '\r' or '\n' or '"', ..] line ? line[4] : null;
        char separator = options.Separator ?? declared ?? (IsOneKnownColumn(start, options) ? '\t' : FindSeparator(start));
        int firstLine = declared is null ? 1 : 2;
        var table = new TableBuilder(options, separator);
        if (separator is ' ' or '"' or '#' || !TryReadRegular(open(), separator, firstLine, table))
        {
            table = new TableBuilder(options, separator);
            foreach ((string[] cells, int number) in new LooseSplitter(separator, "\"").Split(open()).Where(row => row.Line >= firstLine))
                table.Add(cells, number);
        }

        string name = separator switch { '\t' => "tabs", ' ' => "blanks", ',' => "commas", ';' => "semicolons", _ => $"'{separator}'" };
        return table.Finish(source, $"{encoding} text separated by {name}");
    }

    // Its commas and blanks are then part of its values.
    private static bool IsOneKnownColumn(string start, ReadOptions options) =>
        new StringReader(start).ReadLine() is { } first && !start.Contains('\t') && options.ExpectedNames.Any(name => Table.SameName(name, first.Trim('"')));

    /// <summary>The one that splits the most lines alike, and then leaves the most numbers whole.</summary>
    private static char FindSeparator(string start)
    {
        (double Alike, int Numbers) Rate(char separator)
        {
            string[][] rows = [.. new LooseSplitter(separator, "\"") { Forgiving = true }.Split(new StringReader(start)).Select(row => row.Cells).Where(row => row.Any(cell => cell.Length > 0)).Take(60)];
            string[][] alike = rows.Where(row => row.Length > 1).GroupBy(row => row.Length).MaxBy(group => group.Count())?.ToArray() ?? [];
            string[] cells = [.. alike.TakeLast(10).SelectMany(row => row.Take(50)).Where(cell => cell.Length > 0)];
            return (alike.Length / (rows.Length + 1e-9), cells.Count(cell => Cells.IsNumber(cell) || Cells.IsDate(cell)) * 10 / Math.Max(1, cells.Length));
        }

        (char Separator, double Alike, int Numbers)[] rated = [.. Separators.Select(separator => (separator, rate: Rate(separator))).Select(entry => (entry.separator, entry.rate.Alike, entry.rate.Numbers))];
        double most = rated.Max(entry => entry.Alike);
        if (most < 0.3)
            return ',';

        // Blanks occur inside cells of every kind of file, so they must do clearly better to win.
        return rated.Where(entry => entry.Alike >= 0.6 * most).MaxBy(entry => (entry.Numbers - (entry.Separator == ' ' ? 3 : entry.Separator == ',' ? 1 : 0)) + (10 * entry.Alike / most)).Separator;
    }

    private static bool TryReadRegular(TextReader text, char separator, int firstLine, TableBuilder table)
    {
        try
        {
            using SepReader reader = Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).From(text);
            foreach (SepReader.Row row in reader)
            {
                if (row.Span.Contains('"') && !HasRegularQuotes(row))
                    return false;
                if (row.LineNumberFrom >= firstLine)
                    table.Add(new SepRow(row), row.LineNumberFrom);
            }

            return true;
        }
        catch (Exception error) when (error is NotSupportedException or InvalidDataException)
        {
            return false;
        }
    }

    // Sep takes a quote inside a cell, as in 5" disk, to open a quotation, and would swallow the rows after it.
    private static bool HasRegularQuotes(SepReader.Row row)
    {
        for (int column = 0; column < row.ColCount; column++)
        {
            ReadOnlySpan<char> cell = row[column].Span.Trim();
            if (cell.Contains('"') && (cell is not ['"', .. var inside, '"'] || inside.Count('"') != 2 * inside.Count("\"\"")))
                return false;
        }

        return true;
    }

    private readonly ref struct SepRow(SepReader.Row row) : IRow
    {
        private readonly SepReader.Row row = row;

        public int Count => row.ColCount;

        public ReadOnlySpan<char> this[int column]
        {
            get
            {
                ReadOnlySpan<char> cell = row[column].Span.Trim();
                return cell is not ['"', .. var inside, '"'] ? cell
                    : inside.Contains('"') ? inside.ToString().Replace("\"\"", "\"", StringComparison.Ordinal).AsSpan().Trim() : inside.Trim();
            }
        }
    }
}
