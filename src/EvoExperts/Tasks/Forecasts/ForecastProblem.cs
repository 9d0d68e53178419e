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
}
