using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Rows in their order. Each is encoded from earlier rows alone, predicted, and only then learned.</summary>
internal sealed class StreamProblem : Problem
{
    private const int MostScoredRows = 100_000;
    private readonly int[] order;

    /// <summary>Advances <paramref name="encoder"/> over the whole table.</summary>
    public StreamProblem(RowEncoder encoder, RawTable table, Loss loss)
        : base(encoder, loss)
    {
        int width = encoder.SampleWidth, firstScored = Math.Max(EncoderFitter.WarmUpRows(table.Rows), table.Rows - MostScoredRows);
        float[] samples = new float[table.Rows * width];
        double[] inputs = new double[table.Inputs.Length], targets = new double[table.Targets.Length];
        List<Moments[]> units = [];
        for (int row = 0; row < table.Rows; row++)
        {
            table.CopyRow(row, inputs, targets);
            encoder.EncodeInputs(inputs, samples.AsSpan(row * width));
            encoder.TryEncodeTargets(targets, samples.AsSpan((row * width) + InputCount));
            if (row >= firstScored)
                units.Add([.. encoder.TargetScales]);
            encoder.Advance(targets, rescale: true);
        }

        order = [.. Enumerable.Range(0, table.Rows)];
        Scored = new ScoredRows(samples, order[firstScored..], table.Keeping(order[firstScored..]), encoder) { Units = at => units[at] };
    }

    public override ScoredRows Scored { get; }

    public override string ErrorMeaning => $"{(Encoder.Schema.Classifies ? "log loss" : "squared error, as a share of the target's variance,")} of each row before it is learned";

    public override long DefaultSteps(TimeSpan time) => (long)Math.Min(order.Length, Math.Max(5000, 50_000 * Math.Sqrt(time.TotalMinutes)));

    public override SampleFeed OpenFeed(long seed) => new RowFeed(Scored.Samples, order);

    /// <summary>With fewer steps than rows, it learns the latest rows; those before them keep the prediction 0.</summary>
    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        int first = (int)Math.Max(0, order.Length - plan.Steps), firstScored = Scored.Rows[0];
        using var network = new LaneNetwork(genome, Loss, plan.Seed, plan.VectorBits);
        float[] predictions = new float[Scored.Truth.Length];
        for (int row = first; row < order.Length; row++)
        {
            plan.Stop.ThrowIfCancellationRequested();
            network.Learn(Batch.OfRows(Scored.Samples, order.AsSpan(row, 1)), genome.Learning.Rate);
            if (row >= firstScored)
                network.MeanPrediction(predictions.AsSpan((row - firstScored) * OutputCount, OutputCount));
        }

        int start = Math.Max(firstScored, first + EncoderFitter.WarmUpRows(order.Length - first));
        double LossOf(long from, long to)
        {
            Range part = (int)((from - firstScored) * OutputCount)..(int)((to - firstScored) * OutputCount);
            return Loss.Mean(predictions.AsSpan(part), Scored.Truth.AsSpan(part), OutputCount);
        }

        long[] ends = [start, .. Enumerable.Range(0, plan.DrawsCurve ? Windows : 0).Select(window => start + WindowEnd(order.Length - start, window))];
        return new Fit(LossOf(start, order.Length), network.StepsLearned * LaneNetwork.WorkPerStep(genome))
        {
            Predictions = predictions,
            Curve = [.. ends.Zip(ends.Skip(1)).Where(part => part.Second > part.First).Select(part => new CurvePoint(part.Second, LossOf(part.First, part.Second)))],
            Learner = plan.KeepsWeights ? Learner.Of(network, plan.Seed) : null,
        };
    }
}
