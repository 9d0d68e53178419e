using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// What this kernel does for one row of a bundle: its groups and its loss. The pointers are to that row of the bundle's first slot.
internal sealed unsafe partial class LaneKernel<T>
{
    private const int Rows = BundleInputs.Rows;

    [MethodImpl(Jit.Inline)]
    public void StartRow(float* table, in Batch batch, int step, float rate)
    {
        *mask = T.All(1);
        LoadTargets(table, batch, step);
        *signal = *mask * T.All(-rate);
    }

    [MethodImpl(Jit.Hot)]
    public void CompeteInBundle(int place, T* states, bool learns)
    {
        Operation* group = operations + place;
        int end = group->Slot + group->Count;
        for (int slot = group->Slot; slot < end; slot++)
            state[slot] = states[slot * Rows];

        if (learns)
            Compete<One>(group);
        else
            Compete<Zero>(group);

        for (int slot = group->Slot; slot < end; slot++)
            states[slot * Rows] = state[slot];
    }

    [MethodImpl(Jit.Hot)]
    public void ScoreInBundle(T* states, T* signals, bool learns, bool scored)
    {
        foreach (int slot in memory.OutputSlots)
            state[slot] = states[slot * Rows];

        Score(learns, scored);
        foreach (int slot in memory.OutputSlots)
            signals[slot * Rows] = errorSignal[slot];
    }

    /// <summary>Leaves the members' deltas in the place of their error signals.</summary>
    [MethodImpl(Jit.Hot)]
    public void TeachGroupInBundle(int place, T* states, T* signals)
    {
        Operation* group = operations + place;
        nint* critic = sources + group->FirstSource;
        for (int index = 0; index < group->SourceCount; index++)
            *Offset(state, critic[index]) = *Offset(states, critic[index] * Rows);

        int end = group->Slot + group->Count;
        for (int slot = group->Slot; slot < end; slot++)
            errorSignal[slot] = signals[slot * Rows];

        TeachGroup(group);
        for (int slot = group->Slot; slot < end; slot++)
            signals[slot * Rows] = delta[slot];
    }
}
