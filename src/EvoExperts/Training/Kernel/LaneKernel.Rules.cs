using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

// The learning rules: each gives the deltas of a group's members. Lanes that hold a row out leave their traces alone.
internal sealed unsafe partial class LaneKernel<T>
{
    // Em divides by the value V, so it is kept away from 0.
    private const float LeastValue = 1e-6f;
    private const float LeastCriticValue = 0.05f;

    // Taken off each member's state after a step that was worse than usual.
    private const float OjaOffset = 0.5f;

    // By this share a member's rate of wins, under the Hebb rule, follows each step.
    private const float WinRateForgetting = 0.02f;

    [MethodImpl(Jit.Hot)]
    private void TeachGroup(Operation* group)
    {
        T* signalled = errorSignal + group->Slot;
        T* shares = inner + group->Slot;
        T* step = delta + group->Slot;
        int count = group->Count;
        if (group->Rule == LearningRule.Gradient)
        {
            T expected = default;
            T sharpness = T.All(group->Slope * group->CompetitionRate);
            for (int member = 0; member < count; member++)
                expected = T.MultiplyAdd(signalled[member], shares[member], expected);
            for (int member = 0; member < count; member++)
                step[member] = sharpness * shares[member] * (signalled[member] - expected);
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
        else if (group->Rule == LearningRule.Hebb)
        {
            TeachByHebb(group);
        }
        else if (group->Rule == LearningRule.Markov)
        {
            TeachByMarkov(group);
        }
        else
        {
            TeachByEm(group);
        }

        for (int member = 0; member < count; member++)
            signalled[member] = default;
    }

    [MethodImpl(Jit.Hot)]
    private void TeachByEm(Operation* group)
    {
        T* won = state + group->Slot;
        T* shares = inner + group->Slot;
        T* step = delta + group->Slot;
        T* averages = traces + group->FirstWeight;

        T winnerShare = default;
        T value = default;
        T forgetting = *mask * T.All((float)(1 - genes.Gamma));
        for (int member = 0; member < group->Count; member++)
        {
            winnerShare = T.MultiplyAdd(won[member], shares[member], winnerShare);
            if (group->Rule != LearningRule.Em)
                continue;
            averages[member] = T.MultiplyAdd(forgetting * won[member], *quality - averages[member], averages[member]);
            value = T.MultiplyAdd(averages[member], shares[member], value);
        }

        if (group->Rule == LearningRule.Em)
            value = T.Max(T.All(LeastValue), value);
        else
            value = AskAndTeachCritic(group, forgetting);

        T factor = *signal * T.All(group->CompetitionRate) * winnerShare;
        T shortfall = T.All(1) - (*quality / value);
        T winnerSignal = factor * shortfall;
        for (int member = 0; member < group->Count; member++)
            step[member] *= winnerSignal * (won[member] - winnerShare);
    }

    // A linear estimate of V(x) from what the members read, taught by the normalised delta rule.
    [MethodImpl(Jit.Inline)]
    private T AskAndTeachCritic(Operation* group, T forgetting)
    {
        T* critic = traces + group->FirstWeight;
        nint* source = sources + group->FirstSource;
        T value = default;
        T energy = default;
        for (int index = 0; index < group->SourceCount; index++)
        {
            T now = *Offset(state, source[index]);
            value = T.MultiplyAdd(critic[index], now, value);
            energy = T.MultiplyAdd(now, now, energy);
        }

        T step = forgetting * (*quality - value) / energy;
        for (int index = 0; index < group->SourceCount; index++)
            critic[index] = T.MultiplyAdd(step, *Offset(state, source[index]), critic[index]);
        return LaneMath<T>.Clamp(value, T.All(LeastCriticValue), T.All(1));
    }

    [MethodImpl(Jit.Hot)]
    private void TeachByOjaQ(Operation* group)
    {
        T* won = state + group->Slot;
        T* step = delta + group->Slot;
        T* average = traces + group->FirstWeight;

        T advantage = *quality - *average;
        T factor = *signal * T.All(-group->CompetitionRate) * advantage;
        T offset = T.IfGreater(default, advantage, T.All(OjaOffset), default);
        for (int member = 0; member < group->Count; member++)
            step[member] = factor * (won[member] - offset);

        T forgetting = *mask * T.All((float)(1 - genes.Gamma));
        *average = T.MultiplyAdd(forgetting, advantage, *average);
    }

    /// <summary>
    /// The winner turns towards what it read. All turn away from it by a threshold that grows with the square of their rate
    /// of wins (Bienenstock, Cooper and Munro 1982), or one would take every sample.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void TeachByHebb(Operation* group)
    {
        T* won = state + group->Slot;
        T* step = delta + group->Slot;
        T* winRates = traces + group->FirstWeight;

        T factor = *signal * T.All(-group->CompetitionRate);
        T forgetting = *mask * T.All(WinRateForgetting);
        for (int member = 0; member < group->Count; member++)
        {
            T threshold = T.All(group->Count) * winRates[member] * winRates[member];
            step[member] = factor * (won[member] - threshold);
            winRates[member] = T.MultiplyAdd(forgetting, won[member] - winRates[member], winRates[member]);
        }
    }

    /// <summary>
    /// A Hebbian update cannot wait for the next step, since the weights are scaled to length 1 after it.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void UpdateAndNormalise(Operation* group)
    {
        // A group's tiles stand directly before it. The members' error signal is zero by now, and serves as scratch.
        Operation* firstTile = group;
        while (firstTile > operations && firstTile[-1].IsTile)
            firstTile--;

        for (Operation* tile = firstTile; tile < group; tile++)
        {
            for (int neuron = 0; neuron < tile->Count; neuron++)
            {
                T step = delta[tile->Slot + neuron];
                T squares = errorSignal[tile->Slot + neuron];
                T* weight = weights + tile->FirstWeight + neuron;
                nint* source = sources + tile->FirstSource;
                nint* end = source + tile->SourceCount;
                for (; source < end; source++, weight += tile->Count)
                {
                    T updated = T.MultiplyAdd(step, *Offset(state, *source), *weight);
                    *weight = updated;
                    squares = T.MultiplyAdd(updated, updated, squares);
                }

                errorSignal[tile->Slot + neuron] = squares;
            }
        }

        for (int slot = group->Slot; slot < group->Slot + group->Count; slot++)
        {
            T squares = errorSignal[slot];
            T inverseLength = T.All(1) / T.Sqrt(squares);
            errorSignal[slot] = T.IfGreater(squares, default, inverseLength, T.All(1));
        }

        for (Operation* tile = firstTile; tile < group; tile++)
        {
            for (int neuron = 0; neuron < tile->Count; neuron++)
            {
                T scale = errorSignal[tile->Slot + neuron];
                T* weight = weights + tile->FirstWeight + neuron;
                T* end = weight + (tile->SourceCount * tile->Count);
                for (; weight < end; weight += tile->Count)
                    *weight *= scale;
            }
        }

        for (int slot = group->Slot; slot < group->Slot + group->Count; slot++)
        {
            delta[slot] = default;
            errorSignal[slot] = default;
        }
    }
}
