using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>A policy's mean return, with a 95% interval.</summary>
internal static class ReturnCard
{
    private const double UpperQuantile = 0.975;

    public static JObject Of(double[] returns)
    {
        double mean = returns.Average();
        var card = new JObject { ["episodes"] = returns.Length, ["meanReturn"] = mean };
        if (returns.Length == 1)
            return card;

        double quantile = StudentT.InvCDF(location: 0, scale: 1, freedom: returns.Length - 1, UpperQuantile);
        double reach = quantile * Math.Sqrt(returns.Variance() / returns.Length);
        card["interval"] = new JArray(mean - reach, mean + reach);
        return card;
    }
}
