using EvoExperts.Data;
using EvoExperts.Tasks;

namespace EvoExperts.Policies;

/// <summary>The rule td: the policy explores, and learns each batch of steps from a critic's advantages.</summary>
internal sealed class GradientTraining : LineTraining
{
    private const int NoRow = -1;

    // Batches grow with the root of a line's age, which calms its steps as a falling rate would.
    private const int FirstBatch = 2048;
    private const double AgeOfFirstGrowth = 200_000;
    private const int LargestBatch = 32_768;

    // Fewer steps left over at the end would shake the policy more than they teach it.
    private const double LeastShareOfABatch = 0.25;

    // Every episode is played to its end or its horizon, so a training has only as many slots as episodes, but at least these.
    private const int FewestSlots = 4;

    // The bounds of an action lie 2 apart. A policy that has learned by another rule is explored gently.
    private const float FirstNoise = 0.7f;
    private const float NoiseOfATrainedPolicy = 0.15f;

    private readonly ActorCritic learner;
    private readonly StochasticPolicy explorer;
    private readonly int[] rows = new int[EnvironmentSlots.Count];
    private readonly int width;
    private Experience batch;
    private Moments returns;
    private bool isCutShort;

    // The line's age at the end of each episode.
    private Moments ends;

    public GradientTraining(Line line, TrainingGround ground)
        : base(line, ground)
    {
        float noise = line.Steps == 0 ? FirstNoise : NoiseOfATrainedPolicy;
        learner = line.Gradient ?? ActorCritic.For(Policy.Shape, noise, Random);
        explorer = new StochasticPolicy(Policy.Shape, ground.Actions, learner.Noises);
        batch = NewBatch();
        Array.Fill(rows, NoRow);
        FollowHorizon();
        width = (int)Math.Clamp(ground.Plan.Steps / ExpectedLength, FewestSlots, EnvironmentSlots.Count);
    }

    private double ExpectedLength => Math.Min(LongestEpisode, UsualLength);

    private int BatchSize => (int)Math.Min(LargestBatch, FirstBatch * Math.Sqrt(Math.Max(1, Age / AgeOfFirstGrowth)));

    protected override Line Learn()
    {
        Run(width, Ground.Plan.Stop);
        if (batch.Steps >= LeastShareOfABatch * BatchSize || batch.Steps == Played.Steps)
            LearnBatch();
        LearningCurve explored = returns.Count > 0 ? Line.Explored.With(ends.Mean, returns.Mean) : Line.Explored;
        return Line with { Gradient = learner, Explored = explored, IsCutShort = isCutShort };
    }

    protected override long? Begin(int slot)
    {
        // The running episodes are on average half over.
        if (Played.Steps + (width * ExpectedLength / 2) >= Ground.Plan.Steps && Played.Steps > 0)
            return null;

        Forget(slot);
        return (long)Starts.NextBits();
    }

    protected override void Act(int slot, float[] observation, float[] action)
    {
        if (rows[slot] == NoRow)
            rows[slot] = AddState(slot, observation);

        Span<float> drawn = batch.ActionOf(rows[slot]);
        explorer.Draw(Reader.SumsOf(Policy, batch.RawOf(rows[slot])), Random, drawn);
        for (int at = 0; at < action.Length; at++)
            action[at] = Ground.Actions.ValueOf(Ground.Actions.Parts[at], drawn[at]);
    }

    protected override void Observe(int slot, float reward, EpisodeEnd end, float[] observation)
    {
        int next = AddState(slot, observation);
        batch.AddStep(rows[slot], reward, end, next);
        rows[slot] = end == EpisodeEnd.None ? next : NoRow;
    }

    protected override void Finish(int slot, double episodeReturn, int length)
    {
        base.Finish(slot, episodeReturn, length);
        returns.Add(episodeReturn);
        ends.Add(Age);
        isCutShort |= length == LongestEpisode && length < Ground.LongestEpisode;
    }

    protected override void AfterStep()
    {
        if (batch.Steps >= BatchSize)
            LearnBatch();
    }

    private Experience NewBatch() => new(Policy.Shape.Inputs, Ground.Actions.Parts.Length);

    private int AddState(int slot, float[] observation)
    {
        int row = batch.AddState();
        Perceive(slot, observation, batch.RawOf(row));
        return row;
    }

    private void LearnBatch()
    {
        if (batch.Steps == 0)
            return;

        InputScales scales = NextScales();
        scales.Convert(learner.Critic.First, Policy.Scales);
        Policy.Rescale(scales);
        learner.Learn(Policy, Ground.Actions, batch, Line.Genes, (long)Random.NextBits(), Ground.Threads);

        // The states that wait for their actions go on to the next batch.
        Experience learned = batch;
        batch = NewBatch();
        foreach (ref int row in rows.AsSpan())
        {
            if (row == NoRow)
                continue;

            Span<float> waiting = learned.RawOf(row);
            row = batch.AddState();
            waiting.CopyTo(batch.RawOf(row));
        }
    }
}
