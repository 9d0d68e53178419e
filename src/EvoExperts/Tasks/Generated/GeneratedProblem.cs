using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A generated task: each lane learns its own samples, and the fitness is their loss near the end.</summary>
internal sealed class GeneratedProblem(GeneratedTask task, ILoss? custom = null)
    : Problem(TaskAsTable.EncoderFor(task), new Loss(task.Loss, custom))
{
    private const long MostLengthening = 256;
    private const long MostStoredFloats = 64_000_000;
    private readonly Lock storing = new();
    private (long Seed, long Steps, float[] Samples) stored = (0, 0, []);

    public GeneratedTask Task => task;

    public override SearchStrategy Strategy =>
        task.Sequences is null ? GeneratedStrategy.Default : GeneratedStrategy.OfSequences;

    public override ScoredRows Scored => field ??= TaskAsTable.DrawRows(task, Encoder);

    public override string ErrorMeaning
    {
        get
        {
            string measure = task.Loss == LossKind.SquaredError ? "summed squared error" : "log loss";
            string share = Words.Percent((double)task.ScoredWindows / Windows);
            return $"{measure} over the last {share} of a training";
        }
    }

    public override long FirstSteps => task.Steps;

    public override long MostSteps => MostLengthening * task.Steps;

    public override SampleFeed OpenFeed(long seed) =>
        task.Sequences is { } sequences
            ? new SequenceFeed(sequences, Encoder, seed)
            : new GeneratedFeed(task.Open(seed, 1), task.Width);

    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        using var network = new LaneNetwork(genome, Loss, plan.Seed, plan.VectorBits);
        long work = plan.Steps * Workload.PerStep(genome);
        if (plan.Stage == Stage.Search)
        {
            List<CurvePoint> curve = SearchFeed(plan).Follow(network, plan.Steps, Windows, plan.Stop, ShareOfRate);
            double error = curve.TakeLast(task.ScoredWindows).Average(point => point.Error);
            Learner? learner = plan.KeepsWeights ? Learner.Of(network, plan.Seed) : null;
            return new Fit(error, work) { Curve = curve, Learner = learner };
        }

        OpenFeed(plan.Seed).Anneal(network, plan.Steps, plan);
        float[] single = RoomForSinglePredictions(plan);
        float[] predictions = PredictTogether(network, single);
        network.Forget();
        return new Fit(SearchError(predictions), work)
        {
            Predictions = predictions,
            SinglePredictions = single,
            Learner = Learner.Of(network, plan.Seed),
        };
    }

    // In a sequence, a fast learner can keep in its weights what it should remember, and its model could not. So the
    // rate falls to 0 before the windows that are scored.
    private double ShareOfRate(int window) =>
        task.Sequences is null ? 1 : Math.Max(0, 1 - ((window - 1.0) / (Windows - task.ScoredWindows)));

    /// <summary>The trials' mean prediction for each scored row.</summary>
    private float[] PredictTogether(LaneNetwork network, float[] single)
    {
        float[] predictions = new float[Scored.Truth.Length];
        for (int at = 0; at < Scored.Rows.Length; at++)
        {
            Scored.Show(network, at);
            NotePredictions(network, at, predictions, single);
        }

        return predictions;
    }

    /// <summary>The samples that all candidates share are made once, where that is faster and fits in memory.</summary>
    private SampleFeed SearchFeed(TrainingPlan plan)
    {
        long floats = plan.Steps * task.Width * LaneNetwork.Lanes;
        bool isShared = plan.Seed == plan.SearchSeed;
        if (task.IsVectorised || task.Sequences is not null || !isShared || floats > MostStoredFloats)
            return OpenFeed(plan.Seed);

        lock (storing)
        {
            if (stored.Seed != plan.Seed || stored.Steps != plan.Steps)
            {
                float[] samples = new float[floats];
                task.Open(plan.Seed, 1)(samples);
                stored = (plan.Seed, plan.Steps, samples);
            }

            return new StoredFeed(stored.Samples, task.Width);
        }
    }
}
