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

    // An interval needs so many.
    private const int LeastHoldoutRows = 10;

    private readonly EncodedStream stream;
    private readonly int[] order;

    // The rows after these are holdout.
    private readonly int searchRows;

    /// <summary>Advances <paramref name="encoder"/> over the whole table.</summary>
    public StreamProblem(RowEncoder encoder, RawTable table, Loss loss, int holdoutRows)
        : base(encoder, loss)
    {
        order = [.. Enumerable.Range(0, table.Rows)];
        int[] known = Array.FindAll(order, table.HasTargets);
        int heldOut = (int)((long)holdoutRows * known.Length / table.Rows);
        int firstHoldout = heldOut > 0 ? known[^heldOut] : table.Rows;
        int firstScored = known[Math.Max(EncoderFitter.WarmUpRows(known.Length), known.Length - MostScoredRows)];
        stream = new EncodedStream(encoder, table, firstHoldout, firstScored);

        int[] scored = [.. stream.Scored];
        int[] holdout = [.. Enumerable.Range(0, scored.Length).Where(place => scored[place] >= firstHoldout)];
        if (holdout.Length < Math.Min(LeastHoldoutRows, holdoutRows))
            holdout = [];

        searchRows = holdout is [] ? table.Rows : firstHoldout;
        if (encoder is { Followed: not null, Lags: 0 })
            stream.Untaught.UnionWith(order[..searchRows].Where(IsInAPause));

        Scored = new ScoredRows(stream.Samples, scored, stream.Rows.Keeping(scored), encoder)
        {
            Units = at => stream.Units[at],
            Holdout = holdout,
            IsSequence = true,
            Starts = stream.Starts,
            Untaught = stream.Untaught,
            Stream = stream,
        };
        Strategy = StreamStrategy.For(table.Rows, table.Rows - scored[0], encoder.Schema.HasPeaks) with
        {
            HasMemory = encoder.Followed is not null,
            MaySwitch = encoder.Followed is not null,
        };
    }

    public override IReadOnlyList<SequenceEnd> SequenceEnds => field ??= stream.Ends();

    public override SearchStrategy Strategy { get; }

    public override ScoredRows Scored { get; }

    public override int RowCount => order.Length;

    public override string ErrorMeaning =>
        Encoder.Schema.Classifies
            ? "log loss of each row before it is learned"
            : $"squared error, as a share of the variance of {WhatIsPredicted}, of each row before it is learned";

    private string WhatIsPredicted =>
        Encoder.Followed?.Any(target => target.IsChange) == true ? "the target's change" : "the target";

    public override long FirstSteps => Math.Min(searchRows, UsualSteps);

    public override long MostSteps => searchRows;

    public override SampleFeed OpenFeed(long seed) => new RowFeed(Scored.Samples, order);

    /// <summary>With fewer steps than search rows, it learns the latest; earlier ones keep the prediction 0.</summary>
    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        int first = (int)Math.Max(0, searchRows - plan.Steps);
        int end = plan.PredictsHoldout ? RowCount : searchRows;
        using var network = new LaneNetwork(genome, Loss, plan.Seed, plan.VectorBits);
        float[] predictions = new float[Scored.Truth.Length];
        float[] single = RoomForSinglePredictions(plan);
        WeightAverage? average = plan.KeepsWeights ? new WeightAverage(end) : null;
        Dictionary<string, float[]> memories = [];
        int place = PlaceFrom(first);
        for (int row = first; row < end; row++)
        {
            plan.Stop.ThrowIfCancellationRequested();
            if (genome.HasMemory && Scored.Starts.Contains(row))
                ChangeSequence(network, row, memories, isFirst: row == first);

            Batch sample = Batch.OfRows(Scored.Samples, order.AsSpan(row, 1));
            if (Scored.Untaught.Contains(row))
                network.Predict(sample);
            else
                network.Learn(sample, genome.Learning.Rate);

            if (place < Scored.Rows.Length && Scored.Rows[place] == row)
                NotePredictions(network, place++, predictions, single);
            average?.Note(network, row);
        }

        int searchPlaces = Scored.SearchPlaces.Length;
        int warmedUp = Math.Min(PlaceFrom(first + EncoderFitter.WarmUpRows(searchRows - first)), searchPlaces - 1);
        long work = network.StepsLearned * Workload.PerStep(genome);
        return new Fit(LossBetween(predictions, warmedUp, searchPlaces), work)
        {
            Predictions = predictions,
            SinglePredictions = single,
            Curve = plan.DrawsCurve ? CurveFrom(predictions, warmedUp) : [],
            Learner = average?.Apply(Learner.Of(network, plan.Seed)),
        };
    }

    private static bool IsInAPause(int row) => row % (RowsBetweenPauses + RowsOfAPause) >= RowsBetweenPauses;

    /// <summary>Among the scored rows, of the first that is not before this row.</summary>
    private int PlaceFrom(int row) => Array.BinarySearch(Scored.Rows, row) is var found && found >= 0 ? found : ~found;

    private void ChangeSequence(LaneNetwork network, int row, Dictionary<string, float[]> memories, bool isFirst)
    {
        string[] names = stream.Rows.Sequences!;
        if (stream.Resumes && !isFirst)
            memories[names[row - 1]] = network.SaveMemory();
        network.RestoreMemory(memories.GetValueOrDefault(names[row], []));
    }

    private List<CurvePoint> CurveFrom(float[] predictions, int firstPlace)
    {
        List<CurvePoint> curve = [];
        int start = firstPlace;
        for (int window = 0; window < Windows; window++)
        {
            int end = firstPlace + (int)WindowEnd(Scored.SearchPlaces.Length - firstPlace, window);
            if (end > start)
                curve.Add(new CurvePoint(Scored.Rows[end - 1] + 1, LossBetween(predictions, start, end)));
            start = end;
        }

        return curve;
    }

    private double LossBetween(float[] predictions, int firstPlace, int endPlace)
    {
        Range values = (firstPlace * OutputCount)..(endPlace * OutputCount);
        return Loss.Mean(predictions.AsSpan(values), Scored.Truth.AsSpan(values), OutputCount);
    }
}
