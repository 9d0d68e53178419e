using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A built-in task, whose physics runs in the lanes.</summary>
internal abstract class Simulator(int states, int observations) : VectorEnvironment(observations)
{
    private readonly float[] lastStart = new float[states];
    private long? lastSeed;

    public LaneVector[] State { get; } = new LaneVector[states];

    public override void Start(ReadOnlySpan<long> seeds)
    {
        for (int lane = 0; lane < LaneNetwork.Lanes; lane++)
            Restart(lane, seeds[lane]);
        Observe();
    }

    /// <summary>It shows in the observations after <see cref="Observe"/>.</summary>
    public void Restart(int lane, long seed)
    {
        if (seed != lastSeed)
            Draw(new SeededRandom(seed), lastStart);
        lastSeed = seed;

        Span<float> states = LaneVector.Floats(State);
        for (int at = 0; at < lastStart.Length; at++)
            states[(at * LaneNetwork.Lanes) + lane] = lastStart[at];
    }

    public sealed override StepResult Step(LaneVector[] action) => Step(action[0]);

    public abstract StepResult Step(LaneVector action);

    /// <summary>Fills in the observations from the state. By default they are the state itself.</summary>
    public virtual void Observe() => State.AsSpan().CopyTo(Observations);

    protected static float Uniform(SeededRandom random, double least, double most) =>
        (float)(least + ((most - least) * random.NextDouble()));

    protected abstract void Draw(SeededRandom random, Span<float> state);
}
