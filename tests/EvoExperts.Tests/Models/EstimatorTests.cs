namespace EvoExperts.Tests;

public sealed class EstimatorTests
{
    private const int Rows = 500;
    private static readonly Problem Table = MadeUp.ProblemOf(
        MadeUp.Csv("x,y", Rows, 1, random => [random.NextNormal(), random.NextNormal()])
    );

    private static double Unit => Table.Encoder.TargetScales[0].Spread;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Interval_ManyDraws_HoldsTheScoreOnNewRows95TimesIn100(bool hasReference)
    {
        const int Draws = 400;
        var random = new SeededRandom(1);
        bool Holds()
        {
            // The reference shares most of the model's errors, as on a noisy table.
            double[] errors = [.. Enumerable.Range(0, Rows).Select(_ => random.NextNormal())];
            float[] reference = Off(place => errors[place] + (0.3 * random.NextNormal()));
            (double low, double high) = new Estimator(Table, hasReference ? reference : null)
                .Of(Off(place => errors[place]))
                .Interval!.Value;

            double onNewRows =
                Unit * Math.Sqrt(Enumerable.Range(0, Rows).Average(_ => Math.Pow(random.NextNormal(), 2)));
            return onNewRows >= low && onNewRows <= high;
        }

        Assert.InRange(Enumerable.Range(0, Draws).Count(_ => Holds()), 0.92 * Draws, 0.98 * Draws);
    }

    [Fact]
    public void Estimate_SearchRowsFittedPerfectly_IsNotFlattered()
    {
        float[] predictions = Off(place => Table.Scored.Holdout.Contains(place) ? 2 : 0);

        Scores scores = new Estimator(Table, Off(_ => 3)).Of(predictions);

        Assert.Equal(100, scores.Count);
        Assert.Equal(2 * Unit, scores.Value, 1e-4);
    }

    [Fact]
    public void Estimate_NoHoldoutRowWrong_StillHasRoomBelowFullAccuracy()
    {
        Problem classes = MadeUp.ProblemOf(Synthetic.Mixed(Rows, 1));

        (double low, double high) = new Estimator(classes, null).Of(classes.Scored.Truth).AccuracyInterval!.Value;

        Assert.InRange(low, 0.95, 0.97);
        Assert.Equal(1, high, 1e-9);
    }

    [Fact]
    public void Estimate_TooFewRowsForAHoldout_HasNoInterval()
    {
        Problem tiny = MadeUp.ProblemOf(Synthetic.Regression(30, 5, 1));

        Assert.Null(new Estimator(tiny, null).Of(tiny.Scored.Truth).Interval);
    }

    private static float[] Off(Func<int, double> error) =>
        [.. Table.Scored.Truth.Select((truth, place) => (float)(truth + error(place)))];
}
