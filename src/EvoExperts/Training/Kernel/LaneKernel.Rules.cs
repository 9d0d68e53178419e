using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

// The learning rules: each gives the deltas of a group's members. Lanes that hold a row out leave their traces alone.
internal sealed unsafe partial class LaneKernel<T>
{
    [MethodImpl(Jit.Hot)]
    private void TeachGroup(Operation* group)
    {
        T* blamed = blame + group->Slot, shares = inner + group->Slot, step = delta + group->Slot;
        int count = group->Count;
        if (group->Rule == LearningRule.Gradient)
        {
            T expected = default, sharpness = T.All(group->Slope * group->CompetitionRate);
            for (int member = 0; member < count; member++)
                expected = T.MultiplyAdd(blamed[member], shares[member], expected);
            for (int member = 0; member < count; member++)
                step[member] = sharpness * shares[member] * (blamed[member] - expected);
        }
        else if (group->Rule == LearningRule.Q)
        {
            T* won = state + group->Slot;
            T factor = *signal * T.All(group->CompetitionRate);
            for (int member = 0; member < count; member++)
                step[member] = factor * won[member] * (step[member] - *quality);
        }
        else if (group->Rule == LearningRule.OjaQ)
        {
            TeachByOjaQ(group);
        }
        else
        {
            TeachByEm(group);
        }

        for (int member = 0; member < count; member++)
            blamed[member] = default;
    }

    [MethodImpl(Jit.Hot)]
    private void TeachByEm(Operation* group)
    {
        T* won = state + group->Slot, shares = inner + group->Slot, step = delta + group->Slot, averages = traces + group->FirstWeight;
        T winnerShare = default, value = default, forgetting = *mask * T.All((float)(1 - genes.Gamma));
        for (int member = 0; member < group->Count; member++)
        {
            winnerShare = T.MultiplyAdd(won[member], shares[member], winnerShare);
            if (group->Rule != LearningRule.Em)
                continue;
            averages[member] = T.MultiplyAdd(forgetting * won[member], *quality - averages[member], averages[member]);
            value = T.MultiplyAdd(averages[member], shares[member], value);
        }

        value = group->Rule == LearningRule.Em ? T.Max(T.All(1e-6f), value) : AskAndTeachCritic(group, forgetting);
        T winnerBlame = *signal * T.All(group->CompetitionRate) * winnerShare * (T.All(1) - (*quality / value));
        for (int member = 0; member < group->Count; member++)
            step[member] *= winnerBlame * (won[member] - winnerShare);
    }

    // A linear estimate of V(x) from what the members read, taught by the normalised delta rule.
    [MethodImpl(Jit.Inline)]
    private T AskAndTeachCritic(Operation* group, T forgetting)
    {
        T* critic = traces + group->FirstWeight;
        nint* source = sources + group->FirstSource;
        T value = default, energy = default;
        for (int index = 0; index < group->SourceCount; index++)
        {
            T now = *Offset(state, source[index]);
            value = T.MultiplyAdd(critic[index], now, value);
            energy = T.MultiplyAdd(now, now, energy);
        }

        T step = forgetting * (*quality - value) / energy;
        for (int index = 0; index < group->SourceCount; index++)
            critic[index] = T.MultiplyAdd(step, *Offset(state, source[index]), critic[index]);
        return LaneMath<T>.Clamp(value, T.All(0.05f), T.All(1));
    }

    [MethodImpl(Jit.Hot)]
    private void TeachByOjaQ(Operation* group)
    {
        T* won = state + group->Slot, step = delta + group->Slot, average = traces + group->FirstWeight;
        T advantage = *quality - *average, factor = *signal * T.All(-group->CompetitionRate) * advantage;
        T offset = T.IfGreater(default, advantage, T.All(0.5f), default);
        for (int member = 0; member < group->Count; member++)
            step[member] = factor * (won[member] - offset);
        *average = T.MultiplyAdd(*mask * T.All((float)(1 - genes.Gamma)), advantage, *average);
    }

    /// <summary>Oja-Q's update cannot wait for the next step, since the weights are scaled to length 1 after it.</summary>
    [MethodImpl(Jit.Hot)]
    private void UpdateAndNormalise(Operation* group)
    {
        // A group's tiles stand directly before it. The members' blame is zero by now, and serves as scratch.
        Operation* firstTile = group;
        while (firstTile > operations && firstTile[-1].IsTile)
            firstTile--;
        for (Operation* tile = firstTile; tile < group; tile++)
        {
            for (int neuron = 0; neuron < tile->Count; neuron++)
            {
                T step = delta[tile->Slot + neuron], squares = blame[tile->Slot + neuron];
                T* weight = weights + tile->FirstWeight + neuron;
                for (nint* source = sources + tile->FirstSource, end = source + tile->SourceCount; source < end; source++, weight += tile->Count)
                {
                    T updated = *weight = T.MultiplyAdd(step, *Offset(state, *source), *weight);
                    squares = T.MultiplyAdd(updated, updated, squares);
                }

                blame[tile->Slot + neuron] = squares;
            }
        }

        for (int slot = group->Slot; slot < group->Slot + group->Count; slot++)
            blame[slot] = T.IfGreater(blame[slot], default, T.All(1) / T.Sqrt(blame[slot]), T.All(1));
        for (Operation* tile = firstTile; tile < group; tile++)
        {
            for (int neuron = 0; neuron < tile->Count; neuron++)
            {
                T scale = blame[tile->Slot + neuron];
                for (T* weight = weights + tile->FirstWeight + neuron, end = weight + (tile->SourceCount * tile->Count); weight < end; weight += tile->Count)
                    *weight *= scale;
            }
        }

        for (int slot = group->Slot; slot < group->Slot + group->Count; slot++)
            blame[slot] = delta[slot] = default;
    }
}
