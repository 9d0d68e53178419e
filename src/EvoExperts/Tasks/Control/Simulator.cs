using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A built-in task, whose physics runs in the lanes.</summary>
internal abstract class Simulator(int states, int observations) : Arena(observations)
{
    public Sixteen[] State { get; } = new Sixteen[states];

    public override void Start(ReadOnlySpan<long> seeds)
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

    public sealed override Consequence Step(Sixteen[] action) => Step(action[0]);

    public abstract Consequence Step(Sixteen action);

    /// <summary>Fills in the observations from the state.</summary>
    public abstract void Observe();

    protected static float Uniform(SeededRandom random, double least, double most) =>
        (float)(least + ((most - least) * random.NextDouble()));

    protected abstract void Draw(SeededRandom random, Span<float> state);
}
