namespace EvoExperts.Data;

/// <summary>
/// A column at eight bytes a cell. A cell is a number, or a NaN whose payload indexes the column's distinct texts.
/// The first texts are all kept as written, so a column with few values keeps their spelling.
/// </summary>
internal sealed class Column
{
    private const int TextsKeptAsWritten = 512;
    private const long TextTag = 0x7FF8_0000_0000_0000;
    private const int BlockLength = 1 << 14;

    // In blocks, since one list that doubles would leave as much again behind.
    private readonly List<List<double>> blocks =
    [
        [],
    ];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> codes;
    private readonly double[] missingNumbers;
    private readonly bool isMarkGiven;
    private DecimalMark? mark;

    public Column(string name, bool isNamed, DecimalMark fileMark, ReadOptions options)
    {
        Name = name;
        IsNamed = isNamed;
        FileMark = fileMark;
        MissingMarks = options.Missing;
        Rules = options.Rules;

        mark = options.Decimal;
        isMarkGiven = mark is not null;
        codes = new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
        missingNumbers = [.. MissingMarks.Select(text => Cells.Number(text, DecimalMark.Point)).OfType<double>()];
    }

    public DecimalMark FileMark { get; }

    public ReadingRules Rules { get; }

    public string Name { get; }

    /// <summary>Whether all its cells are kept as written, as long ids must be.</summary>
    public bool IsVerbatim { get; init; }

    public bool IsNamed { get; }

    public string[] MissingMarks { get; }

    /// <summary>The levels that the file itself declares; null unless it calls the column a category.</summary>
    public string[]? DeclaredLevels { get; set; }

    /// <summary>In order of first appearance.</summary>
    public List<string> Texts { get; } = [];

    /// <summary>How often each of <see cref="Texts"/> occurs.</summary>
    public List<int> Counts { get; } = [];

    /// <summary>The cells that are held as numbers and have no text.</summary>
    public int BareNumbers { get; private set; }

    /// <summary>Whether neither the user nor its own numbers settle its decimal mark.</summary>
    public bool HasBorrowedMark => !isMarkGiven && OwnMark() is null;

    // The user's, else the column's own, else the file's.
    // It is first asked for when the texts kept as written are all there.
    public DecimalMark Mark => mark ??= OwnMark() ?? FileMark;

    /// <summary>As 007 is, which may be a code and not a number.</summary>
    public static bool IsPadded(ReadOnlySpan<char> text) =>
        text is ['0', _, ..] && !text.ContainsAnyExceptInRange('0', '9');

    public void Add(ReadOnlySpan<char> text)
    {
        bool mayBeBare = Texts.Count >= TextsKeptAsWritten && text.Length > 0 && !IsVerbatim && !IsPadded(text);
        if (mayBeBare && Cells.TryPlainNumber(text, Mark, out double number) && !missingNumbers.Contains(number))
        {
            AddNumber(number);
            return;
        }

        // An accent can be stored in two ways, and both must be one category.
        AddText(System.Text.Ascii.IsValid(text) ? text : Words.Composed(text.ToString()));
    }

    /// <summary>Texts that only these rows have go with them.</summary>
    public void Remove(IReadOnlySet<int> rows)
    {
        double[] kept = [.. blocks.SelectMany(block => block).Where((_, row) => !rows.Contains(row))];
        string[] texts = [.. Texts];

        blocks.Clear();
        blocks.Add([]);
        codes.Dictionary.Clear();
        Texts.Clear();
        Counts.Clear();
        BareNumbers = 0;

        foreach (double cell in kept)
        {
            if (double.IsNaN(cell))
                AddText(texts[Code(cell)]);
            else
                AddNumber(cell);
        }
    }

    /// <summary>How many cells are held as this text.</summary>
    public int CountOf(string text) => codes.Dictionary.TryGetValue(text, out int code) ? Counts[code] : 0;

