namespace EvoExperts.Tasks;

/// <summary>Lets the lanes play an environment that works slot by slot.</summary>
internal sealed class SlotLanes(EnvironmentSlots slots, int firstChoice)
    : VectorEnvironment(slots.Observations[0].Length)
{
    private const int Lanes = EnvironmentSlots.Count;

    private readonly bool[] isRunning = new bool[Lanes];

    public override LaneVector Truncated
    {
        get
        {
            LaneVector truncated = 0;
            for (int lane = 0; lane < Lanes; lane++)
                truncated = truncated.With(lane, slots.Outcomes[lane].End == EpisodeEnd.Truncated ? 1 : 0);
            return truncated;
        }
    }

    public override void Start(ReadOnlySpan<long> seeds)
    {
        Array.Fill(isRunning, true);
        slots.Reset([.. seeds.ToArray().Cast<long?>()], CancellationToken.None);
        for (int lane = 0; lane < Lanes; lane++)
            Observe(lane);
    }

    public override StepResult Step(LaneVector[] action)
    {
        Span<float> chosen = LaneVector.Floats(action);
        for (int lane = 0; lane < Lanes; lane++)
        {
            for (int at = 0; at < action.Length; at++)
                slots.Actions[lane][at] = firstChoice == 0 ? chosen[(at * Lanes) + lane] : firstChoice + chosen[lane];
        }

        slots.Step(isRunning, CancellationToken.None);

        Span<LaneVector> results = [0, 1];
        Span<float> rewards = LaneVector.Floats(results[..1]);
        Span<float> ends = LaneVector.Floats(results[1..]);
        for (int lane = 0; lane < Lanes; lane++)
        {
            if (!isRunning[lane])
                continue;

            rewards[lane] = slots.Outcomes[lane].Reward;
            isRunning[lane] = slots.Outcomes[lane].End == EpisodeEnd.None;
            ends[lane] = isRunning[lane] ? 0 : 1;
            Observe(lane);
        }

        return new StepResult(results[0], results[1]);
    }

    public override void Leave() => slots.Dispose();

    private void Observe(int lane)
    {
        Span<float> all = LaneVector.Floats(Observations);
        float[] own = slots.Observations[lane];
        for (int at = 0; at < own.Length; at++)
            all[(at * Lanes) + lane] = own[at];
    }
}
