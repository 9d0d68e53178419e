using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A stream that is forecast some rows ahead. Its examples are learned and cross-validated as a table's rows are.</summary>
internal sealed class ForecastProblem : TableProblem
{
    private ForecastProblem(RowEncoder encoder, ForecastExamples examples, Loss loss)
        : base(encoder, examples.Rows, loss, TableRows.With(examples.Holdout, examples.Rows.Rows))
    {
        encoder.Sequence = examples.LastSequence;
        encoder.LastTime = examples.LastTime;
        SequenceEnds = examples.Ends;
        DesignEffect = Math.Max(1, Scored.Raw.Targets.Average(DesignEffectOf));

        // Clipped errors would leave the peaks out of a mean.
        Strategy = encoder.FileSchema.HasPeaks
            ? base.Strategy with
            {
                Mutations = base.Strategy.Mutations with { UnusedGenes = ["errorClip"] },
            }
            : base.Strategy;
    }

    public override SearchStrategy Strategy { get; }

    public override IReadOnlyList<SequenceEnd> SequenceEnds { get; }

    /// <summary>Forecasts that overlap miss by the same events. Without this, a random walk would seem to follow rules.</summary>
    public override double DesignEffect { get; }

    public override string ErrorMeaning =>
        "cross-validated squared error of a forecast, in units of the target's usual change";

    /// <summary>Advances <paramref name="encoder"/> over the whole stream.</summary>
    public static ForecastProblem Of(RowEncoder encoder, RawTable stream, Loss loss) =>
        new(encoder, new ForecastExamples(encoder.Forecaster!, stream), loss);

    /// <summary>As it stands before the first row.</summary>
    public static RowEncoder EncoderFor(Schema schema, RawTable stream, int steps, int lags)
    {
        var traits = new StreamTraits(schema, stream);
        var horizon = new Horizon(schema, steps, Seasons.Of([.. traits.AllSeries]), lags)
        {
            Floors = EncoderFitter.FloorsOf(schema, stream),
            UsualLevels = traits.UsualLevels,
        };

        var examples = new ForecastExamples(new Forecaster(horizon), stream);
        int[] searchRows = [.. Enumerable.Range(0, examples.Rows.Rows - examples.Holdout.Length)];
        return EncoderFitter.ForForecasts(new Forecaster(horizon), examples.Rows, searchRows);
    }

    /// <summary>How much more the sums of the stretches vary than those of independent rows would.</summary>
    private double DesignEffectOf(double[] changes)
    {
        Moments all = Moments.Of(changes.At(Scored.SearchPlaces));
        var sums = Scored.SearchPlaces.GroupBy(
            place => Scored.Raw.Groups![place],
            (_, stretch) => stretch.Sum(place => changes[place] - all.Mean)
        );
        return all.Squares > 0 ? sums.Sum(sum => sum * sum) / all.Squares : 1;
    }
}
