using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Weka's format, dense or sparse.</summary>
internal static partial class ArffReader
{
    private const string AttributePattern =
        """^@attribute\s+('(?<name>[^']*)'|"(?<name>[^"]*)"|(?<name>[^\s{]+))\s*(?<type>.*)$""";

    private static readonly LooseSplitter Splitter = new(',', "\"'") { BackslashEscapes = true };

    public static bool Recognises(string start)
    {
        IEnumerable<string> lines = start.Split('\n', '\r').Select(line => line.Trim());
        string? first = lines.FirstOrDefault(HasContent);
        return first is not null && first.StartsWith("@relation", StringComparison.OrdinalIgnoreCase);
    }

    public static Table Read(TextReader text, string source, ReadOptions options)
    {
        var table = new TableBuilder(options with { Header = true, Decimal = DecimalMark.Point }, ',');
        List<Declaration> attributes = [];
        bool inData = false;
        for (int number = 1; text.ReadLine()?.Trim() is { } line; number++)
        {
            if (!HasContent(line))
                continue;

            if (inData)
            {
                string[] cells = line[0] == '{' ? Expand(line, number, attributes) : Split(line, number);
                table.Add(cells, number);
            }
            else if (Attribute().Match(line) is { Success: true } match)
            {
                attributes.Add(Declare(match, number));
            }
            else if (line.StartsWith("@data", StringComparison.OrdinalIgnoreCase))
            {
                inData = true;
                string[] names = [.. attributes.Select(attribute => attribute.Name)];
                table.Add(names, number);
            }
        }

        if (!inData || attributes.Count == 0)
            throw new InputException("an ARFF file needs @attribute lines and then @data.");

        Table read = table.Finish(source, "ARFF");
        bool IsNominal(int column) => column < attributes.Count && attributes[column].IsNominal;
        return read with { Nominal = [.. read.Columns.Where((_, at) => IsNominal(at))] };
    }

    private static bool HasContent(string line) => line.Length > 0 && line[0] != '%';

    private static Declaration Declare(Match attribute, int number)
    {
        string name = attribute.Groups["name"].Value;
        string type = attribute.Groups["type"].Value;
        if (!type.StartsWith('{'))
            return new Declaration(name, IsNominal: false, SparseDefault: "0");

        string[] levels = Split(type.Trim('{', '}'), number);
        return new Declaration(name, IsNominal: true, SparseDefault: levels[0]);
    }

    private static string[] Split(string line, int number) => Splitter.SplitRow(line, number, () => null);

    private static string[] Expand(string line, int number, List<Declaration> attributes)
    {
        string[] cells = new string[attributes.Count];
        for (int at = 0; at < cells.Length; at++)
            cells[at] = attributes[at].SparseDefault;

        foreach (Match entry in SparseEntry().Matches(line))
        {
            string writtenIndex = entry.Groups["index"].Value;
            if (!int.TryParse(writtenIndex, out int index) || index >= cells.Length)
                throw new InputException($"line {number}: there is no attribute number {writtenIndex}.");

            string value = entry.Groups["value"].Value;
            cells[index] = Split(value, number)[0];
        }

        return cells;
    }

    [GeneratedRegex(AttributePattern, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Attribute();

    [GeneratedRegex("""[{,]\s*(?<index>[0-9]+)\s+(?<value>'[^']*'|"[^"]*"|[^,}]+)""")]
    private static partial Regex SparseEntry();

    /// <summary>An @attribute line. Its default stands in wherever a sparse row leaves the attribute out.</summary>
    private readonly record struct Declaration(string Name, bool IsNominal, string SparseDefault);
}
