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
    private DecimalMark? mark;

    public Column(string name, bool isNamed, DecimalMark fileMark, ReadOptions options)
    {
        Name = name;
        IsNamed = isNamed;
        FileMark = fileMark;
        MissingMarks = options.Missing;

        mark = options.Decimal;
        codes = new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
        missingNumbers = [.. MissingMarks.Select(text => Cells.Number(text, DecimalMark.Point)).OfType<double>()];
    }

    public DecimalMark FileMark { get; }

    public string Name { get; }

    public bool IsNamed { get; }

    public string[] MissingMarks { get; }

    /// <summary>In order of first appearance.</summary>
    public List<string> Texts { get; } = [];

    /// <summary>How often each of <see cref="Texts"/> occurs.</summary>
    public List<int> Counts { get; } = [];

    /// <summary>The cells that are held as numbers and have no text.</summary>
    public int BareNumbers { get; private set; }

    // The user's, else the column's own, else the file's.
    // It is first asked for when the texts kept as written are all there.
    private DecimalMark Mark => mark ??= Cells.MarkShownBy(Texts) ?? FileMark;

    public void Add(ReadOnlySpan<char> text)
    {
        bool mayBeBare = Texts.Count >= TextsKeptAsWritten && text.Length > 0;
        if (mayBeBare && Cells.TryPlainNumber(text, Mark, out double number) && !missingNumbers.Contains(number))
        {
            Append(number);
            BareNumbers++;
            return;
        }

        // An accent can be stored in two ways, and both must be one category.
        if (!System.Text.Ascii.IsValid(text))
            text = Words.Composed(text.ToString());

        if (!codes.TryGetValue(text, out int code))
            code = AddDistinctText(text.ToString());

        Counts[code]++;
        Append(TextCell(code));
    }

    public string TextAt(int row)
    {
        double cell = blocks[row / BlockLength][row % BlockLength];
        return double.IsNaN(cell) ? Texts[Code(cell)] : Words.Exact(cell);
    }

    public int FirstRowOf(string text)
    {
        double[] matches = Map(ofText: own => own == text ? 1 : 0, ofNumber: _ => 0);
        return Array.IndexOf(matches, 1);
    }

    public bool IsMissing(string text, bool amongNumbers)
    {
        if (MissingMarks.Contains(text))
            return true;

        if (Cells.IsMissing(text, amongNumbers) && !MissingMarks.Contains("not:" + text))
            return true;

        if (missingNumbers.Length == 0)
            return false;

        return Cells.Number(text, Mark) is { } number && missingNumbers.Contains(number);
    }

    public double? NumberOf(string text) => IsMissing(text, amongNumbers: true) ? double.NaN : Cells.Number(text, Mark);

    /// <summary>Converts each distinct text once.</summary>
    public double[] Map(Func<string, double> ofText, Func<double, double>? ofNumber = null)
    {
        double[] ofCode = [.. Texts.Select(ofText)];

        double[] values = new double[blocks.Sum(block => block.Count)];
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
