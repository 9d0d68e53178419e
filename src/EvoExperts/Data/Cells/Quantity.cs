using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>A number with its unit as written, such as 45 km, ₹4,25,000 or 12%. A percentage is held as a share.</summary>
internal readonly partial record struct Quantity(double Value, string Unit)
{
    public const string Percent = "%";

    private const int LongestText = 60;
    private const int LongestUnit = 14;

    private const string Currency =
        @"[A-Z]{0,3}\p{Sc}|USD|EUR|GBP|INR|JPY|CNY|CHF|AUD|CAD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR|Rs\.?|Rp\.?|RM|kr\.?|zł|Kč";

    // CR in capitals is an accountant's credit.
    private const string Multiplier = "(?!CR)(?i:(?<times>thousand|lakh|lac|million|crore|cr|billion)s?)(?!\\p{L})";
    private const string Measure =
        """(?!(st|nd|rd|th)$)((?i:sq|cu|fl|deg)\.? )?[\p{L}\p{Sc}°%‰"'][\p{L}\p{Sc}°/.^·]*([23]|100 ?km)?""";
    private const string Digits = @"[-+(]?[.,]?[0-9]([0-9.,'’ ]*[0-9])?\.?([eE][-+]?[0-9]+)?\)?";
    private const string NoCents = "(,|(?<=\\.))[-–—]{1,2}";
    private const string Pattern =
        $@"^(?<open>[-+(] ?)?(?<before>{Currency}|%)? ?(?<digits>{Digits})({NoCents})? ?({Multiplier} ?)?(?<after>{Measure})?"
        + "((?<close>[-)])|/-)?$";

    private static readonly Dictionary<string, double> Multipliers = new(StringComparer.OrdinalIgnoreCase)
    {
        [""] = 1,
        ["thousand"] = 1e3,
        ["lakh"] = 1e5,
        ["lac"] = 1e5,
        ["million"] = 1e6,
        ["crore"] = 1e7,
        ["cr"] = 1e7,
        ["billion"] = 1e9,
    };

    /// <summary>Whether nothing but a number is written like it. 12A and 4WD may well be names.</summary>
    public bool IsSurelyNumber => Unit is "" or Percent || IsCurrency().IsMatch(Unit);

    public static Quantity? Parse(string text, DecimalMark mark)
    {
        if (text.Length > 0 && Cells.TryPlainNumber(text, mark, out double plain))
            return new Quantity(plain, "");

        if (Split(text) is not { } parts)
            return Cells.Number(text, mark) is { } other ? new Quantity(other, "") : InSeveralUnits(text);

        string Part(string name) => parts.Groups[name].Value;
        string digits = Part("digits").Replace('’', '\'');
        if (IndianGrouping().IsMatch(digits))
        {
            digits = digits.Replace(",", "", StringComparison.Ordinal);
            mark = DecimalMark.Point;
        }

        string unit = Part("before") + Part("after");
        double? number = Cells.Number(Part("open").Trim() + digits + Part("close"), mark) * Multipliers[Part("times")];
        if (Part("before").Length > 0 && Conversions.Factor(Part("after"), "") is { } shorthand)
            (number, unit) = (number * shorthand, Part("before"));

        if (number is not { } value || !double.IsFinite(value) || unit.Length > LongestUnit)
            return null;

        return new Quantity(unit == Percent ? value / 100 : value, unit);
    }

    /// <summary>The text without its unit and sign.</summary>
    public static string DigitsOf(string text) => Split(text)?.Groups["digits"].Value ?? text;

    /// <summary>As in 4,25,000, where the commas can only group.</summary>
    public static bool HasIndianGrouping(string text) => text.Contains(',') && IndianGrouping().IsMatch(DigitsOf(text));

    /// <summary>As 2h 15m, 5'11" or the lap time 1:23.456 are.</summary>
    private static Quantity? InSeveralUnits(string text)
    {
        if (text.Length is 0 or > LongestText || !char.IsAsciiDigit(text[0]))
            return null;

        double NumberIn(Capture digits) => double.Parse(digits.Value, CultureInfo.InvariantCulture);
        if (LapTime().Match(text) is { Success: true } lap)
            return new Quantity((NumberIn(lap.Groups[1]) * TimeSpan.SecondsPerMinute) + NumberIn(lap.Groups[2]), "s");
        if (Terms().Match(text) is not { Success: true } terms)
            return null;

        string[] units = [.. terms.Groups["unit"].Captures.Select(unit => unit.Value)];
        double?[] sizes = [.. units.Select(unit => Conversions.Factor(unit, units[0]))];
        if (!sizes.Zip(sizes.Skip(1)).All(pair => pair.First > pair.Second))
            return null;

        IEnumerable<double> numbers = terms.Groups["number"].Captures.Select(NumberIn);
        return new Quantity(numbers.Zip(sizes, (number, size) => number * size!.Value).Sum(), units[0]);
    }

    private static Match? Split(string text)
    {
        if (text.Length > LongestText)
            return null;

        string plain = Words.Composed(text, NormalizationForm.FormKC).Replace(Cells.MinusSign, '-');
        return Parts().Match(plain) is { Success: true } match ? match : null;
    }

    [GeneratedRegex(Pattern, RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex Parts();

    [GeneratedRegex(@"^([0-9]{1,2}):([0-5][0-9]\.[0-9]+)$")]
    private static partial Regex LapTime();

    [GeneratedRegex("""^((?<number>[0-9]+(\.[0-9]+)?) ?(?<unit>[a-z]+|['"]) ?){2,4}$""")]
    private static partial Regex Terms();

    [GeneratedRegex($"^({Currency})$")]
    private static partial Regex IsCurrency();

    [GeneratedRegex(@"^[-+(]?[1-9][0-9]?(,[0-9]{2})+,[0-9]{3}(\.[0-9]+)?\)?$")]
    private static partial Regex IndianGrouping();
}
