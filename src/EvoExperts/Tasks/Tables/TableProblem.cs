using System.Runtime.CompilerServices;
using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A table, scored by cross-validation on its search rows: each lane holds out one fold.</summary>
internal class TableProblem : Problem
{
    private const int EarlyWindow = (Windows / 4) - 1;

    // Errors are taken on few enough rows that they cost little beside the training.
    private const int MostEarlyRows = 1200;
    private const int LeastSearchRows = 3000;
    private const int StepsPerSearchRow = 6;

    // Averaging eight nets takes away this share of the variance that is left in the mean of two.
    private const double VarianceAveragedAway = 0.75;

    // The first trainings have so many steps for so many rows, and grow with the root of the rows.
    private const double UsualSteps = 4000;
    private const double UsualRows = 1000;
    private const int MostRowsThatLengthen = 25_000;
    private const double LeastSteps = 1000;
    private const long MostEpochs = 300;

    // A generation holds so many predictions of each candidate, and workers send them.
    private const int MostValuesCompared = 30_000;
    private const int LeastRowsCompared = 300;

    private const int RowsPredictedAtOnce = 64;

    private readonly int[] ranked;
    private readonly int[]? groups;
    private readonly TableRows use;
    private readonly int[] shuffledPlaces;
    private readonly FoldCache<Folds> foldCache;

    public TableProblem(RowEncoder encoder, RawTable table, Loss loss, TableRows use)
        : base(encoder, loss)
    {
        this.use = use;
        ranked = table.RankedByTarget;
        groups = table.Groups;
        Strategy = TableStrategy.For(table.Rows, encoder.Schema.Classifies && loss.Custom is null);
        Scored = ScoredRowsOf(encoder, table, use.Holdout);
        shuffledPlaces = [.. Scored.SearchPlaces];
        SeededRandom.For(0, Purpose.Validation).Shuffle<int>(shuffledPlaces);

        int[] searchRows = HoldoutSplit.SearchRowsOf(ranked, use.Holdout);
        foldCache = new FoldCache<Folds>(seed =>
            Folds.Stratified(searchRows, RowCount, use.FoldCount, use.Repeats, seed, groups)
        );
    }

    public override int Trials => use.FoldCount * use.Repeats;

    public override SearchStrategy Strategy { get; }

    public override ScoredRows Scored { get; }

    public override int[] ScreenedColumns =>
        field ??= Screening.ScreenedColumns(Encoder.Schema, Scored.Raw, Scored.SearchPlaces);

    public override int RowCount => ranked.Length;

    public override string ErrorMeaning =>
        Encoder.Schema.Classifies
            ? "cross-validated log loss"
            : "cross-validated squared error, as a share of the target's variance";

    public override long FirstSteps =>
        (long)Math.Max(LeastSteps, UsualSteps * Math.Sqrt(Math.Min(RowCount, MostRowsThatLengthen) / UsualRows));

    public override long MostSteps => Math.Min(Limits.Steps, MostEpochs * RowCount);

    public override int[] FoldOfEachPlace(long seed)
    {
        Folds folds = foldCache.For(seed);
        return [.. Scored.Rows.Select(row => folds.LaneHolding(row, repeat: 0))];
    }

    public override int[] PlacesCompared(TrainingPlan plan) =>
        ScoredRows.SpreadOver(PlacesScoredBy(plan), Math.Max(LeastRowsCompared, MostValuesCompared / OutputCount));

    public override SampleFeed OpenFeed(long seed) =>
        new RowFeed(Scored.Samples, Folds.Stratified(ranked, RowCount, LaneNetwork.Lanes, repeats: 1, seed).Order);

    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        int trials = plan.Stage == Stage.FoldsOfAllRows ? LaneNetwork.Lanes : Trials;
        Folds folds = plan.Stage switch
        {
            Stage.AllRows => Folds.HoldingOutOnly(use.Holdout, RowCount, Trials, plan.Seed, groups),
            Stage.FoldsOfAllRows => Folds.Stratified(ranked, RowCount, trials, repeats: 1, plan.Seed, groups),
            _ => foldCache.For(plan.SearchSeed),
        };
        var feed = new RowFeed(Scored.Samples, folds.Order, folds.Masks);
        using var network = new LaneNetwork(genome, Loss, plan.Seed, plan.VectorBits, trials);

        int[] earlyPlaces = EarlyPlaces(plan);
        int[] places = PlacesScoredBy(plan);
        List<CurvePoint> curve = [];
        double early = 0;
        for (int window = 0; window < Windows; window++)
        {
            feed.Anneal(network, WindowEnd(plan.Steps, window), plan);
            if (plan.DrawsCurve)
                curve.Add(new CurvePoint(network.StepsLearned, ErrorAt(places, network, folds)));
            if (window != EarlyWindow || plan.Stage != Stage.Search)
                continue;

            early = ErrorAt(earlyPlaces, network, folds);
            bool keepsUp = early <= plan.DropAbove;
            if (!keepsUp)
            {
                long work = WorkOf(network, earlyPlaces);
                return new Fit(early, work) { EarlyError = early, Dropped = double.IsFinite(early) };
            }
        }

