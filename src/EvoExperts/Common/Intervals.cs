using MathNet.Numerics.Distributions;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>Two-sided 95% confidence intervals.</summary>
internal static class Intervals
{
    public const double LowerQuantile = 0.025;
    public const double UpperQuantile = 0.975;

    /// <summary>How many standard errors such an interval reaches to either side.</summary>
    public static double StudentQuantile(double freedom) =>
        StudentT.InvCDF(location: 0, scale: 1, freedom, UpperQuantile);

    public static (double Low, double High) Around(double centre, double variance, double freedom)
    {
        double reach = variance > 0 ? StudentQuantile(freedom) * Math.Sqrt(variance) : 0;
        return (centre - reach, centre + reach);
    }

    /// <summary>To follow a figure, such as " (1.2 to 1.5)"; empty if there is none.</summary>
    public static string Describe((double Low, double High)? interval, Func<double, string>? spell = null)
    {
        spell ??= bound => Words.Number(bound);
        return interval is (var low, var high) ? $" ({spell(low)} to {spell(high)})" : "";
    }

    public static JArray? ToJson((double Low, double High)? interval) =>
        interval is (var low, var high) ? [low, high] : null;
}
