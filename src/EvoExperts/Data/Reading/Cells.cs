using System.Globalization;
using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>What the text of one cell means.</summary>
internal static partial class Cells
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly HashSet<string> AlwaysMissing = new(["", "?", "NA", "N/A", "#N/A", "<NA>", "NaN", "null", "\\N"], StringComparer.OrdinalIgnoreCase);
    private static readonly HashSet<string> MissingAmongNumbers = new(
        ["none", "nil", "missing", "n.a.", "NaT", "-", "--", "\u2013", "\u2014", ".", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NULL!", "inf", "-inf", "+inf", "infinity", "-infinity"],
        StringComparer.OrdinalIgnoreCase);

    private static readonly string[] Times = ["", " H:mm", " H:mm:ss.FFFFFFFK", "'T'H:mmK", "'T'H:mm:ss.FFFFFFFK", " h:mm tt", " h:mm:ss tt"];
    private static readonly string[] PlainDates = WithTimes("yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "d.M.yyyy", "d MMM yyyy", "d MMMM yyyy", "d-MMM-yyyy", "d-MMM-yy", "MMM d, yyyy", "MMMM d, yyyy");
    private static readonly string[] DayFirst = [.. PlainDates, .. WithTimes("d/M/yyyy", "d-M-yyyy", "d/M/yy", "d.M.yy"), "yyyy-MM"];
    private static readonly string[] MonthFirst = [.. PlainDates, .. WithTimes("M/d/yyyy", "M-d-yyyy", "M/d/yy"), "yyyy-MM"];

    /// <summary>Words like "none" can be real categories, so they count only among numbers.</summary>
    public static bool IsMissing(string text, bool amongNumbers) => (AlwaysMissing.Contains(text) && (amongNumbers || text is not ("Na" or "Nan"))) || (amongNumbers && MissingAmongNumbers.Contains(text));

    /// <summary>The quick path: a finite number with no grouping or symbol.</summary>
    public static bool TryPlainNumber(ReadOnlySpan<char> text, DecimalMark mark, out double number) =>
        csFastFloat.FastDoubleParser.TryParseDouble(text, out int used, out number, NumberStyles.Float, mark == DecimalMark.Comma ? ',' : '.')
        && used == text.Length && char.IsAsciiDigit(text[^1]) && double.IsFinite(number);

    /// <summary>A number that shows its own decimal mark is read by it; <paramref name="mark"/> settles the likes of 1,234.</summary>
    public static double? Number(string text, DecimalMark mark)
    {
        if (text.Length is 0 or > 400)
            return null;
        if (TryPlainNumber(text, mark, out double plain))
            return plain;
        string bare = Bare(text);
        foreach (bool comma in new[] { mark == DecimalMark.Comma, mark != DecimalMark.Comma })
        {
            if (!(comma ? CommaNumber() : PointNumber()).IsMatch(bare))
                continue;
            string digits = string.Concat(bare.Where(letter => letter != (comma ? '.' : ',') && letter != '\'' && !char.IsWhiteSpace(letter))).Replace(',', '.');
            if (double.TryParse(digits, NumberStyles.Float, Invariant, out double number) && double.IsFinite(number))
                return text.EndsWith('%') ? number / 100 : number;
        }

        return null;
    }

    public static bool IsNumber(string text) => Number(text, DecimalMark.Point) is not null;

    /// <summary>The mark under which more of the texts are numbers, if there is one.</summary>
    public static DecimalMark? MarkShownBy(IEnumerable<string> texts) =>
        texts.Where(text => text.Length <= 400 && text.AsSpan().ContainsAny('.', ',')).Select(Bare).Sum(bare => (CommaNumber().IsMatch(bare) ? 1 : 0) - (PointNumber().IsMatch(bare) ? 1 : 0)) switch
        {
            > 0 => DecimalMark.Comma,
            < 0 => DecimalMark.Point,
            _ => null,
        };

    /// <summary>Days since 1970, with the time of day as the fraction.</summary>
    public static double? Date(string text, DateOrder order)
    {
        if (text.Length is < 4 or > 40 || !text.AsSpan().ContainsAnyInRange('0', '9'))
            return null;
        const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (DateTime.TryParseExact(text, order == DateOrder.Dmy ? DayFirst : MonthFirst, Invariant, Styles, out DateTime date))
            return (date - DateTime.UnixEpoch).TotalDays;
        return TimeOnly.TryParseExact(text, ["H:mm", "H:mm:ss", "h:mm tt"], Invariant, DateTimeStyles.None, out TimeOnly time) ? time.ToTimeSpan().TotalDays : null;
    }

    public static bool IsDate(string text) => (Date(text, DateOrder.Dmy) ?? Date(text, DateOrder.Mdy)) is not null;

    // Without its symbols, and with an accountant's minus put in front.
    private static string Bare(string text)
    {
        static string Trimmed(string part) => part.Trim('$', '€', '£', '¥', '%', ' ');
        text = Trimmed(Words.Composed(text, System.Text.NormalizationForm.FormKC).Replace('\u2212', '-'));
        return text switch { ['(', .. var inside, ')'] => "-" + Trimmed(inside), [.. var before, '-'] => "-" + Trimmed(before), ['-', .. var after] => "-" + Trimmed(after), _ => text };
    }

    private static string[] WithTimes(params string[] days) => [.. days.SelectMany(day => Times.Select(time => day + time))];

    [GeneratedRegex(@"^[+-]?(([0-9]+|[1-9][0-9]{0,2}([,'\s][0-9]{3})+)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?$")]
    private static partial Regex PointNumber();

    [GeneratedRegex(@"^[+-]?(([0-9]+|[1-9][0-9]{0,2}([.'\s][0-9]{3})+)(,[0-9]+)?|,[0-9]+)([eE][+-]?[0-9]+)?$")]
    private static partial Regex CommaNumber();
}
