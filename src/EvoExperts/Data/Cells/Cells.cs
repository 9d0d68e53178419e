using System.Globalization;
using System.Text.RegularExpressions;
using csFastFloat;

namespace EvoExperts.Data;

/// <summary>
/// The spellings that all <see cref="ReadingRules"/> read, and by which a file's layout is told. Stored runs depend on
/// them, so more spellings go into <see cref="Quantity"/> and <see cref="Timestamp"/>.
/// </summary>
internal static partial class Cells
{
    // Texts outside these lengths are not worth trying to parse.
    private const int LongestNumber = 400;
    private const int ShortestDate = 4;
    private const int LongestDate = 40;

    public const char MinusSign = '\u2212';

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private static readonly HashSet<string> AlwaysMissing = new(StringComparer.OrdinalIgnoreCase)
    {
        "",
        "?",
        "NA",
        "N/A",
        "#N/A",
        "<NA>",
        "NaN",
        "null",
        "\\N",
    };

    private static readonly HashSet<string> MissingAmongNumbers = new(StringComparer.OrdinalIgnoreCase)
    {
        "none",
        "nil",
        "missing",
        "n.a.",
        "NaT",
        "-",
        "--",
        "\u2013",
        "\u2014",
        ".",
        "#DIV/0!",
        "#VALUE!",
        "#NUM!",
        "#REF!",
        "#NULL!",
        "inf",
        "-inf",
        "+inf",
        "infinity",
        "-infinity",
    };

    private static readonly string[] TimesAlone = ["H:mm", "H:mm:ss", "h:mm tt"];

    private static readonly string[] Times =
    [
        "",
        " H:mm",
        " H:mm:ss.FFFFFFFK",
        "'T'H:mmK",
        "'T'H:mm:ss.FFFFFFFK",
        " h:mm tt",
        " h:mm:ss tt",
    ];

