using EvoExperts.Models;
using MathNet.Numerics.Statistics;

namespace EvoExperts;

/// <summary>Runs that differ in their seeds alone.</summary>
public sealed class RunGroup
{
    internal RunGroup(string name, ComparedRun[] runs, Func<ComparedRun, Scores> metricOf, RunGroup? first)
    {
        Name = name;
        Runs = runs;
        Metrics = [.. runs.Select(metricOf)];
        Scores = [.. Metrics.Select(metric => metric.Value)];
        Mean = Scores.Mean();
        Interval = runs.Length > 1 ? Intervals.Around(Mean, VarianceOfMean, runs.Length - 1) : null;
        if (Metrics[0].Measure is Measure.Rmse or Measure.LogLoss && Interval is (< 0, var most))
            Interval = (0, most);
        if (first is null || first.Runs[0].Question != runs[0].Question)
            return;

        Difference = Mean - first.Mean;
        if (Interval is not null && first.Interval is not null)
            DifferenceInterval = Intervals.Around(
                Difference.Value,
                VarianceOfMean + first.VarianceOfMean,
                FreedomAgainst(first)
            );
    }

    /// <summary>The settings that not all the runs have.</summary>
    public string Name { get; }

    /// <summary>The <see cref="Metric.Value"/> of each run.</summary>
    public IReadOnlyList<double> Scores { get; }

    /// <summary>Of those.</summary>
    public double Mean { get; }

    /// <summary>The 95% interval of that mean over seeds; null for one run.</summary>
    public (double Low, double High)? Interval { get; }

    /// <summary>Its mean less the first group's; null for that group, and where they learn different things.</summary>
    public double? Difference { get; }

    /// <summary>The 95% interval of that difference, by Welch's method; null unless both groups have repeats.</summary>
    public (double Low, double High)? DifferenceInterval { get; }

    internal ComparedRun[] Runs { get; }

    internal Scores[] Metrics { get; }

    /// <summary>The runs' folders, in the order of the scores.</summary>
    public IReadOnlyList<string> Folders => [.. Runs.Select(run => run.Folder)];

    /// <summary>The <see cref="Metric.Name"/> of the scores.</summary>
    public string MetricName => ScoresJson.KeyOf(Metrics[0].Measure);

    /// <summary>Against the first group: "better", "worse", "no clear difference" or "needs repeats".</summary>
    public string? Verdict
    {
        get
        {
            if (Difference is null)
                return null;
            if (DifferenceInterval is not (var low, var high))
                return "needs repeats";
            if (low <= 0 && high >= 0)
                return "no clear difference";

            bool higherIsBetter = Metrics[0].Measure == Measure.MeanReturn;
            return (Difference > 0) == higherIsBetter ? "better" : "worse";
        }
    }

    private double VarianceOfMean => Scores.Variance() / Scores.Count;

    private double FreedomAgainst(RunGroup other)
    {
        static double Part(RunGroup group) => group.VarianceOfMean * group.VarianceOfMean / (group.Scores.Count - 1);

        double sum = VarianceOfMean + other.VarianceOfMean;
        return sum * sum / (Part(this) + Part(other));
    }
}
