using System.Globalization;
using MathNet.Numerics.Statistics;

namespace EvoExperts.Benchmarks;

internal static class MeanRatio
{
    /// <summary>The geometric mean of ratios, from their logarithms, with Student's 95% interval.</summary>
    public static string Describe(double[] logarithms, int decimals)
    {
        (double mean, double spread) = logarithms.MeanStandardDeviation();
        int degreesOfFreedom = Math.Max(1, logarithms.Length - 1);
        double reach = Intervals.StudentQuantile(degreesOfFreedom) * spread / Math.Sqrt(logarithms.Length);

        string Ratio(double logarithm) => Math.Exp(logarithm).ToString($"F{decimals}", CultureInfo.InvariantCulture);
        return $"{Ratio(mean)} ({Ratio(mean - reach)} to {Ratio(mean + reach)})";
    }
}
