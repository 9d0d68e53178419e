using EvoExperts.Models;

namespace EvoExperts;

/// <summary>How good a model is, in the units of its problem.</summary>
public sealed class Metric
{
    private readonly Scores scores;

    private Metric(Scores scores) => this.scores = scores;

    /// <summary>"rmse", "logLoss", "meanReturn", or "score" for a fitness of your own. Only a return is better if higher.</summary>
    public string Name => ScoresJson.KeyOf(scores.Measure);

    /// <summary>The figure of that name.</summary>
    public double Value => scores.Value;

    /// <summary>Its 95% interval, where one is known.</summary>
    public (double Low, double High)? Interval => scores.Interval;

    /// <summary>The share of classes that are right; null for numbers.</summary>
    public double? Accuracy => scores.Accuracy;

    /// <summary>All of these in a phrase.</summary>
    public override string ToString() => scores.ToString();

    internal static Metric? Of(Scores? scores) => scores is { Measure: not Measure.None } ? new Metric(scores) : null;
}
