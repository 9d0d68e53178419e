namespace EvoExperts;

/// <summary><see cref="Math.Exp"/> and <see cref="Math.Log(double)"/> differ in the last bit between platforms; these do not.</summary>
internal static class PortableMath
{
    private const double Ln2 = 0.6931471805599453;

    public static double Exp(double x)
    {
        double twos = Math.Round(x / Ln2), rest = x - (twos * Ln2), sum = 1;
        for (int term = 14; term > 0; term--)
            sum = 1 + (sum * rest / term);
        return Math.ScaleB(sum, (int)twos);
    }

    public static double Log(double x)
    {
        int twos = Math.ILogB(x * 1.4142135623730951);
        double mantissa = Math.ScaleB(x, -twos), ratio = (mantissa - 1) / (mantissa + 1), sum = 0;
        for (int term = 19; term > 0; term -= 2)
            sum = (1.0 / term) + (sum * ratio * ratio);
        return (twos * Ln2) + (2 * ratio * sum);
    }
}