    private static readonly string[] PlainDays =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "d.M.yyyy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "d-MMM-yyyy",
        "d-MMM-yy",
        "MMM d, yyyy",
        "MMMM d, yyyy",
    ];

    private static readonly string[] DayFirst = WithTimes(DayFormats(DateOrder.Dmy));
    private static readonly string[] MonthFirst = WithTimes(DayFormats(DateOrder.Mdy));

    public static string[] DayFormats(DateOrder order) =>
        order == DateOrder.Dmy
            ? [.. PlainDays, "d/M/yyyy", "d-M-yyyy", "d/M/yy", "d.M.yy"]
            : [.. PlainDays, "M/d/yyyy", "M-d-yyyy", "M/d/yy"];

    /// <summary>All that <see cref="IsMissing"/> knows, in one of their letter cases.</summary>
    public static IEnumerable<string> MissingMarks => AlwaysMissing.Union(MissingAmongNumbers);

    /// <summary>Words like "none" can be real categories, so they count only among numbers.</summary>
    public static bool IsMissing(string text, bool amongNumbers)
    {
        if (amongNumbers)
            return AlwaysMissing.Contains(text) || MissingAmongNumbers.Contains(text);

        bool isSpelledLikeName = text is "Na" or "Nan";
        return AlwaysMissing.Contains(text) && !isSpelledLikeName;
    }

    /// <summary>The quick path: a finite number with no grouping or symbol.</summary>
    public static bool TryPlainNumber(ReadOnlySpan<char> text, DecimalMark mark, out double number)
    {
        char markLetter = mark == DecimalMark.Comma ? ',' : '.';
        if (!FastDoubleParser.TryParseDouble(text, out int used, out number, NumberStyles.Float, markLetter))
            return false;

        return used == text.Length && char.IsAsciiDigit(text[^1]) && double.IsFinite(number);
    }

    /// <summary>
    /// A number that shows its own decimal mark is read by it; <paramref name="mark"/> settles the likes of 1,234.
    /// </summary>
    public static double? Number(string text, DecimalMark mark)
    {
        if (text.Length is 0 or > LongestNumber)
            return null;

        if (TryPlainNumber(text, mark, out double plain))
            return plain;

        string bare = Bare(text);
        DecimalMark otherMark = mark == DecimalMark.Comma ? DecimalMark.Point : DecimalMark.Comma;
        double? number = GroupedNumber(bare, mark) ?? GroupedNumber(bare, otherMark);
        return text.EndsWith('%') ? number / 100 : number;
    }

    public static bool IsNumber(string text) => Number(text, DecimalMark.Point) is not null;

    /// <summary>The mark under which more of the texts are numbers, if there is one.</summary>
    public static DecimalMark? MarkShownBy(IEnumerable<string> texts)
    {
        int commaLead = 0;
        foreach (string text in texts)
        {
            if (text.Length > LongestNumber || !text.AsSpan().ContainsAny('.', ','))
                continue;

            string bare = Bare(text);
            if (CommaNumber().IsMatch(bare))
                commaLead++;

            if (PointNumber().IsMatch(bare))
                commaLead--;
        }

        return commaLead switch
        {
            > 0 => DecimalMark.Comma,
            < 0 => DecimalMark.Point,
            _ => null,
        };
    }

    /// <summary>Days since 1970, with the time of day as the fraction.</summary>
    public static double? Date(string text, DateOrder order)
    {
        if (text.Length is < ShortestDate or > LongestDate || !text.AsSpan().ContainsAnyInRange('0', '9'))
            return null;

        const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        string[] formats = order == DateOrder.Dmy ? DayFirst : MonthFirst;
        if (DateTime.TryParseExact(text, formats, Invariant, Styles, out DateTime date))
            return (date - DateTime.UnixEpoch).TotalDays;

        if (TimeOnly.TryParseExact(text, TimesAlone, Invariant, DateTimeStyles.None, out TimeOnly time))
            return time.ToTimeSpan().TotalDays;

        return null;
    }

    public static bool IsDate(string text) => (Date(text, DateOrder.Dmy) ?? Date(text, DateOrder.Mdy)) is not null;

    /// <summary>A number with this decimal mark, whose thousands may be grouped.</summary>
    private static double? GroupedNumber(string bare, DecimalMark mark)
    {
        Regex pattern = mark == DecimalMark.Comma ? CommaNumber() : PointNumber();
        if (!pattern.IsMatch(bare))
            return null;

        string digits = WithoutGrouping(bare, mark).Replace(',', '.');
        bool isNumber = double.TryParse(digits, NumberStyles.Float, Invariant, out double number);
        return isNumber && double.IsFinite(number) ? number : null;
    }

    private static string WithoutGrouping(string bare, DecimalMark mark)
    {
        char thousandsMark = mark == DecimalMark.Comma ? '.' : ',';
        bool Groups(char letter) => letter == thousandsMark || letter == '\'' || char.IsWhiteSpace(letter);

        return string.Concat(bare.Where(letter => !Groups(letter)));
    }

    // Without its symbols, and with an accountant's minus put in front.
    private static string Bare(string text)
    {
        string composed = Words.Composed(text, System.Text.NormalizationForm.FormKC);
        string trimmed = TrimSymbols(composed.Replace(MinusSign, '-'));
        return trimmed switch
        {
            ['(', .. var inside, ')'] => "-" + TrimSymbols(inside),
            [.. var before, '-'] => "-" + TrimSymbols(before),
            ['-', .. var after] => "-" + TrimSymbols(after),
            _ => trimmed,
        };
    }

    private static string TrimSymbols(string text) => text.Trim('$', '€', '£', '¥', '%', ' ');

    private static string[] WithTimes(string[] days) =>
        [.. days.SelectMany(day => Times.Select(time => day + time)), "yyyy-MM"];

    [GeneratedRegex(@"^[+-]?(([0-9]+|[1-9][0-9]{0,2}([,'\s][0-9]{3})+)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?$")]
    private static partial Regex PointNumber();

    [GeneratedRegex(@"^[+-]?(([0-9]+|[1-9][0-9]{0,2}([.'\s][0-9]{3})+)(,[0-9]+)?|,[0-9]+)([eE][+-]?[0-9]+)?$")]
    private static partial Regex CommaNumber();
}
