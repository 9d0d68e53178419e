namespace EvoExperts;

/// <summary>
/// <see cref="Math.Exp"/> and <see cref="Math.Log(double)"/> differ in the last bit between platforms; these do not.
/// </summary>
internal static class PortableMath
{
    private const double Ln2 = 0.6931471805599453;
    private const double Sqrt2 = 1.4142135623730951;

    // Where each series is cut off.
    private const int HighestExpPower = 14;
    private const int HighestLogPower = 19;

    public static double Exp(double x)
    {
        // Powers of two scale exactly, and leave a rest small enough for a short Taylor series.
        double twos = Math.Round(x / Ln2);
        double rest = x - (twos * Ln2);

        double sum = 1;
        for (int term = HighestExpPower; term > 0; term--)
            sum = 1 + (sum * rest / term);

        return Math.ScaleB(sum, (int)twos);
    }

    public static double Log(double x)
    {
        // The root of two centres the mantissa on 1, where the series converges fastest.
        int twos = Math.ILogB(x * Sqrt2);
        double mantissa = Math.ScaleB(x, -twos);

        // log(mantissa) = 2 (ratio + ratio^3 / 3 + ratio^5 / 5 + ...)
        double ratio = (mantissa - 1) / (mantissa + 1);
        double sum = 0;
        for (int term = HighestLogPower; term > 0; term -= 2)
            sum = (1.0 / term) + (sum * ratio * ratio);

        return (twos * Ln2) + (2 * ratio * sum);
    }
}
