namespace EvoExperts.Data;

/// <summary>
/// A column at eight bytes a cell. A cell is a number, or a NaN whose payload indexes the column's distinct texts.
/// The first texts are all kept as written, so a column with few values keeps their spelling.
/// </summary>
internal sealed class Column
{
    private const int TextsKeptAsWritten = 512;
    private const long TextTag = 0x7FF8_0000_0000_0000;
    private readonly List<double> cells = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> codes = new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
    private readonly DecimalMark mark;

    public Column(string name, bool isNamed, DecimalMark mark, string[] missingMarks) =>
        (Name, IsNamed, this.mark, MissingMarks) = (name, isNamed, mark, missingMarks);

    public string Name { get; }

    public bool IsNamed { get; }

    public string[] MissingMarks { get; }

    /// <summary>In order of first appearance.</summary>
    public List<string> Texts { get; } = [];

    /// <summary>How often each of <see cref="Texts"/> occurs.</summary>
    public List<int> Counts { get; } = [];

    /// <summary>The cells that are held as numbers and have no text.</summary>
    public int BareNumbers { get; private set; }

    public void Add(ReadOnlySpan<char> text)
    {
        if (Texts.Count >= TextsKeptAsWritten && text.Length > 0 && Cells.TryPlainNumber(text, mark, out double number) && !IsUsersMark(text))
        {
            cells.Add(number);
            BareNumbers++;
            return;
        }

        if (!codes.TryGetValue(text, out int code))
        {
            string kept = text.ToString();
            codes.Dictionary[kept] = code = Texts.Count;
            Texts.Add(kept);
            Counts.Add(0);
        }

        Counts[code]++;
        cells.Add(BitConverter.Int64BitsToDouble(TextTag | (uint)code));
    }

    public string TextAt(int row) => double.IsNaN(cells[row]) ? Texts[Code(cells[row])] : Words.Exact(cells[row]);

    public int FirstRowOf(string text) => cells.FindIndex(cell => double.IsNaN(cell) && Texts[Code(cell)] == text);

    public bool IsMissing(string text, bool amongNumbers) => Cells.IsMissing(text, amongNumbers) || IsUsersMark(text);

    public double? NumberOf(string text) => IsMissing(text, amongNumbers: true) ? double.NaN : Cells.Number(text, mark);

    /// <summary>Converts each distinct text once.</summary>
    public double[] Map(Func<string, double> ofText, Func<double, double>? ofNumber = null)
    {
        double[] ofCode = [.. Texts.Select(ofText)], values = [.. cells];
        foreach (ref double value in values.AsSpan())
            value = double.IsNaN(value) ? ofCode[Code(value)] : ofNumber is null ? value : ofNumber(value);
        return values;
    }

    private static int Code(double cell) => (int)BitConverter.DoubleToInt64Bits(cell);

    private bool IsUsersMark(ReadOnlySpan<char> text)
    {
        foreach (string missing in MissingMarks)
        {
            if (text.SequenceEqual(missing))
                return true;
        }

        return false;
    }
}
