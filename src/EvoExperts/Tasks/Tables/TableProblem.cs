using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A table, scored by cross-validation: each lane holds out one fold.</summary>
internal sealed class TableProblem : Problem
{
    private const int EarlyWindow = (Windows / 4) - 1;

    // The early error is taken on few rows, so that it costs little beside the training.
    private const int StepsPerEarlyRow = 16;
    private const int LeastEarlyRows = 100;

    // Two nets for each row halve the luck in a small table's fitness, and reward what averaging will reward.
    private const int MostRowsDealtTwice = 20_000;

    // A training's default length for one minute and a thousand rows, and the bounds on it.
    private const double UsualSteps = 20_000;
    private const double UsualRows = 1000;
    private const int MostRowsThatLengthen = 16_000;
    private const double MostEpochs = 150;
    private const double LeastSteps = 1000;

    private readonly int[] ranked;
    private Folds? lastFolds;

    public TableProblem(RowEncoder encoder, RawTable table, Loss loss)
        : base(encoder, loss)
    {
        float[] samples = ScoredRows.Encode(encoder, table);
        ranked = Folds.RankByTarget(table);
        int[] scored = ScoredRows.Spread(0, table.Rows);
        Scored = new ScoredRows(samples, scored, table.Keeping(scored), encoder);
    }

    public override Policy Policy => TablePolicy.Default;

    public override ScoredRows Scored { get; }

    public override int RowCount => ranked.Length;

    public override string ErrorMeaning =>
        Encoder.Schema.Classifies
            ? "cross-validated log loss"
            : "cross-validated squared error, as a share of the target's variance";

    // More time buys both longer and more trainings; more rows need longer ones.
    public override long DefaultSteps(TimeSpan time)
    {
        double forRows = Math.Sqrt(Math.Min(RowCount, MostRowsThatLengthen) / UsualRows);
        double wanted = UsualSteps * Math.Sqrt(time.TotalMinutes) * forRows;
        double most = Math.Max(2 * LeastSteps, MostEpochs * RowCount);
        long steps = (long)Math.Clamp(wanted, LeastSteps, most);
        return steps / Windows * Windows;
    }

    public override SampleFeed OpenFeed(long seed) => new RowFeed(Scored.Samples, new Folds(ranked, 1, seed).Order);

    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        Folds folds = FoldsFor(plan);
        LaneMasks? masks = plan.Stage == Stage.AllRows ? null : folds.Masks;
        var feed = new RowFeed(Scored.Samples, folds.Order, masks);
        using var network = new LaneNetwork(genome, Loss, plan.Seed, plan.VectorBits);

        List<CurvePoint> curve = [];
        double early = 0;
        for (int window = 0; window < Windows; window++)
        {
            feed.Anneal(network, WindowEnd(plan.Steps, window), plan);
            if (plan.DrawsCurve)
                curve.Add(new CurvePoint(network.StepsLearned, MeanLoss(PredictHeldOut(network, folds))));
            if (window != EarlyWindow || plan.Stage != Stage.Search)
                continue;

            early = EarlyError(network, folds, plan.Steps);
            bool keepsUp = early <= plan.DropAbove;
            if (!keepsUp)
                return new Fit(early, WorkOf(network)) { EarlyError = early, Dropped = double.IsFinite(early) };
        }

        float[] predictions = PredictHeldOut(network, folds);
        return new Fit(MeanLoss(predictions), WorkOf(network))
        {
            EarlyError = early,
            Predictions = predictions,
            Curve = curve,
            Learner = plan.KeepsWeights ? Learner.Of(network, plan.Seed) : null,
        };
    }

    // Predicting a row costs about half as much as learning it.
    private long WorkOf(LaneNetwork network) =>
        (network.StepsLearned + (Scored.Rows.Length / 2)) * LaneNetwork.WorkPerStep(network.Genome);

    private Folds FoldsFor(TrainingPlan plan)
    {
        if (lastFolds is { } known && known.Seed == plan.SearchSeed)
            return known;

        int repeats = RowCount <= MostRowsDealtTwice ? 2 : 1;
        var folds = new Folds(ranked, repeats, plan.SearchSeed);
        lastFolds = folds;
        return folds;
    }

    private double EarlyError(LaneNetwork network, Folds folds, long steps)
    {
        int count = (int)Math.Min(Scored.Rows.Length, (steps / StepsPerEarlyRow) + LeastEarlyRows);
        int[] chosen = ScoredRows.Spread(0, Scored.Rows.Length, count);
        float[] truth = [.. chosen.SelectMany(at => Scored.Truth.AsSpan(at * OutputCount, OutputCount).ToArray())];
        return Loss.Mean(PredictHeldOut(network, folds, chosen), truth, OutputCount);
    }

    private float[] PredictHeldOut(LaneNetwork network, Folds folds) =>
        PredictHeldOut(network, folds, [.. Enumerable.Range(0, Scored.Rows.Length)]);

    /// <summary>For each chosen scored row, the mean of the lanes that held it out.</summary>
    private float[] PredictHeldOut(LaneNetwork network, Folds folds, int[] chosen)
    {
        float[] predictions = new float[chosen.Length * OutputCount];
        int next = 0;
        foreach (int at in chosen)
        {
            network.Predict(Batch.OfRows(Scored.Samples, Scored.Rows.AsSpan(at, 1)));
            int first = folds.LaneHolding(Scored.Rows[at], 0);
            int second = folds.LaneHolding(Scored.Rows[at], folds.Repeats - 1);
            for (int output = 0; output < OutputCount; output++)
                predictions[next++] = (network.Prediction(output, first) + network.Prediction(output, second)) / 2;
        }

        return predictions;
    }
}
