using EvoExperts.Tasks;

namespace EvoExperts.Policies;

/// <summary>The rule es: an evolution strategy samples the policy's weights, and all samples of a round meet the same starts.</summary>
internal sealed class SamplingTraining : LineTraining
{
    private const int Samples = EnvironmentSlots.Count;

    // By how much the first samples move an output.
    private const double FirstReach = 1;

    // Where episodes are short they are mostly noisy too, so a round has at least this share of the line's steps so far.
    private const double LeastShareOfARound = 0.02;
    private const int LeastStepsOfARound = 256;

    // Random actions first show the size of each input.
    private const int ExploringSteps = 32;

    private readonly int[] free;
    private readonly EvolutionStrategy strategy;
    private readonly Queue<(int Sample, long Seed)> waiting = [];
    private readonly int[] sampleOf = new int[EnvironmentSlots.Count];
    private readonly double[] returns = new double[Samples];
    private readonly float[] raw;
    private Policy[] samples = [];

    public SamplingTraining(Line line, TrainingGround ground)
        : base(line, ground)
    {
        free = Policy.Shape.Free;
        raw = new float[Policy.Shape.Inputs];
        double spread = FirstReach / Math.Sqrt(Policy.Shape.Rows);
        strategy = new EvolutionStrategy(new double[free.Length], [.. free.Select(_ => spread)], Random);
        if (line.Sampling is { } learned)
            strategy.Restore(learned);
    }

    protected override Line Learn()
    {
        if (Policy.Scales.AreUnknown)
            Explore();

        while (TryRound() && Played.Steps + (Samples * UsualLength / 2) < Ground.Plan.Steps) { }

        return Line with
        {
            Sampling = strategy.Save(),
        };
    }

    protected override long? Begin(int slot)
    {
        if (!waiting.TryDequeue(out (int Sample, long Seed) next))
            return null;

        Forget(slot);
        sampleOf[slot] = next.Sample;
        return next.Seed;
    }

    protected override void Act(int slot, float[] observation, float[] action)
    {
        Perceive(slot, observation, raw);
        if (samples.Length == 0)
        {
            ActAtRandom(action);
            return;
        }

        ReadOnlySpan<float> sums = Reader.SumsOf(samples[sampleOf[slot]], raw);
        ReadOnlySpan<float> outputs = sums[Policy.Shape.ExpertColumn(Policy.Shape.ExpertOf(sums))..];
        for (int at = 0; at < action.Length; at++)
            action[at] = Ground.Actions.ValueOf(Ground.Actions.Parts[at], Ground.Actions.Parts[at].BestOf(outputs));
    }

    protected override void Finish(int slot, double episodeReturn, int length)
    {
        if (samples.Length == 0)
            return;

        base.Finish(slot, episodeReturn, length);
        returns[sampleOf[slot]] += episodeReturn;
    }

    private void ActAtRandom(float[] action)
    {
        foreach ((int at, ActionPart part) in Ground.Actions.Parts.Index())
        {
            float picked = part.Choices > 0 ? Random.Next(part.Choices) : (float)((2 * Random.NextDouble()) - 1);
            action[at] = Ground.Actions.ValueOf(part, picked);
        }
    }

    private void Explore()
    {
        for (int sample = 0; sample < Samples; sample++)
            waiting.Enqueue((sample, (long)Starts.NextBits()));

        long allowed = MostSteps;
        MostSteps = Math.Min(allowed, Samples * ExploringSteps);
        Run(Samples, Ground.Plan.Stop);
        MostSteps = allowed;
        Policy.Scales = NextScales();
    }

    /// <summary>False if it ran out of steps.</summary>
    private bool TryRound()
    {
        float[] weights = Policy.Weights.Cells;
        foreach ((int at, int place) in free.Index())
            strategy.Mean[at] = weights[place];

        samples = Ask();
        FollowHorizon();
        Array.Clear(returns);
        double steps = Math.Max(LeastStepsOfARound, LeastShareOfARound * Age);
        for (int episode = 0; episode == 0 || (episode + 1) * Samples * UsualLength <= steps; episode++)
        {
            long seed = (long)Starts.NextBits();
            for (int sample = 0; sample < Samples; sample++)
                waiting.Enqueue((sample, seed));
        }

        if (!Run(Samples, Ground.Plan.Stop))
            return false;

        LaneVector scores = 0;
        foreach ((int sample, double total) in returns.Index())
            scores = scores.With(sample, (float)total);
        strategy.Tell(scores);
        foreach ((int at, int place) in free.Index())
            weights[place] = (float)strategy.Mean[at];

        // Here the weights stay as the scales move. A policy that has gone quiet then gains in force, which often frees it.
        Policy.Scales = NextScales();
        return true;
    }

    private Policy[] Ask()
    {
        float[] drawn = new float[free.Length * Samples];
        strategy.Ask(drawn);
        Policy SampleAt(int sample)
        {
            float[] weights = new float[Policy.Weights.Cells.Length];
            foreach ((int at, int place) in free.Index())
                weights[place] = drawn[(at * Samples) + sample];
            return Policy.With(weights);
        }

        return [.. Enumerable.Range(0, Samples).Select(SampleAt)];
    }
}
