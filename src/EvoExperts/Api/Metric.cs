using EvoExperts.Models;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>How good a model is, in the units of its problem.</summary>
public sealed class Metric
{
    private readonly string text;

    private Metric(JToken card, string name)
    {
        Name = name;
        Value = Scorecard.FigureOf(card);
        Interval = card["interval"] is JArray { Count: 2 } ends ? ((double)ends[0], (double)ends[1]) : null;
        Accuracy = (double?)card["accuracy"];
        text = Scorecard.Describe(card);
    }

    /// <summary>"rmse", "logLoss", "meanReturn", or "score" for a fitness of your own. Only a return is better if higher.</summary>
    public string Name { get; }

    /// <summary>The figure of that name.</summary>
    public double Value { get; }

    /// <summary>Its 95% interval, where one is known.</summary>
    public (double Low, double High)? Interval { get; }

    /// <summary>The share of classes that are right; null for numbers.</summary>
    public double? Accuracy { get; }

    /// <summary>All of these in a phrase.</summary>
    public override string ToString() => text;

    internal static Metric? Of(JToken? card) =>
        card is JObject && Scorecard.FigureNameOf(card) is { } name ? new Metric(card, name) : null;
}
