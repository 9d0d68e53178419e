using MathNet.Numerics.Statistics;

namespace EvoExperts.Models;

/// <summary>The main figure of some <see cref="Scores"/>. In camel case it is that figure's JSON key.</summary>
internal enum Measure
{
    /// <summary>No row had a target, or only an accuracy is known.</summary>
    None,
    Rmse,
    LogLoss,
    MeanReturn,

    /// <summary>Of a user's own fitness function.</summary>
    Score,
}

/// <summary>How good a model is, in the units of its problem.</summary>
/// <param name="Measure">What the value is.</param>
/// <param name="Value">Lower is better, but for a return.</param>
/// <param name="Count">Of the rows or episodes that were scored.</param>
internal sealed record Scores(Measure Measure, double Value, int Count)
{
    private const double PoorRecall = 0.25;

    public (double Low, double High)? Interval { get; init; }

    public double? Accuracy { get; init; }

    public (double Low, double High)? AccuracyInterval { get; init; }

    /// <summary>Empty unless there are several numeric targets.</summary>
    public (string Name, double Value)[] RmseByTarget { get; init; } = [];

    /// <summary>The area under the ROC curve.</summary>
    public double? Auc { get; init; }

    /// <summary>By class; null for numbers.</summary>
    public (string Name, double Value)[]? Recall { get; init; }

    public string MeasureName => Measure == Measure.Rmse ? "RMSE" : Words.Of(Measure).Replace('-', ' ');

    public static Scores OfReturns(double[] returns) =>
        OfReturns(returns.Average(), returns.Variance(), returns.Length);

    /// <summary>From the mean and the sample variance of so many returns.</summary>
    public static Scores OfReturns(double mean, double variance, int episodes) =>
        new(Measure.MeanReturn, mean, episodes)
        {
            Interval = episodes < 2 ? null : Intervals.Around(mean, variance / episodes, freedom: episodes - 1),
        };

    public override string ToString()
    {
        if (Measure == Measure.None)
            return Accuracy is null ? "no row has a target" : DescribeAccuracy();

        int digits = Measure == Measure.MeanReturn ? 4 : 3;
        string main =
            $"{MeasureName} {Words.Number(Value)}{Intervals.Describe(Interval, bound => Words.Number(bound, digits))}";
        return Accuracy is null ? main : $"{main}, {DescribeAccuracy()}";
    }

    /// <summary>Null unless there are several numeric targets.</summary>
    public string? DescribeTargets()
    {
        IEnumerable<string> each = RmseByTarget.Select(target =>
            $"{Words.QuoteWhole(target.Name)} {Words.Number(target.Value)}"
        );
        return RmseByTarget is []
            ? null
            : $"RMSE by target {Words.List(each)}. The one figure is the root of their mean square.";
    }

    /// <summary>What accuracy hides where a class is rare; null for numbers.</summary>
    public string? DescribeClasses()
    {
        if (Recall is null)
            return null;

        // The worst come first, since a long list is cut short.
        var worstFirst = Recall.OrderBy(recall => recall.Value);
        string each = Words.List(
            worstFirst.Select(recall => $"{Words.QuoteWhole(recall.Name)} {Words.Percent(recall.Value)}")
        );
        string auc = Auc is { } area ? $"ROC AUC {Words.Number(area, digits: 3)}; " : "";
        bool missesAClass = Recall.Any(recall => recall.Value < PoorRecall);
        string advice = missesAClass ? " To find more of a rare class, put a lower threshold on its probability." : "";
        return $"{auc}recall {each}.{advice}";
    }

    private string DescribeAccuracy() =>
        $"accuracy {Words.Percent(Accuracy!.Value)}{Intervals.Describe(AccuracyInterval, Words.Percent)}";
}
