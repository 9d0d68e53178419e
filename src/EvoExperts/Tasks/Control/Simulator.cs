using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>What follows an action: its reward, and a number above 0 where the episode has ended.</summary>
internal readonly record struct Consequence(Sixteen Reward, Sixteen Ended);

/// <summary>Sixteen episodes of a task side by side. A lane whose episode has ended goes on, and is ignored.</summary>
internal abstract class Simulator(int states, int observations)
{
    public Sixteen[] State { get; } = new Sixteen[states];

    /// <summary>As of the last start or step.</summary>
    public Sixteen[] Observations { get; } = new Sixteen[observations];

    /// <summary>Lanes with the same seed start alike.</summary>
    public void Start(ReadOnlySpan<long> seeds)
    {
        Span<float> start = stackalloc float[State.Length];
        for (int lane = 0; lane < LaneNetwork.Lanes; lane++)
        {
            if (lane == 0 || seeds[lane] != seeds[lane - 1])
                Draw(new SeededRandom(seeds[lane]), start);
            for (int at = 0; at < start.Length; at++)
                State[at] = State[at].With(lane, start[at]);
        }

        Observe();
    }

    /// <summary>The action is the number of a choice, or a value within its bounds.</summary>
    public abstract Consequence Step(Sixteen action);

    /// <summary>Fills in the observations from the state.</summary>
    public abstract void Observe();

    protected static float Uniform(SeededRandom random, double least, double most) =>
        (float)(least + ((most - least) * random.NextDouble()));

    protected abstract void Draw(SeededRandom random, Span<float> state);
}
