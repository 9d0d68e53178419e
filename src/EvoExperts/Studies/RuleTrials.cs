using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace EvoExperts.Studies;

/// <summary>The runs of one network under one rule, and their statistics.</summary>
internal sealed record RuleTrials(string Name, Trial[] Trials, bool HasExperts)
{
    public int Separated => HasExperts ? Trials.Count(trial => trial.IsSeparated) : 0;

    public double FinalError => Trials.Average(trial => trial.FinalError);

    public double? MedianFirstSeparated
    {
        get
        {
            double[] firsts =
            [
                .. Trials
                    .Where(trial => HasExperts && trial.IsSeparated)
                    .Select(trial => (double?)trial.FirstSeparated)
                    .OfType<double>(),
            ];
            return firsts.Length == 0 ? null : firsts.Median();
        }
    }

    /// <summary>The exact (Clopper-Pearson) 95% interval of the share that separates.</summary>
    public (double Low, double High) SeparatedInterval
    {
        get
        {
            int successes = Separated;
            int failures = Trials.Length - successes;
            double low = successes == 0 ? 0 : Beta.InvCDF(successes, failures + 1, Intervals.LowerQuantile);
            double high = failures == 0 ? 1 : Beta.InvCDF(successes + 1, failures, Intervals.UpperQuantile);
            return (low, high);
        }
    }

    /// <summary>Half the width of the 95% interval of <see cref="FinalError"/>.</summary>
    public double ErrorMargin => MarginOf(trial => trial.FinalError);

    /// <summary>Null where it was not measured.</summary>
    public double? Forgetting => Trials.Average(trial => trial.Forgetting);

    public double ForgettingMargin => MarginOf(trial => trial.Forgetting ?? 0);

    public double[] MeanCurve => MeanByWindow((trial, window) => trial.Errors[window]);

    /// <summary>The mean share of a subtask won by the expert that ends up copying, or by the other.</summary>
    public double[] MeanShare(int subtask, bool ofCopier)
    {
        return MeanByWindow(ShareIn);

        double ShareIn(Trial run, int window)
        {
            var trial = (TrialRecord)run;
            int expert = ofCopier ? trial.Copier : 1 - trial.Copier;
            return trial.Share(window, window + 1, subtask, expert);
        }
    }

    private double MarginOf(Func<Trial, double> measure)
    {
        if (Trials.Length < 2)
            return 0;

        double criticalValue = Intervals.StudentQuantile(freedom: Trials.Length - 1);
        return criticalValue * Trials.Select(measure).StandardDeviation() / Math.Sqrt(Trials.Length);
    }

    private double[] MeanByWindow(Func<Trial, int, double> measure) =>
        [.. Trials[0].Errors.Select((_, window) => Trials.Average(trial => measure(trial, window)))];
}
