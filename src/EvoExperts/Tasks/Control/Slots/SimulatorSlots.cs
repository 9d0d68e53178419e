namespace EvoExperts.Tasks;

/// <summary>The lanes of a built-in task, slot by slot. Lanes that are not told to move do so all the same, unseen.</summary>
internal sealed class SimulatorSlots(Simulator simulator)
    : EnvironmentSlots(simulator.Observations.Length, actionWidth: 1)
{
    public override void Reset(long?[] seeds, CancellationToken stop)
    {
        for (int slot = 0; slot < Count; slot++)
        {
            if (seeds[slot] is { } seed)
                simulator.Restart(slot, seed);
        }

        simulator.Observe();
        for (int slot = 0; slot < Count; slot++)
        {
            if (seeds[slot] is not null)
                Observe(slot);
        }
    }

    public override void Step(bool[] moves, CancellationToken stop)
    {
        LaneVector action = 0;
        for (int slot = 0; slot < Count; slot++)
            action = action.With(slot, Actions[slot][0]);

        (LaneVector reward, LaneVector ended) = simulator.Step(action);
        for (int slot = 0; slot < Count; slot++)
        {
            if (!moves[slot])
                continue;

            Outcomes[slot] = (reward[slot], ended[slot] > 0 ? EpisodeEnd.Terminated : EpisodeEnd.None);
            Observe(slot);
        }
    }

    public override void Dispose() { }

    private void Observe(int slot)
    {
        for (int at = 0; at < simulator.Observations.Length; at++)
            Observations[slot][at] = simulator.Observations[at][slot];
    }
}
