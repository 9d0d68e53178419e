using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A user's fitness function. A step of a training is one call of it.</summary>
internal sealed class FitnessProblem(IFitness fitness) : Problem(EncoderFor(fitness), Loss.Squared)
{
    private const int Lanes = LaneNetwork.Lanes;
    private const int FirstRounds = 50;
    private const int MostLengthening = 30;

    // The function may be noisy, and the samples that won were lucky.
    private const int CallsOfAnError = 16;

    // Nothing is known of a call's cost. A high guess keeps the least final training short.
    private const double NetworkStepsOfACall = 10_000;

    public override SearchStrategy Strategy { get; } =
        ControlStrategy.Default with
        {
            HasMemory = fitness.AllowsMemory,
        };

    public override bool HasRows => false;

    public override ScoredRows Scored => throw HasNoRows();

    public override string ErrorMeaning => "score of your own";

    public override long FirstSteps => FirstRounds * Lanes;

    public override long MostSteps => MostLengthening * FirstSteps;

    public override double StepCost(Genome genome) => NetworkStepsOfACall;

    public override double SelectionNoise(double error) => 0;

    public override SampleFeed OpenFeed(long seed) => throw HasNoRows();

    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        using var network = new Network(genome, plan.Seed);
        double error = Call(network, plan, Purpose.Validation, number: 0);
        List<CurvePoint> curve = [new(1, error)];
        if (!network.HasLearned)
            error = Tune(genome, network, plan, curve);

        long work = (long)(plan.Steps * Workload.PerStep(genome) * StepCost(genome));
        bool keepsWeights = plan.KeepsWeights && double.IsFinite(error);
        return new Fit(error, work)
        {
            Curve = curve,
            Learner = keepsWeights ? Learner.Untrained(network.ToGenome(), Loss, plan.Seed) : null,
        };
    }

    private static RowEncoder EncoderFor(IFitness fitness)
    {
        string name = fitness.GetType().Name;
        Limits.Require($"{name}.InputCount", fitness.InputCount, 1, Limits.Columns);
        Limits.Require($"{name}.OutputCount", fitness.OutputCount, 1, Limits.Columns);
        return TaskAsTable.PlainEncoder(fitness.InputCount, fitness.OutputCount);
    }

    private InputException HasNoRows() =>
        new($"{fitness.GetType().Name} is a fitness function, which has no rows to learn or to explain.");

    /// <summary>Leaves the best weights in the network, and returns their error.</summary>
    private double Tune(Genome genome, Network network, TrainingPlan plan, List<CurvePoint> curve)
    {
        double[] start = [.. network.ToGenome().Parameters().Select(parameter => parameter.Weight!.Value)];
        double[] spreads = [.. start.Select(_ => WeightSpace.SpreadOf(genome))];
        var strategy = new EvolutionStrategy(start, spreads, SeededRandom.For(plan.Seed, Purpose.Noise));
        float[] samples = new float[start.Length * Lanes];
        float[] weights = new float[samples.Length];

        double Score(Func<int, float> weightOf, Purpose purpose, int number)
        {
            for (int parameter = 0; parameter < start.Length; parameter++)
                weights[parameter * Lanes] = weightOf(parameter);
            network.Restart(weights);
            return Call(network, plan, purpose, number);
        }

        for (int round = 0; round * Lanes < plan.Steps; round++)
        {
            strategy.Ask(samples);
            LaneVector merits = 0;
            double least = double.PositiveInfinity;
            for (int lane = 0; lane < Lanes; lane++)
            {
                // All samples of a round meet the same chance, so that luck does not rank them.
                double score = Score(parameter => samples[(parameter * Lanes) + lane], Purpose.Samples, round);
                merits = merits.With(lane, double.IsNaN(score) ? float.MinValue : (float)-score);
                least = double.MinNumber(least, score);
            }

            strategy.Tell(merits);
            long calls = (round + 1L) * Lanes;
            if (calls >= WindowEnd(plan.Steps, curve.Count - 1))
                curve.Add(new CurvePoint(calls, least));
        }

        return Enumerable
            .Range(0, CallsOfAnError)
            .Average(call => Score(parameter => (float)strategy.Mean[parameter], Purpose.Validation, call));
    }

    private double Call(Network network, TrainingPlan plan, Purpose purpose, int number)
    {
        plan.Stop.ThrowIfCancellationRequested();
        return fitness.Score(network, SeededRandom.For(plan.SearchSeed, purpose, number));
    }
}
