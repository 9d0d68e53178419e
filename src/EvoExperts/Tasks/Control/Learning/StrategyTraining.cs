using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>The rule es: each lane plays one sample of an evolution strategy.</summary>
internal sealed class StrategyTraining(ControlProblem problem, Genome genome, WeightSpace space, TrainingPlan plan)
{
    private const int Lanes = LaneNetwork.Lanes;

    // As samples grow more alike, it takes more episodes to tell them apart.
    private const int RoundsPerAddedEpisode = 12;
    private const int RoundsBehindTrainedWeights = 180;

    // On the way to a goal, a founder is given up after so many rounds without this gain. Longer trainings wait longer.
    private const int Patience = 25;
    private const double ClearGain = 0.1;

    private readonly float[] start = FirstLane(StartingWeights.Draw(genome, plan.Seed));
    private readonly SeededRandom starts = SeededRandom.For(plan.Seed, Purpose.Samples);
    private (int Round, double Return) lastGain = (0, double.MinValue);

    public Trained Run()
    {
        using Rollout player = problem.RolloutOf(genome, plan.VectorBits);
        EvolutionStrategy strategy = Strategy();
        float[] samples = new float[space.Free.Length * Lanes];
        float[] weights = [.. start.SelectMany(weight => Enumerable.Repeat(weight, Lanes))];
        List<CurvePoint> curve = [];
        Trained EndWith(Func<int, float> free) => new(WeightsOf(free), curve, player.Steps, player.Played);

        for (int round = 0; player.Steps < plan.Steps; round++)
        {
            strategy.Ask(samples);
            for (int at = 0; at < space.Free.Length; at++)
                Array.Copy(samples, at * Lanes, weights, space.Free[at] * Lanes, Lanes);
            player.Network.SetWeights(weights);

            LaneVector returns = MeanReturns(player, round);
            int best = Enumerable.Range(0, Lanes).MaxBy(lane => returns[lane]);
            bool hasSolved = returns[best] >= problem.Task.Goal;
            bool givesUp = problem.Task.Goal is not null && IsStuck(round, returns[best]);
            if (hasSolved || givesUp || player.Steps >= Problem.WindowEnd(plan.Steps, curve.Count))
                curve.Add(new CurvePoint(player.Steps, -returns.Sum / Lanes));
            if (hasSolved)
                return EndWith(at => samples[(at * Lanes) + best]);
            if (givesUp)
                break;

            strategy.Tell(returns);
        }

        return EndWith(at => (float)strategy.Mean[at]);
    }

    private static float[] FirstLane(float[] weights) => [.. weights.Where((_, at) => at % Lanes == 0)];

    private EvolutionStrategy Strategy()
    {
        double[] mean = [.. space.Free.Select(at => (double)start[at])];
        var strategy = new EvolutionStrategy(mean, space.Spreads, SeededRandom.For(plan.Seed, Purpose.Noise));
        foreach ((int now, int earlier, double gain) in space.Differences)
            strategy.Oppose(now, earlier, gain);
        return strategy;
    }

    private float[] WeightsOf(Func<int, float> free)
    {
        float[] weights = [.. start];
        foreach ((int at, int parameter) in space.Free.Index())
            weights[parameter] = free(at);
        return weights;
    }

    // All samples meet the same starts, so that luck does not rank them.
    private LaneVector MeanReturns(Rollout player, int round)
    {
        int maturity = round + (space.IsTrained ? RoundsBehindTrainedWeights : 0);
        int wanted = Math.Min(problem.Task.Effort.MostOfASample, 1 + (maturity / RoundsPerAddedEpisode));
        int episodes = problem.RandomEpisodes.StartsAlike ? 1 : wanted;

        Span<long> seeds = stackalloc long[Lanes];
        LaneVector returns = 0;
        for (int episode = 0; episode < episodes; episode++)
        {
            seeds.Fill((long)starts.NextBits());
            returns += player.Play(seeds, problem.Task.MostSteps, plan.Stop);
        }

        return returns / episodes;
    }

    private bool IsStuck(int round, double best)
    {
        if (best > lastGain.Return + (ClearGain * Math.Abs(lastGain.Return)))
            lastGain = (round, best);
        return round - lastGain.Round >= Patience * Math.Max(1, plan.Steps / problem.FirstSteps);
    }
}
