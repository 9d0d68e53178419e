using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>What a readable model's run has measured of it, and its genome cannot tell.</summary>
/// <param name="Shares">Of the training rows, for each expert in the order of their names.</param>
/// <param name="Estimate">On held-out rows, or on fresh episodes.</param>
/// <param name="Stability">Of its regimes, if that was measured.</param>
internal sealed record RuleFacts(double[] Shares, Scores Estimate, double? Stability)
{
    public static RuleFacts Read(JsonField json, int experts)
    {
        double[] shares = [.. json["shares"].Items().Select(share => share.Number(0, 1))];
        if (shares.Length != experts)
            throw json["shares"].Error("it needs a number for each expert.");

        return new RuleFacts(
            shares,
            ScoresJson.ReadChecked(json["estimate"]),
            json.Optional("stability")?.Number(0, 1)
        );
    }

    public JObject Write() =>
        new()
        {
            ["shares"] = new JArray(Shares),
            ["estimate"] = Estimate.ToJson(),
            ["stability"] = Stability,
        };
}
