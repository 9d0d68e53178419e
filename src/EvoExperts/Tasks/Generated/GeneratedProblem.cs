using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A generated task: each lane learns its own samples, and the fitness is their loss near the end.</summary>
internal sealed class GeneratedProblem(GeneratedTask task, ILoss? custom = null) : Problem(EncoderFor(task), new Loss(task.Loss, custom))
{
    private const int Lanes = LaneNetwork.Lanes;
    private const long MostStoredFloats = 64_000_000;
    private readonly Lock storing = new();
    private (long Seed, long Steps, float[] Samples) stored = (0, 0, []);

    public GeneratedTask Task => task;

    public override ScoredRows Scored => field ??= DrawScoredRows();

    public override string ErrorMeaning =>
        $"{(task.Loss == LossKind.SquaredError ? "summed squared error" : "log loss")} over the last {Words.Percent((double)task.ScoredWindows / Windows)} of a training";

    // Without noise in the data, every added neuron helps a little, and only a real price keeps networks readable.
    public override double UsualSizePrice => 2e-4;

    public override long DefaultSteps(TimeSpan time) => task.Steps;

    public override int ChampionTrainings(long steps) => (int)Math.Clamp(64_000 / steps, 1, 31) | 1;

    public override SampleFeed OpenFeed(long seed) => new GeneratedFeed(task.Open(seed, 1), task.Width);

    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        using var network = new LaneNetwork(genome, Loss, plan.Seed, plan.VectorBits);
        long work = plan.Steps * LaneNetwork.WorkPerStep(genome);
        if (plan.Stage == Stage.Search)
        {
            List<CurvePoint> curve = SearchFeed(plan).Follow(network, plan.Steps, Windows, plan.Stop);
            return new Fit(curve.TakeLast(task.ScoredWindows).Average(point => point.Error), work) { Curve = curve, Learner = plan.KeepsWeights ? Learner.Of(network, plan.Seed) : null };
        }

        OpenFeed(plan.Seed).Anneal(network, plan.Steps, plan);
        float[] predictions = PredictTogether(network);
        return new Fit(MeanLoss(predictions), work) { Predictions = predictions, Learner = Learner.Of(network, plan.Seed) };
    }

    private static RowEncoder EncoderFor(GeneratedTask task)
    {
        Field Classes(string name, int count) => new(name, FieldKind.Category, [.. Enumerable.Range(0, count).Select(level => $"{level}")]);
        IEnumerable<string> outputs = Enumerable.Range(1, task.Outputs).Select(output => task.Outputs == 1 ? "y" : $"y{output}");
        Field[] inputs = [.. Enumerable.Range(1, task.Inputs).Select(input => Field.Numeric($"x{input}"))];
        Field[] targets = task.Loss == LossKind.BinaryLogLikelihood ? [.. outputs.Select(name => Classes(name, 2))]
            : task.Loss == LossKind.SoftmaxCrossEntropy && task.Outputs > 2 ? [Classes("y", task.Outputs)] : [.. outputs.Select(Field.Numeric)];
        double[] knots = task.SignedBits ? [0, 1] : [-1e6, 1e6];
        Feature[] features = [.. inputs.Select((input, column) => new Feature(input.Name, FeatureKind.Curve, column) { Knots = knots, Heights = task.SignedBits ? [-1, 1] : knots })];
        var schema = new Schema(inputs, targets, [.. inputs.Concat(targets).Select(field => field.Name)], ByPosition: true);
        return new RowEncoder(schema, features, new Moments[inputs.Length], [.. targets.Select(_ => Moments.Identity)]);
    }

    private SampleFeed SearchFeed(TrainingPlan plan)
    {
        if (task.IsVectorised || plan.Seed != plan.SearchSeed || plan.Steps * task.Width * Lanes > MostStoredFloats)
            return OpenFeed(plan.Seed);
        lock (storing)
        {
            if ((stored.Seed, stored.Steps) != (plan.Seed, plan.Steps))
            {
                float[] samples = new float[plan.Steps * task.Width * Lanes];
                task.Open(plan.Seed, 1)(samples);
                stored = (plan.Seed, plan.Steps, samples);
            }

            return new StoredFeed(stored.Samples, task.Width);
        }
    }

    // Spread over the steps of a whole training, since a task may change as it goes.
    private ScoredRows DrawScoredRows()
    {
        const int Steps = 256;
        int width = task.Width;
        float[] byLane = new float[Steps * width * Lanes], samples = new float[byLane.Length];
        task.Open(SeededRandom.Derive(0, Purpose.Validation), (int)(task.Steps / Steps) + 1)(byLane);
        int[] rows = [.. Enumerable.Range(0, Steps * Lanes)];
        for (int at = 0; at < samples.Length; at++)
            samples[at] = byLane[(((at / width / Lanes * width) + (at % width)) * Lanes) + (at / width % Lanes)];
        double[] ColumnAt(int column) => [.. rows.Select(row => task.SignedBits ? Math.Max(0, samples[(row * width) + column]) : (double)samples[(row * width) + column])];
        double[][] outputs = [.. Enumerable.Range(task.Inputs, task.Outputs).Select(ColumnAt)];
        double[][] targets = Encoder.Schema.Targets.Length == outputs.Length ? outputs : [[.. rows.Select(row => (double)outputs.Index().MaxBy(output => output.Item[row]).Index)]];
        return new ScoredRows(samples, rows, new RawTable([.. Enumerable.Range(0, task.Inputs).Select(ColumnAt)], targets, rows.Length), Encoder);
    }
}
