using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Weka's format, dense or sparse. An instance reads one file.</summary>
internal sealed partial class ArffReader(ReadingRules rules)
{
    private const string Quoted = """'(\\.|[^'\\])*'|"(\\.|[^"\\])*" """;
    private const RegexOptions Keywords = Spelling.AnyCase | RegexOptions.IgnorePatternWhitespace;

    private static readonly LooseSplitter Splitter = new(',', "\"'") { BackslashEscapes = true };

    private readonly List<Declaration> attributes = [];
    private readonly List<int> weightedLines = [];
    private readonly bool readsAll = rules.ReadsAllOfArff;

    public static bool Recognises(string start)
    {
        IEnumerable<string> lines = start.Split('\n', '\r').Select(line => line.Trim());
        string? first = lines.FirstOrDefault(HasContent);
        return first is not null && first.StartsWith("@relation", StringComparison.OrdinalIgnoreCase);
    }

    public Table Read(TextReader text, string source, ReadOptions options)
    {
        var table = new TableBuilder(options with { Header = true, Decimal = DecimalMark.Point }, ',');
        bool inData = false;
        for (int number = 1; text.ReadLine()?.Trim() is { } line; number++)
        {
            if (!HasContent(line))
                continue;

            if (readsAll)
                line = WithoutComment(line);

            if (inData)
            {
                table.Add(Row(line, number), number);
            }
            else if ((readsAll ? Attribute() : AttributeWithoutEscapes()).Match(line) is { Success: true } match)
            {
                attributes.Add(Declare(match, number));
            }
            else if (line.StartsWith("@data", StringComparison.OrdinalIgnoreCase))
            {
                inData = true;
                table.Add([.. attributes.Select(attribute => attribute.Name)], number);
            }
        }

        if (!inData || attributes.Count == 0)
            throw new InputException("an ARFF file needs @attribute lines and then @data.");

        Table read = table.Finish(source, "ARFF");
        foreach ((Column column, Declaration attribute) in read.Columns.Zip(attributes))
            column.DeclaredLevels = attribute.Levels?.Except(["?"]).ToArray();

        return read with
        {
            Notices = [.. read.Notices, .. WeightNotices()],
        };
    }

    private static bool HasContent(string line) => line.Length > 0 && line[0] != '%';

    private static string WithoutComment(string line)
    {
        Match? comment = line.Contains('%') ? QuoteOrComment().Matches(line).FirstOrDefault(IsComment) : null;
        return comment is null ? line : line[..comment.Index].TrimEnd();

        static bool IsComment(Match match) => match.Value == "%";
    }

    private static string[] Split(string line, int number) => Splitter.SplitRow(line, number, () => null);

    private IEnumerable<string> WeightNotices() =>
        weightedLines.Count == 0
            ? []
            : [$"The weights on {Words.Lines(weightedLines)} are not used: every row counts alike."];

    private Declaration Declare(Match attribute, int number)
    {
        string name = attribute.Groups["name"].Value;
        string type = attribute.Groups["type"].Value;
        if (readsAll && name is ['\'' or '"', ..])
            name = Split(name, number)[0];

        if (type.StartsWith('{'))
        {
            string[] levels = Split(type.Trim('{', '}'), number);
            return new Declaration(name, SparseDefault: levels[0]) { Levels = levels };
        }

        var declared = new Declaration(name, SparseDefault: "0");
        if (!readsAll)
            return declared;

        string place = $"line {number}, attribute {Words.Quote(name)}";
        if (type.StartsWith("relational", StringComparison.OrdinalIgnoreCase))
        {
            const string Remedy = "Flatten it first, as Weka's MultiInstanceToPropositional does.";
            throw new InputException($"{place}: it is relational, and a table within a cell cannot be read. {Remedy}");
        }

        if (DateType().Match(type) is not { Success: true } date)
            return declared;

        string pattern = date.Groups["pattern"].Value;
        pattern = pattern is ['\'' or '"', ..] ? Split(pattern, number)[0] : pattern;
        return declared with { Dates = InputException.At(place, () => new JavaDateFormat(pattern)) };
    }

    private string[] Row(string line, int number)
    {
        if (readsAll && line.EndsWith('}') && Weight().Match(line) is { Success: true } weight)
        {
            line = line[..weight.Index];
            if (Cells.Number(weight.Groups["weight"].Value, DecimalMark.Point) != 1)
                weightedLines.Add(number);
        }

        string[] cells = line.StartsWith('{') ? Expand(line, number) : Split(line, number);
        for (int at = 0; at < Math.Min(cells.Length, attributes.Count); at++)
        {
            if (attributes[at].Dates is { } format && cells[at] != "?")
                cells[at] = InputException.At($"line {number}", () => format.ToIso(cells[at]));
        }

        return cells;
    }

    private string[] Expand(string line, int number)
    {
        string[] cells = [.. attributes.Select(attribute => attribute.SparseDefault)];
        foreach (Match entry in (readsAll ? SparseEntry() : SparseEntryWithoutEscapes()).Matches(line))
        {
            string writtenIndex = entry.Groups["index"].Value;
            if (!int.TryParse(writtenIndex, out int index) || index >= cells.Length)
                throw new InputException($"line {number}: there is no attribute number {writtenIndex}.");

            string value = entry.Groups["value"].Value;
            cells[index] = Split(value, number)[0];
        }

        return cells;
    }

    [GeneratedRegex($$"""^@attribute\s+(?<name>{{Quoted}}|[^\s{]+)\s*(?<type>.*)$""", Keywords)]
    private static partial Regex Attribute();

    [GeneratedRegex("""^@attribute\s+('(?<name>[^']*)'|"(?<name>[^"]*)"|(?<name>[^\s{]+))\s*(?<type>.*)$""", Keywords)]
    private static partial Regex AttributeWithoutEscapes();

    [GeneratedRegex($$"""[{,]\s*(?<index>[0-9]+)\s+(?<value>{{Quoted}}|[^,}]+)""", Keywords)]
    private static partial Regex SparseEntry();

    [GeneratedRegex("""[{,]\s*(?<index>[0-9]+)\s+(?<value>'[^']*'|"[^"]*"|[^,}]+)""")]
    private static partial Regex SparseEntryWithoutEscapes();

    [GeneratedRegex($"{Quoted}|%", Keywords)]
    private static partial Regex QuoteOrComment();

    [GeneratedRegex(@"^date\s+(?<pattern>.+)$", Keywords)]
    private static partial Regex DateType();

    [GeneratedRegex(@"(?<=[^\s,])[\s,]*\{\s*(?<weight>[-+0-9.eE]+)\s*\}$", RegexOptions.RightToLeft)]
    private static partial Regex Weight();

    /// <summary>An @attribute line. Its default stands in wherever a sparse row leaves the attribute out.</summary>
    private sealed record Declaration(string Name, string SparseDefault)
    {
        public string[]? Levels { get; init; }

        public JavaDateFormat? Dates { get; init; }
    }
}
