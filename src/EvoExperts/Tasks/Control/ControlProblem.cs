using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>
/// A control task. An evolution strategy trains a genome's weights, with a lane for each sample, and its error is minus
/// the mean return of the result on other episodes.
/// </summary>
internal sealed class ControlProblem : Problem, IPlayground
{
    private const int Lanes = LaneNetwork.Lanes;
    private const int MostLengthening = 30;

    // A controller at rest needs no bias, so biases start small.
    private const double BiasShare = 0.3;

    // Weights are first sampled this widely for each unit of the gene weightScale. Trained ones are sampled this widely
    // for each unit of their own size.
    private const double FirstSpread = 0.5;
    private const double SpreadOfTrainedWeights = 0.1;

    // As samples grow more alike, it takes more episodes to tell them apart.
    private const int RoundsPerAddedEpisode = 12;
    private const int RoundsBehindTrainedWeights = 180;
    private const int MostEpisodesOfASample = 64;

    private readonly ControlTask task;
    private readonly ControlEffort effort;
    private readonly bool startsAlike;

    private ControlProblem(ControlTask task, RowEncoder encoder, bool startsAlike)
        : base(encoder, new Loss(DataProblems.LossFor(encoder.Schema)))
    {
        this.task = task;
        this.startsAlike = startsAlike;
        effort = ControlEffort.For(task);
    }

    public override Policy Policy => ControlPolicy.Default;

    public override IPlayground Playground => this;

    public override ScoredRows Scored => throw HasNoRows();

    public override string ErrorMeaning => "mean return of other episodes, with its sign turned";

    public override long FirstSteps => effort.FirstSteps;

    public override long MostSteps => MostLengthening * effort.FirstSteps;

    public override int Dearness => effort.Dearness;

    public int EpisodesOfAnEstimate => effort.OfAnEstimate;

    public double? SolvedAt => -task.Goal;

    /// <summary>A search that has begun brings its encoder, so that nothing is scaled anew.</summary>
    public static ControlProblem Of(ControlTask task, RowEncoder? stored)
    {
        var exploration = new Exploration(task);
        RowEncoder found = exploration.Encoder();
        static object ShapeOf(Schema schema) => (schema.Inputs.Length, schema.AnswerCount, schema.Targets[0].Seen);

        if (stored is not null && !ShapeOf(stored.Schema).Equals(ShapeOf(found.Schema)))
            throw new InputException("--env: its observations or actions are not those that the run began with.");
        return new ControlProblem(task, stored ?? found, exploration.StartsAlike);
    }

    public override double Luck(double error) => 0;

    public override SampleFeed OpenFeed(long seed) => throw HasNoRows();

    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        (double[] weights, List<CurvePoint> curve, long steps) = Optimise(genome, plan);
        Genome policy = genome.WithParameters(at => (float)weights[at]);

        long seed = SeededRandom.Derive(plan.SearchSeed, Purpose.Validation);
        double error =
            plan.Stage == Stage.Search
                ? -Returns(policy, seed, effort.OfAFitness, plan.Stop).Average()
                : Validate(policy, plan.Stop);
        return new Fit(error, steps * LaneNetwork.WorkPerStep(genome) * Dearness)
        {
            Curve = curve,
            Learner = plan.KeepsWeights ? Learner.Untrained(policy, Loss, plan.Seed) : null,
        };
    }

    public double Validate(Genome policy, CancellationToken stop) =>
        -Returns(policy, SeededRandom.Derive(0, Purpose.FinalModel), effort.OfAValidation, stop).Average();

    public double[] Test(Genome policy, int episodes) =>
        Returns(policy, SeededRandom.Derive(0, Purpose.Sealing), episodes, CancellationToken.None);

    private static bool IsTrained(Genome genome) => genome.Parameters().All(parameter => parameter.Weight is not null);

    private static EvolutionStrategy StrategyFor(Genome genome, long seed)
    {
        float[] drawn = StartingWeights.Draw(genome, seed);
        double[] shares = [.. genome.Parameters().Select(parameter => parameter.IsBias ? BiasShare : 1)];
        double[] mean = [.. shares.Select((_, at) => (double)drawn[at * Lanes])];
        double spread = IsTrained(genome)
            ? SpreadOfTrainedWeights * Math.Sqrt(mean.Average(weight => weight * weight))
            : FirstSpread * genome.Learning.WeightScale;
        return new EvolutionStrategy(
            mean,
            [.. shares.Select(share => share * spread)],
            SeededRandom.For(seed, Purpose.Noise)
        );
    }

    private InputException HasNoRows() =>
        new($"{task.Name} is a control task, which has no rows to learn or explain. Use evolve, replay and act.");

    private (double[] Weights, List<CurvePoint> Curve, long Steps) Optimise(Genome genome, TrainingPlan plan)
    {
        using var player = new Player(task, Encoder, genome, plan.VectorBits);
        EvolutionStrategy strategy = StrategyFor(genome, plan.Seed);
        SeededRandom starts = SeededRandom.For(plan.Seed, Purpose.Samples);
        float[] weights = new float[genome.ParameterCount * Lanes];
        long[] seeds = new long[Lanes];
        List<CurvePoint> curve = [];
        for (int round = IsTrained(genome) ? RoundsBehindTrainedWeights : 0; player.Steps < plan.Steps; round++)
        {
            strategy.Ask(weights);
            player.Network.SetWeights(weights);

            // All samples meet the same starts, so that luck does not rank them.
            int episodes = startsAlike ? 1 : Math.Min(MostEpisodesOfASample, 1 + (round / RoundsPerAddedEpisode));
            Sixteen returns = 0;
            for (int episode = 0; episode < episodes; episode++)
            {
                Array.Fill(seeds, (long)starts.NextBits());
                returns += player.Play(seeds, plan.Stop);
            }

            returns /= episodes;
            int best = Enumerable.Range(0, Lanes).MaxBy(lane => returns[lane]);
            bool hasSolved = returns[best] >= task.Goal;
            if (hasSolved || player.Steps >= WindowEnd(plan.Steps, curve.Count))
                curve.Add(new CurvePoint(player.Steps, -Enumerable.Range(0, Lanes).Average(lane => returns[lane])));
            if (hasSolved)
                return (
                    [.. strategy.Mean.Select((_, at) => (double)weights[(at * Lanes) + best])],
                    curve,
                    player.Steps
                );

            strategy.Tell(returns);
        }

        return (strategy.Mean, curve, player.Steps);
    }

    private double[] Returns(Genome policy, long seed, int episodes, CancellationToken stop)
    {
        using var player = new Player(task, Encoder, policy, vectorBits: 0);
        double[] returns = new double[startsAlike ? 1 : episodes];
        for (int first = 0; first < returns.Length; first += Lanes)
        {
            long[] seeds =
            [
                .. Enumerable.Range(first, Lanes).Select(at => SeededRandom.Derive(seed, Purpose.Samples, at)),
            ];
            Sixteen played = player.Play(seeds, stop);
            for (int lane = 0; lane < Lanes && first + lane < returns.Length; lane++)
                returns[first + lane] = played[lane];
        }

        return returns;
    }
}
