using System.Globalization;

namespace EvoExperts.Readable;

/// <summary>Numbers with no needless digits.</summary>
internal static class Digits
{
    private const int MostDigits = 15;
    private const double SmallestSpelledOut = 1e-7;
    private const double LargestSpelledOut = 1e15;

    /// <summary>Rounds to the largest power of ten that is no more than <paramref name="step"/>.</summary>
    public static double Round(double value, double step) => RoundAt(value, PowerOf(step));

    public static double PowerOfTenBelow(double value) => Times(1, PowerOf(value));

    /// <summary>The value rounded ever more finely: to 0, to one digit, to two, and so on.</summary>
    public static IEnumerable<double> EverFiner(double value) =>
        Enumerable.Range(-1, MostDigits + 1).Select(digits => RoundAt(value, PowerOf(value) - digits));

    /// <summary>The value in the fewest digits that will do, or as it is.</summary>
    public static double Shortest(double value, Func<double, bool> willDo) =>
        EverFiner(value).Prepend(0).FirstOrDefault(willDo, value);

    /// <summary>
    /// The shortest text that reads back as the same number, without an exponent where that is short.
    /// </summary>
    public static string Text(double value)
    {
        // Adding 0 turns -0 into 0.
        string exact = Words.Exact(value + 0.0);
        if (Math.Abs(value) is < SmallestSpelledOut or >= LargestSpelledOut)
            return exact;

        decimal plain = decimal.Parse(exact, NumberStyles.Float, CultureInfo.InvariantCulture);
        return plain.ToString(CultureInfo.InvariantCulture);
    }

    // Through text, since logarithms and powers differ between platforms in the last bit.
    private static int PowerOf(double value)
    {
        string text = value.ToString("E14", CultureInfo.InvariantCulture);
        return int.Parse(text.AsSpan(text.IndexOf('E') + 1), CultureInfo.InvariantCulture);
    }

    private static double RoundAt(double value, int power)
    {
        double steps = Math.Round(value / Times(1, power));
        return double.IsFinite(steps) ? Times(steps, power) + 0.0 : value;
    }

    private static double Times(double whole, int power) =>
        double.Parse(string.Create(CultureInfo.InvariantCulture, $"{whole:F0}e{power}"), CultureInfo.InvariantCulture);
}