    public string TextAt(int row)
    {
        double cell = blocks[row / BlockLength][row % BlockLength];
        return double.IsNaN(cell) ? Texts[Code(cell)] : Words.Exact(cell);
    }

    /// <summary>The rows whose text passes the test. Bare numbers never do.</summary>
    public int[] RowsWhere(Func<string, bool> test)
    {
        if (!Texts.Any(test))
            return [];

        double[] matches = Map(ofText: text => test(text) ? 1 : 0, ofNumber: _ => 0);
        return [.. Enumerable.Range(0, matches.Length).Where(row => matches[row] == 1)];
    }

    public bool IsMissing(string text, bool amongNumbers)
    {
        if (MissingMarks.Contains(text))
            return true;

        if (Rules.MatchesSpellings && DeclaredLevels?.Contains(text) == true)
            return false;

        if (Cells.IsMissing(text, amongNumbers) && !MissingMarks.Contains("not:" + text))
            return true;

        if (missingNumbers.Length == 0)
            return false;

        return Cells.Number(text, Mark) is { } number && missingNumbers.Contains(number);
    }

    /// <summary>NaN for a missing value, and null for a text that need not be a number.</summary>
    public double? NumberOf(string text)
    {
        if (IsMissing(text, amongNumbers: true))
            return double.NaN;
        if (!Rules.ReadsUnits)
            return Cells.Number(text, Mark);

        return QuantityOf(text) is { IsSurelyNumber: true } quantity ? quantity.Value : null;
    }

    public Quantity? QuantityOf(string text) => Quantity.Parse(text, Mark);

    public Timestamp? DateOf(string text, DateOrder order)
    {
        if (Rules.ReadsTimestamps)
            return Timestamp.Parse(text, order);

        return Cells.Date(text, order) is { } day ? new Timestamp(day) : null;
    }

    /// <summary>Converts each distinct text once.</summary>
    public double[] Map(Func<string, double> ofText, Func<double, double>? ofNumber = null)
    {
        double[] ofCode = [.. Texts.Select(ofText)];

        double[] values = GC.AllocateUninitializedArray<double>(blocks.Sum(block => block.Count));
        foreach ((int at, List<double> block) in blocks.Index())
            block.CopyTo(values, at * BlockLength);

        foreach (ref double value in values.AsSpan())
        {
            if (double.IsNaN(value))
                value = ofCode[Code(value)];
            else if (ofNumber is not null)
                value = ofNumber(value);
        }

        return values;
    }

    private static double TextCell(int code) => BitConverter.Int64BitsToDouble(TextTag | (uint)code);

    private static int Code(double cell) => (int)BitConverter.DoubleToInt64Bits(cell);

    private DecimalMark? OwnMark()
    {
        DecimalMark? shown = Cells.MarkShownBy(Texts);
        if (shown is not null || !Rules.ReadsUnits)
            return shown;

        string[] marked = [.. Texts.Where(text => text.AsSpan().ContainsAny('.', ',')).Take(TextsKeptAsWritten)];
        return marked.Any(Quantity.HasIndianGrouping)
            ? DecimalMark.Point
            : Cells.MarkShownBy(marked.Select(Quantity.DigitsOf));
    }

    private void AddNumber(double number)
    {
        Append(number);
        BareNumbers++;
    }

    private void AddText(ReadOnlySpan<char> text)
    {
        if (!codes.TryGetValue(text, out int code))
            code = AddDistinctText(text.ToString());

        Counts[code]++;
        Append(TextCell(code));
    }

    private int AddDistinctText(string text)
    {
        int code = Texts.Count;
        codes.Dictionary[text] = code;
        Texts.Add(text);
        Counts.Add(0);
        return code;
    }

    private void Append(double cell)
    {
        if (blocks[^1].Count == BlockLength)
            blocks.Add(new List<double>(BlockLength));

        blocks[^1].Add(cell);
    }
}
