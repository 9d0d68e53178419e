using EvoExperts.Data;
using EvoExperts.Tasks;
using MathNet.Numerics.Statistics;

namespace EvoExperts.Models;

/// <summary>
/// What a model will score on new rows, judged by the holdout ones. Whether those happen to be easy or hard shows in a
/// reference that no search chose, and that therefore counts on all rows; the estimate is corrected by it.
/// </summary>
/// <param name="problem">What is learned.</param>
/// <param name="reference">Held-out predictions of such a model for all scored rows, if there is one.</param>
internal sealed class Estimator(Problem problem, float[]? reference)
{
    // The earlier rows of a sequence say nothing of how hard its last ones are.
    private readonly double[][]? referenceMeasures =
        reference is null || problem.Scored.IsSequence ? null : MeasuresOf(problem, reference);

    private Schema Schema => problem.Encoder.FileSchema;

    private int[] Holdout => problem.Scored.Holdout;

    private int Observations =>
        problem.Scored.IsSequence ? ScoreIntervals.Stretches : Math.Max(2, Groups?.Length ?? Holdout.Length);

    /// <summary>For each group of holdout rows, their places among the holdout ones; null if there are no groups.</summary>
    private int[][]? Groups =>
        field ??= problem.Scored.Raw.Groups is { } groups
            ?
            [
                .. Enumerable
                    .Range(0, Holdout.Length)
                    .GroupBy(at => groups[Holdout[at]], (_, places) => places.ToArray()),
            ]
            : null;

    /// <summary>
    /// The scores of held-out predictions. Its intervals are for the score on as many new rows as were scored here.
    /// Without holdout rows it has none, and is simply that of all rows.
    /// </summary>
    public Scores Of(float[] predictions)
    {
        if (Holdout.Length == 0)
            return Scorecard.Of(problem, predictions);

        double[][] measures = MeasuresOf(problem, predictions);
        Scores scores = ScoreIntervals.Of(Schema, Holdout.Length, Observations, measure => Estimate(measures, measure));
        double[][] answers = [.. Holdout.Select(place => Scorecard.AnswersAt(problem, predictions, place))];
        return ClassScores.Add(scores, Schema, problem.Scored.Raw.Keeping(Holdout), answers);
    }

    private static double[][] MeasuresOf(Problem problem, float[] predictions) =>
        [
            .. Scorecard.Measures(
                problem.Encoder.Schema,
                problem.Scored.Raw.Observed,
                Scorecard.Answers(problem, predictions)
            ),
        ];

    private (double Mean, double Variance) Estimate(double[][] measures, int measure)
    {
        double[] own = [.. Holdout.Select(place => measures[place][measure])];
        if (problem.Scored.IsSequence)
            return (own.Mean(), 2 * ScoreIntervals.VarianceOfSequenceMean(own));

        // New rows bring luck of their own, on top of that in the estimate.
        int rows = measures.Length;
        double variance = VarianceOf(own);
        double ofNewRows = variance / rows;
        if (referenceMeasures is null)
            return (own.Mean(), (variance / own.Length) + ofNewRows);

        double[] paired = [.. Holdout.Select(place => referenceMeasures[place][measure])];
        double slope = Slope(own, paired);
        double correction = slope * (referenceMeasures.Average(row => row[measure]) - paired.Mean());
        double unexplained = VarianceOf([.. own.Zip(paired, (value, pair) => value - (slope * pair))]);
        double explained = Math.Max(0, variance - unexplained);
        return (own.Mean() + correction, (unexplained / own.Length) + (explained / rows) + ofNewRows);
    }

    // A group's rows share their luck, so it is the groups' sums that vary independently.
    private double VarianceOf(double[] values)
    {
        if (Groups is not { Length: > 1 } groups)
            return values.Variance();

        double mean = values.Mean();
        double squares = groups.Select(group => group.Sum(at => values[at] - mean)).Sum(sum => sum * sum);
        return squares / values.Length * groups.Length / (groups.Length - 1);
    }

    // The bound keeps a corrected mean from falling below 0.
    private static double Slope(double[] own, double[] paired) =>
        paired.Variance() > 0
            ? Math.Clamp(own.Covariance(paired) / paired.Variance(), 0, own.Mean() / paired.Mean())
            : 0;
}
