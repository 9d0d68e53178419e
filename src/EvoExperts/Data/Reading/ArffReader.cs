using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Weka's format, dense or sparse.</summary>
internal static partial class ArffReader
{
    private static readonly LooseSplitter Splitter = new(',', "\"'") { BackslashEscapes = true };

    public static bool Recognises(string start) =>
        start.Split('\n', '\r').Select(line => line.Trim()).FirstOrDefault(line => line.Length > 0 && line[0] != '%')?.StartsWith("@relation", StringComparison.OrdinalIgnoreCase) == true;

    public static Table Read(TextReader text, string source, ReadOptions options)
    {
        var table = new TableBuilder(options with { Header = true, Decimal = DecimalMark.Point }, ',');
        List<string> names = [], sparseDefaults = [];
        HashSet<int> nominal = [];
        bool inData = false;
        for (int number = 1; text.ReadLine()?.Trim() is { } line; number++)
        {
            if (line.Length == 0 || line[0] == '%')
                continue;
            if (inData)
            {
                table.Add(line[0] == '{' ? Expand(line, number, [.. sparseDefaults]) : Split(line, number), number);
            }
            else if (Attribute().Match(line) is { Success: true } attribute)
            {
                string type = attribute.Groups["type"].Value;
                if (type.StartsWith('{'))
                    nominal.Add(names.Count);
                names.Add(attribute.Groups["name"].Value);
                sparseDefaults.Add(type.StartsWith('{') ? Split(type.Trim('{', '}'), number)[0] : "0");
            }
            else if (inData = line.StartsWith("@data", StringComparison.OrdinalIgnoreCase))
            {
                table.Add([.. names], number);
            }
        }

        Table read = inData && names.Count > 0 ? table.Finish(source, "ARFF") : throw new InputException("an ARFF file needs @attribute lines and then @data.");
        return read with { Nominal = [.. read.Columns.Where((_, at) => nominal.Contains(at))] };
    }

    private static string[] Split(string line, int number) => Splitter.SplitRow(line, number, () => null);

    private static string[] Expand(string line, int number, string[] cells)
    {
        foreach (Match entry in SparseEntry().Matches(line))
        {
            if (!int.TryParse(entry.Groups["index"].Value, out int index) || index >= cells.Length)
                throw new InputException($"line {number}: there is no attribute number {entry.Groups["index"].Value}.");
            cells[index] = Split(entry.Groups["value"].Value, number)[0];
        }

        return cells;
    }

    [GeneratedRegex("""^@attribute\s+('(?<name>[^']*)'|"(?<name>[^"]*)"|(?<name>[^\s{]+))\s*(?<type>.*)$""", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Attribute();

    [GeneratedRegex("""[{,]\s*(?<index>[0-9]+)\s+(?<value>'[^']*'|"[^"]*"|[^,}]+)""")]
    private static partial Regex SparseEntry();
}
