using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A table, scored by cross-validation: each lane holds out one fold.</summary>
internal sealed class TableProblem : Problem
{
    private const int EarlyWindow = (Windows / 4) - 1;
    private readonly int[] ranked;
    private Folds? lastFolds;

    public TableProblem(RowEncoder encoder, RawTable table, Loss loss)
        : base(encoder, loss)
    {
        int width = encoder.SampleWidth;
        float[] samples = new float[table.Rows * width];
        double[] inputs = new double[table.Inputs.Length], targets = new double[table.Targets.Length];
        for (int row = 0; row < table.Rows; row++)
        {
            table.CopyRow(row, inputs, targets);
            encoder.EncodeInputs(inputs, samples.AsSpan(row * width));
            encoder.TryEncodeTargets(targets, samples.AsSpan((row * width) + InputCount));
        }

        (double Target, int Row)[] byTarget = [.. table.Targets[0].Select((target, row) => (target, row))];
        Array.Sort(byTarget);
        ranked = Array.ConvertAll(byTarget, entry => entry.Row);
        int[] scored = ScoredRows.Spread(0, table.Rows);
        Scored = new ScoredRows(samples, scored, table.Keeping(scored), encoder);
    }

    public override ScoredRows Scored { get; }

    public override string ErrorMeaning => Encoder.Schema.Classifies ? "cross-validated log loss" : "cross-validated squared error, as a share of the target's variance";

    // More time buys both longer and more trainings; more rows need longer ones.
    public override long DefaultSteps(TimeSpan time)
    {
        double steps = 20_000 * Math.Sqrt(time.TotalMinutes) * Math.Sqrt(Math.Min(ranked.Length, 16_000) / 1000.0);
        return (long)Math.Clamp(steps, 1000, Math.Max(2000, 150.0 * ranked.Length)) / Windows * Windows;
    }

    public override SampleFeed OpenFeed(long seed) => new RowFeed(Scored.Samples, new Folds(ranked, 1, seed).Order);

    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        Folds folds = FoldsFor(plan);
        var feed = new RowFeed(Scored.Samples, folds.Order, plan.Stage == Stage.AllRows ? null : folds.Masks);
        using var network = new LaneNetwork(genome, Loss, plan.Seed, plan.VectorBits);
        long Work() => (network.StepsLearned + (Scored.Rows.Length / 2)) * LaneNetwork.WorkPerStep(genome);
        List<CurvePoint> curve = [];
        double early = 0;
        for (int window = 0; window < Windows; window++)
        {
            feed.Anneal(network, WindowEnd(plan.Steps, window), plan);
            if (plan.DrawsCurve)
                curve.Add(new CurvePoint(network.StepsLearned, MeanLoss(PredictHeldOut(network, folds, Scored.Rows.Length))));
            if (window != EarlyWindow || plan.Stage != Stage.Search)
                continue;
            int rows = (int)Math.Min(Scored.Rows.Length, (plan.Steps / 16) + 100);
            early = Loss.Mean(PredictHeldOut(network, folds, rows), Spaced(rows).SelectMany(at => Scored.Truth.AsSpan(at * OutputCount, OutputCount).ToArray()).ToArray(), OutputCount);
            if (!(early <= plan.DropAbove))
                return new Fit(early, Work()) { EarlyError = early, Dropped = double.IsFinite(early) };
        }

        float[] predictions = PredictHeldOut(network, folds, Scored.Rows.Length);
        return new Fit(MeanLoss(predictions), Work()) { EarlyError = early, Predictions = predictions, Curve = curve, Learner = plan.KeepsWeights ? Learner.Of(network, plan.Seed) : null };
    }

    // Two nets for each row halve the luck in a small table's fitness, and reward what averaging will reward.
    private Folds FoldsFor(TrainingPlan plan)
    {
        if (lastFolds is { } known && known.Seed == plan.SearchSeed)
            return known;
        return lastFolds = new Folds(ranked, ranked.Length <= 20_000 ? 2 : 1, plan.SearchSeed);
    }

    private int[] Spaced(int count) => ScoredRows.Spread(0, Scored.Rows.Length, count);

    private float[] PredictHeldOut(LaneNetwork network, Folds folds, int count)
    {
        float[] predictions = new float[count * OutputCount];
        int next = 0;
        foreach (int at in Spaced(count))
        {
            network.Predict(Batch.OfRows(Scored.Samples, Scored.Rows.AsSpan(at, 1)));
            (int first, int second) = (folds.LaneHolding(Scored.Rows[at], 0), folds.LaneHolding(Scored.Rows[at], folds.Repeats - 1));
            for (int output = 0; output < OutputCount; output++)
                predictions[next++] = (network.Prediction(output, first) + network.Prediction(output, second)) / 2;
        }

        return predictions;
    }
}