        int[] predicted = plan.PredictsHoldout ? [.. Scored.SearchPlaces, .. Scored.Holdout] : places;
        HeldOut heldOut = PredictHeldOut(predicted, network, folds, RoomForSinglePredictions(plan));
        return new Fit(ErrorAt(places, heldOut), WorkOf(network, places))
        {
            EarlyError = early,
            Predictions = heldOut.Predictions,
            SinglePredictions = heldOut.Single,
            Curve = curve,
            Learner = plan.KeepsWeights ? Learner.Of(network, plan.Seed).Filled(trials) : null,
        };
    }

    private static ScoredRows ScoredRowsOf(RowEncoder encoder, RawTable table, int[] holdoutRows)
    {
        int[] searchRows = HoldoutSplit.SearchRowsOf(Enumerable.Range(0, table.Rows), holdoutRows);

        // Whole groups can be more rows than are worth scoring.
        holdoutRows = ScoredRows.SpreadOver(holdoutRows, ScoredRows.Most / 2);
        int[] scored =
        [
            .. ScoredRows.SpreadOver(searchRows, ScoredRows.Most - holdoutRows.Length).Concat(holdoutRows).Order(),
        ];
        return new ScoredRows(ScoredRows.Encode(encoder, table), scored, table.Keeping(scored), encoder)
        {
            Holdout = [.. holdoutRows.Select(row => Array.BinarySearch(scored, row)).Order()],
            IsSequence = encoder.GoesInTime,
        };
    }

    // Predicting a row costs about half as much as learning it.
    private static long WorkOf(LaneNetwork network, int[] predicted) =>
        Workload.Of(network.Genome, network.StepsLearned + (predicted.Length / 2), network.Trials);

    private int[] EarlyPlaces(TrainingPlan plan) =>
        use.EarlyRowsFor is { } count
            ? ScoredRows.SpreadOver(Scored.SearchPlaces, count(plan.Steps))
            : SomeSearchPlaces(MostEarlyRows);

    private int[] PlacesScoredBy(TrainingPlan plan) =>
        use.EarlyRowsFor is null && plan.Stage == Stage.Search
            ? SomeSearchPlaces(Math.Max(LeastSearchRows, plan.Steps / StepsPerSearchRow))
            : Scored.SearchPlaces;

    // More places always include the fewer, so errors stay comparable as trainings grow.
    private int[] SomeSearchPlaces(long count) =>
        count < shuffledPlaces.Length ? shuffledPlaces[..(int)count] : Scored.SearchPlaces;

    private double ErrorAt(int[] places, LaneNetwork network, Folds folds) =>
        ErrorAt(places, PredictHeldOut(places, network, folds, single: []));

    // Estimates the error of eight nets from that of two, by subtracting the variance that averaging would remove.
    private double ErrorAt(int[] places, HeldOut heldOut)
    {
        double error = ErrorAt(places, heldOut.Predictions);
        if (!use.ForeseesAveraging || use.Repeats != 2 || Loss != Loss.Squared)
            return error;

        double variance = places.Average(place => (double)heldOut.Variances[place]);
        return error - (VarianceAveragedAway * Math.Min(error, variance));
    }

    /// <summary>At each of the given places among the scored rows, the mean of the lanes that held it out.</summary>
    private HeldOut PredictHeldOut(int[] places, LaneNetwork network, Folds folds, float[] single)
    {
        var heldOut = new HeldOut(new float[Scored.Truth.Length], single, new float[Scored.Rows.Length]);
        int floatsPerRow = OutputCount * LaneNetwork.Lanes;
        float[] byLane = new float[RowsPredictedAtOnce * floatsPerRow];
        foreach (int[] some in places.Chunk(RowsPredictedAtOnce))
        {
            int[] rows = Array.ConvertAll(some, place => Scored.Rows[place]);
            network.PredictRows(Batch.OfRows(Scored.Samples, rows), byLane);
            for (int at = 0; at < some.Length; at++)
                Average(byLane.AsSpan(at * floatsPerRow), folds.LanesPredicting(rows[at]), heldOut, some[at]);
        }

        return heldOut;
    }

    [MethodImpl(Jit.Hot)]
    private void Average(ReadOnlySpan<float> byLane, int[] lanes, HeldOut heldOut, int place)
    {
        for (int output = 0; output < OutputCount; output++)
        {
            ReadOnlySpan<float> own = byLane[(output * LaneNetwork.Lanes)..];
            float sum = 0;
            foreach (int lane in lanes)
                sum += own[lane];
            heldOut.Predictions[(place * OutputCount) + output] = sum / lanes.Length;
            if (heldOut.Single.Length > 0)
                heldOut.Single[(place * OutputCount) + output] = own[lanes[place % lanes.Length]];

            float halfGap = (own[lanes[0]] - own[lanes[^1]]) / 2;
            heldOut.Variances[place] += halfGap * halfGap;
        }
    }

    /// <param name="Predictions">Laid out as [scored row][output].</param>
    /// <param name="Single">The same by one lane, if those are wanted.</param>
    /// <param name="Variances">For each scored row, that of the mean of two lanes, summed over the outputs.</param>
    private sealed record HeldOut(float[] Predictions, float[] Single, float[] Variances);
}
