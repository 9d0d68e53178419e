using EvoExperts.Data;
using MathNet.Numerics.Statistics;

namespace EvoExperts.Models;

/// <summary>Scores with their 95% intervals.</summary>
internal static class ScoreIntervals
{
    /// <summary>Neighbours in a sequence are alike, so its variance is taken between this many stretches.</summary>
    public const int Stretches = 10;

    /// <summary>For the rows that these were drawn from. A few rows get none.</summary>
    public static Scores OfRows(Schema schema, RawTable rows, double[][] answers, bool isSequence)
    {
        double[][] measures = [.. Scorecard.Measures(schema, rows, answers)];
        if (measures.Length < Stretches)
            return Scorecard.Of(schema, rows, answers);

        (double, double) MeanOf(int measure)
        {
            double[] values = Array.ConvertAll(measures, row => row[measure]);
            return (
                values.Sum() / values.Length,
                isSequence ? VarianceOfSequenceMean(values) : values.Variance() / values.Length
            );
        }

        return ClassScores.Add(
            Of(schema, measures.Length, isSequence ? Stretches : measures.Length, MeanOf),
            schema,
            rows,
            answers
        );
    }

    /// <param name="schema">Has the targets.</param>
    /// <param name="rows">How many were scored.</param>
    /// <param name="observations">How many independent ones the variances are from.</param>
    /// <param name="estimate">For each of <see cref="Scorecard.Measures"/>, its mean and the variance of that.</param>
    public static Scores Of(
        Schema schema,
        int rows,
        int observations,
        Func<int, (double Mean, double Variance)> estimate
    )
    {
        double quantile = Intervals.StudentQuantile(freedom: observations - 1);
        (double low, double high) = AroundLoss(estimate(Scorecard.Loss), quantile);
        return Scorecard.FromMeans(schema, rows, measure => estimate(measure).Mean) with
        {
            Interval = schema.Classifies ? (low, high) : (Math.Sqrt(low), Math.Sqrt(high)),
            AccuracyInterval = schema.Classifies ? AroundAccuracy(estimate(Scorecard.Wrong), quantile, rows) : null,
        };
    }

    public static double VarianceOfSequenceMean(double[] values)
    {
        IEnumerable<double[]> stretches = values.Chunk(values.Length / Stretches).Take(Stretches);
        return stretches.Select(stretch => stretch.Mean()).Variance() / Stretches;
    }

    // A loss has a long upper tail, so its interval is taken on the logarithm.
    private static (double, double) AroundLoss((double Mean, double Variance) loss, double quantile)
    {
        if (loss.Mean <= 0)
            return (0, 0);

        double factor = PortableMath.Exp(quantile * Math.Sqrt(loss.Variance) / loss.Mean);
        return (loss.Mean / factor, loss.Mean * factor);
    }

    // Wilson's interval, for as many plain rows as would give this variance. It keeps a width where no row was wrong.
    private static (double, double) AroundAccuracy((double Mean, double Variance) wrong, double quantile, int scored)
    {
        double right = Math.Clamp(1 - wrong.Mean, 0, 1);
        double spread = right * (1 - right);
        double rows = spread > 0 && wrong.Variance > 0 ? spread / wrong.Variance : scored;
        double pull = quantile * quantile / rows;

        double centre = (right + (pull / 2)) / (1 + pull);
        double reach = Math.Sqrt((pull * spread) + (pull * pull / 4)) / (1 + pull);
        return (Math.Max(0, centre - reach), Math.Min(1, centre + reach));
    }
}
