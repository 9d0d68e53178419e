using nietras.SeparatedValues;

namespace EvoExperts.Data;

/// <summary>
/// CSV, TSV and the like. Sep reads regular files; <see cref="LooseSplitter"/> reads what it cannot.
/// </summary>
internal static class DelimitedReader
{
    private const string Quote = "\"";
    private const string DoubledQuote = "\"\"";

    public static Table Read(Func<TextReader> open, string start, string source, string encoding, ReadOptions options)
    {
        char? declared = DeclaredSeparator(start);
        char separator = options.Separator ?? declared ?? SeparatorGuesser.Guess(start, options);
        int firstLine = declared is null ? 1 : 2;

        var table = new TableBuilder(options, separator);
        bool suitsSep = separator is not (' ' or '"' or '#');
        if (!suitsSep || !TryReadRegular(open(), separator, firstLine, table))
        {
            table = new TableBuilder(options, separator);
            ReadLoose(open(), separator, firstLine, table);
        }

        return table.Finish(source, $"{encoding} text separated by {NameOf(separator)}");
    }

    // Excel takes, and some programs write, a first line such as "sep=;".
    private static char? DeclaredSeparator(string start)
    {
        if (start.TrimStart('"') is not ['s', 'e', 'p', '=', char separator, char next, ..])
            return null;

        bool isVisibleOrTab = separator is (> ' ' and <= '~') or '\t';
        bool endsThere = next is '\r' or '\n' or '"';
        return isVisibleOrTab && endsThere ? separator : null;
    }

    private static string NameOf(char separator) =>
        separator switch
        {
            '\t' => "tabs",
            ' ' => "blanks",
            ',' => "commas",
            ';' => "semicolons",
            _ => $"'{separator}'",
        };

    private static void ReadLoose(TextReader text, char separator, int firstLine, TableBuilder table)
    {
        var splitter = new LooseSplitter(separator, Quote);
        foreach ((string[] cells, int line) in splitter.Split(text))
        {
            if (line >= firstLine)
                table.Add(cells, line);
        }
    }

    private static bool TryReadRegular(TextReader text, char separator, int firstLine, TableBuilder table)
    {
        try
        {
            SepReaderOptions defaults = Sep.New(separator).Reader();
            SepReaderOptions options = defaults with { HasHeader = false, DisableColCountCheck = true };

            using SepReader reader = options.From(text);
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
            if (!cell.Contains('"'))
                continue;

            if (cell is not ['"', .. var inside, '"'])
                return false;

            bool areAllDoubled = inside.Count('"') == 2 * inside.Count(DoubledQuote);
            if (!areAllDoubled)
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
                if (cell is not ['"', .. var inside, '"'])
                    return cell;

                if (!inside.Contains('"'))
                    return inside.Trim();

                string unescaped = inside.ToString().Replace(DoubledQuote, Quote, StringComparison.Ordinal);
                return unescaped.AsSpan().Trim();
            }
        }
    }
}
