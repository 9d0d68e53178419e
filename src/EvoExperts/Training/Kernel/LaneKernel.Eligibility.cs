using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

// Learning from rewards: a step in three parts, between which the caller acts and learns what came of it.
// Whatever the caller hands in has sixteen lanes, and eligibilities are in the kernel's order of weights.
internal sealed unsafe partial class LaneKernel<T>
{
    [MethodImpl(Jit.Hot)]
    public void Consider(in Batch batch)
    {
        SwapStates();
        fixed (float* values = batch.Values)
            LoadLanes(values + firstLane);
        if (history is not null)
            Recall(NextFrame);

        // A considered step that got no credit has left its derivatives, which would pass for a pending update.
        new Span<T>(delta, memory.Program.SlotCount).Clear();
        *signal = default;
        Forward<One>();
        Score(learns: false, scored: false);
    }

    [MethodImpl(Jit.Hot)]
    public void Credit(ReadOnlySpan<float> byOutput, Span<float> eligibility, float kept)
    {
        fixed (float* derivatives = byOutput)
        {
            for (int output = 0; output < memory.OutputSlots.Length; output++)
                errorSignal[memory.OutputSlots[output]] = *OwnLanes(derivatives, output);
        }

        Backward();
        if (history is not null)
        {
            SetTapSignalsAside();
            Remember();
        }

        fixed (float* eligibilities = eligibility)
            AddGradient(eligibilities, T.All(kept));
    }

    [MethodImpl(Jit.Hot)]
    public void Reinforce(ReadOnlySpan<float> eligibility, ReadOnlySpan<float> factors)
    {
        int count = memory.Length(Region.Weights);
        fixed (float* eligibilities = eligibility)
        fixed (float* byLane = factors)
        {
            T factor = *OwnLanes(byLane, 0);
            for (int at = 0; at < count; at++)
                weights[at] = T.MultiplyAdd(factor, *OwnLanes(eligibilities, at), weights[at]);
        }
    }

    [MethodImpl(Jit.Inline)]
    private T* OwnLanes(float* values, int index) => (T*)(values + (index * Genome.Trials) + firstLane);

    [MethodImpl(Jit.Hot)]
    private void AddGradient(float* eligibilities, T kept)
    {
        for (Operation* tile = operations; tile < operationsEnd; tile++)
        {
            if (!tile->IsTile)
                continue;

            int weight = tile->FirstWeight;
            for (int source = 0; source < tile->SourceCount; source++)
            {
                T now = *Offset(state, sources[tile->FirstSource + source]);
                for (int neuron = 0; neuron < tile->Count; neuron++, weight++)
                {
                    T* own = OwnLanes(eligibilities, weight);
                    *own = T.MultiplyAdd(delta[tile->Slot + neuron], now, kept * *own);
                }
            }
        }
    }
}
