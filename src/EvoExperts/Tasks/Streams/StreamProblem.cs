using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Rows in their order. Each is encoded from earlier rows alone, predicted, and only then learned.</summary>
internal sealed class StreamProblem : Problem
{
    private const int MostScoredRows = 100_000;

    private const long UsualSteps = 16_000;

    // Without lags, a model is often used where no targets come. A fast learner that keeps in its weights what it should
    // remember would fail there, so learning pauses now and then among the search rows.
    private const int RowsBetweenPauses = 700;
    private const int RowsOfAPause = 100;

    private readonly int[] order;

    // These rows are scored, but not learned.
    private readonly HashSet<int> untaught = [];

    // The rows after these are holdout.
    private readonly int searchRows;

    /// <summary>Advances <paramref name="encoder"/> over the whole table.</summary>
    public StreamProblem(RowEncoder encoder, RawTable table, Loss loss, int holdoutRows)
        : base(encoder, loss)
    {
        int width = encoder.SampleWidth;
        int firstScored = Math.Max(EncoderFitter.WarmUpRows(table.Rows), table.Rows - MostScoredRows);
        float[] samples = new float[table.Rows * width];
        List<Moments[]> units = [];
        HashSet<int> starts = [];
        foreach ((int row, double[] inputs, double[] targets) in table.EachRow())
        {
            if (encoder.Enter(table, row))
                starts.Add(row);

            encoder.EncodeInputs(inputs, samples.AsSpan(row * width));
            encoder.TryEncodeTargets(targets, samples.AsSpan((row * width) + InputCount));
            if (row >= firstScored)
                units.Add([.. Enumerable.Range(0, targets.Length).Select(encoder.UnitOf)]);
            if (!targets.Index().All(target => encoder.CanTeach(target.Index, target.Item)))
                untaught.Add(row);
            encoder.Advance(targets, rescale: true);
        }

        order = [.. Enumerable.Range(0, table.Rows)];
        int[] scored = order[firstScored..];
        searchRows = table.Rows - holdoutRows;
        if (encoder is { Followed: not null, Lags: 0 })
            untaught.UnionWith(order[..searchRows].Where(IsInAPause));

        Scored = new ScoredRows(samples, scored, table.Keeping(scored), encoder)
        {
            Units = at => units[at],
            Holdout = [.. Enumerable.Range(scored.Length - holdoutRows, holdoutRows)],
            IsSequence = true,
            Starts = starts,
            Untaught = untaught,
        };
        Strategy = StreamStrategy.For(
            table.Rows,
            scored.Length,
            encoder.Schema.Targets.Any(target => target.HasPeaks)
        ) with
        {
            HasMemory = encoder.Followed is not null,
            MaySwitch = encoder.Followed is not null,
        };
    }

    public override SearchStrategy Strategy { get; }

    public override ScoredRows Scored { get; }

    public override int RowCount => order.Length;

    public override string ErrorMeaning =>
        Encoder.Schema.Classifies
            ? "log loss of each row before it is learned"
            : $"squared error, as a share of the variance of {WhatIsPredicted}, of each row before it is learned";

    private string WhatIsPredicted =>
        Encoder.Followed?.Any(target => target.IsChange) == true ? "the target's change" : "the target";

    private int FirstScored => Scored.Rows[0];

    public override long FirstSteps => Math.Min(searchRows, UsualSteps);

    public override long MostSteps => searchRows;

    public override SampleFeed OpenFeed(long seed) => new RowFeed(Scored.Samples, order);

    /// <summary>With fewer steps than search rows, it learns the latest; earlier ones keep the prediction 0.</summary>
    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        int first = (int)Math.Max(0, searchRows - plan.Steps);
        int end = plan.PredictsHoldout ? RowCount : searchRows;
        int firstScored = FirstScored;
        using var network = new LaneNetwork(genome, Loss, plan.Seed, plan.VectorBits);
        float[] predictions = new float[Scored.Truth.Length];
        float[] single = RoomForSinglePredictions(plan);
        WeightAverage? average = plan.KeepsWeights ? new WeightAverage(end) : null;
        for (int row = first; row < end; row++)
        {
            plan.Stop.ThrowIfCancellationRequested();
            if (Scored.Starts.Contains(row))
                network.Forget();

            Batch sample = Batch.OfRows(Scored.Samples, order.AsSpan(row, 1));
            if (untaught.Contains(row))
                network.Predict(sample);
            else
                network.Learn(sample, genome.Learning.Rate);

            if (row >= firstScored)
                NotePredictions(network, row - firstScored, predictions, single);
            average?.Note(network, row);
        }

        int warmedUp = Math.Max(firstScored, first + EncoderFitter.WarmUpRows(searchRows - first));
        long work = network.StepsLearned * Workload.PerStep(genome);
        return new Fit(LossBetween(predictions, warmedUp, searchRows), work)
        {
            Predictions = predictions,
            SinglePredictions = single,
            Curve = plan.DrawsCurve ? CurveFrom(predictions, warmedUp) : [],
            Learner = average?.Apply(Learner.Of(network, plan.Seed)),
        };
    }

    private static bool IsInAPause(int row) => row % (RowsBetweenPauses + RowsOfAPause) >= RowsBetweenPauses;

    private List<CurvePoint> CurveFrom(float[] predictions, int firstRow)
    {
        List<CurvePoint> curve = [];
        long start = firstRow;
        for (int window = 0; window < Windows; window++)
        {
            long end = firstRow + WindowEnd(searchRows - firstRow, window);
            if (end > start)
                curve.Add(new CurvePoint(end, LossBetween(predictions, start, end)));
            start = end;
        }

        return curve;
    }

    private double LossBetween(float[] predictions, long firstRow, long endRow)
    {
        int start = (int)((firstRow - FirstScored) * OutputCount);
        int end = (int)((endRow - FirstScored) * OutputCount);
        return Loss.Mean(predictions.AsSpan(start..end), Scored.Truth.AsSpan(start..end), OutputCount);
    }
}
