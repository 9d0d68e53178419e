using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Policies;

/// <summary>What a training of a line is given.</summary>
/// <param name="Slots">Where it plays.</param>
/// <param name="LongestEpisode">In steps.</param>
/// <param name="Actions">What the policy's outputs mean.</param>
/// <param name="Plan">Gives the seed, the steps and the stop.</param>
/// <param name="Threads">For learning between steps.</param>
internal sealed record TrainingGround(
    EnvironmentSlots Slots,
    int LongestEpisode,
    ActionSpace Actions,
    TrainingPlan Plan,
    int Threads
);

/// <summary>Lets a line learn on, by its rule, for about so many steps.</summary>
internal abstract class LineTraining : Relay
{
    private readonly float[][] lastSeen;
    private readonly List<float[]> visited = [];
    private readonly SeededRandom sampling;
    private Moments lengths;
    private long statesSeen;

    protected LineTraining(Line line, TrainingGround ground)
        : base(ground.Slots, ground.LongestEpisode)
    {
        Line = line;
        Ground = ground;
        MostSteps = ground.Plan.MostSteps;
        Random = SeededRandom.For(ground.Plan.Seed, Purpose.Noise);
        Starts = SeededRandom.For(ground.Plan.Seed, Purpose.Samples);
        sampling = SeededRandom.For(ground.Plan.Seed, Purpose.Selection);
        Reader = new PolicyReader(line.Policy.Shape);
        Seen = new StateSummary(line.Policy.Shape.Inputs);
        lastSeen = [.. Enumerable.Range(0, EnvironmentSlots.Count).Select(_ => Array.Empty<float>())];
    }

    protected Line Line { get; }

    protected Policy Policy => Line.Policy;

    protected TrainingGround Ground { get; }

    protected SeededRandom Random { get; }

    /// <summary>Gives the seeds of episodes.</summary>
    protected SeededRandom Starts { get; }

    protected PolicyReader Reader { get; }

    /// <summary>Of the line, with those of this training so far.</summary>
    protected long Age => Line.Steps + Played.Steps;

    protected double UsualLength => lengths.Count > 0 ? lengths.Mean : Line.EpisodeLength;

    protected bool WantsMoreSteps => Played.Steps < Ground.Plan.Steps;

    /// <summary>The states since the scales last followed them.</summary>
    private StateSummary Seen { get; set; }

    /// <summary>The line afterwards, and what it played. The line that is given is used up.</summary>
    public static (Line Line, EpisodeCount Played) Run(Line line, TrainingGround ground)
    {
        LineTraining training =
            line.Rule == ControlRule.Td ? new GradientTraining(line, ground) : new SamplingTraining(line, ground);
        Line trained = training.Learn() with
        {
            Steps = training.Age,
            EpisodeLength = training.UsualLength,
            Visited = training.visited.Count > 0 ? [.. training.visited] : line.Visited,
        };
        return (trained, training.Played);
    }

    /// <summary>Returns the line with the state of its rule.</summary>
    protected abstract Line Learn();

    /// <summary>Cuts further episodes at the horizon of the line's age.</summary>
    protected void FollowHorizon() => LongestEpisode = (int)Math.Min(Ground.LongestEpisode, Horizon.Of(Line.Rule, Age));

    /// <summary>The slot's next state is the first of an episode.</summary>
    protected void Forget(int slot) => lastSeen[slot] = [];

    /// <summary>Fills in the raw inputs of a slot's next state.</summary>
    protected void Perceive(int slot, float[] observation, Span<float> raw)
    {
        if (lastSeen[slot].Length == 0)
            lastSeen[slot] = [.. observation];

        Policy.Perceive(observation, lastSeen[slot], raw);
        observation.CopyTo(lastSeen[slot], 0);
        Seen.Add(raw);
        KeepSome(raw);
    }

    /// <summary>The policy's scales, once they have taken in the states since the last call.</summary>
    protected InputScales NextScales()
    {
        InputScales next = Policy.Scales.After(Seen);
        Seen = new StateSummary(Policy.Shape.Inputs);
        return next;
    }

    protected override void Finish(int slot, double episodeReturn, int length) => lengths.Add(length);

    // Each state has the same chance to be among those kept.
    private void KeepSome(ReadOnlySpan<float> raw)
    {
        statesSeen++;
        if (visited.Count < Line.StatesKept)
            visited.Add(raw.ToArray());
        else if (sampling.Chance((double)Line.StatesKept / statesSeen))
            raw.CopyTo(visited[sampling.Next(visited.Count)]);
    }
}
