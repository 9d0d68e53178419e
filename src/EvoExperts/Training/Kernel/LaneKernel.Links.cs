using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// Ordinary links: where nearly all the time goes.
internal sealed unsafe partial class LaneKernel<T>
{
    /// <summary>Applies the link's pending update, then adds it to the sum.</summary>
    [MethodImpl(Jit.Inline)]
    private static T AddLink<TLearns>(T* weight, T step, T before, T now, T sum)
        where TLearns : struct, IConstant
    {
        if (TLearns.Value == 0)
            return T.MultiplyAdd(*weight, now, sum);
        T updated = T.MultiplyAdd(step, before, *weight);
        *weight = updated;
        return T.MultiplyAdd(updated, now, sum);
    }

    [MethodImpl(Jit.Hot)]
    private void Sum<TNeurons, TLearns>(Operation* tile)
        where TNeurons : struct, IConstant
        where TLearns : struct, IConstant
    {
        T* states = state;
        T* earlier = previous;
        T* weight = weights + tile->FirstWeight;
        T* step = delta + tile->Slot;

        T step0 = step[0];
        T step1 = step[1];
        T step2 = TNeurons.Value > 2 ? step[2] : default;
        T step3 = TNeurons.Value > 3 ? step[3] : default;
        T sum0 = default;
        T sum1 = default;
        T sum2 = default;
        T sum3 = default;

        nint* source = sources + tile->FirstSource;
        nint* end = source + tile->SourceCount;
        do
        {
            T before = *Offset(earlier, *source);
            T now = *Offset(states, *source);
            sum0 = AddLink<TLearns>(weight, step0, before, now, sum0);
            sum1 = AddLink<TLearns>(weight + 1, step1, before, now, sum1);
            if (TNeurons.Value > 2)
                sum2 = AddLink<TLearns>(weight + 2, step2, before, now, sum2);
            if (TNeurons.Value > 3)
                sum3 = AddLink<TLearns>(weight + 3, step3, before, now, sum3);
            weight += TNeurons.Value;
            source++;
        } while (source < end);

        T* sums = states + tile->Slot;
        sums[0] = sum0;
        sums[1] = sum1;
        if (TNeurons.Value > 2)
            sums[2] = sum2;
        if (TNeurons.Value > 3)
            sums[3] = sum3;
    }

    // Two partial sums, since a lone neuron has no neighbours to hide the latency of its additions.
    [MethodImpl(Jit.Inline)]
    private void SumLone<TLearns>(Operation* tile)
        where TLearns : struct, IConstant
    {
        T* states = state;
        T* earlier = previous;
        T* weight = weights + tile->FirstWeight;
        T step = delta[tile->Slot];

        T even = default;
        T odd = default;
        if (!tile->Opens)
            odd = states[tile->Slot];

        nint* source = sources + tile->FirstSource;
        nint* last = source + tile->SourceCount - 1;
        for (; source < last; source += 2, weight += 2)
        {
            even = AddLink<TLearns>(weight, step, *Offset(earlier, source[0]), *Offset(states, source[0]), even);
            odd = AddLink<TLearns>(weight + 1, step, *Offset(earlier, source[1]), *Offset(states, source[1]), odd);
        }

        if (source == last)
            even = AddLink<TLearns>(weight, step, *Offset(earlier, *source), *Offset(states, *source), even);
        states[tile->Slot] = even + odd;
    }

    [MethodImpl(Jit.Inline)]
    private void Backpropagate<TNeurons>(Operation* tile)
        where TNeurons : struct, IConstant
    {
        T* signals = errorSignal;
        T* weight = weights + tile->FirstWeight + (tile->FixedSources * TNeurons.Value);
        T* step = delta + tile->Slot;

        T step0 = step[0];
        T step1 = TNeurons.Value > 1 ? step[1] : default;
        T step2 = TNeurons.Value > 2 ? step[2] : default;
        T step3 = TNeurons.Value > 3 ? step[3] : default;

        nint* source = sources + tile->FirstSource;
        nint* end = source + tile->SourceCount;
        for (source += tile->FixedSources; source < end; source++, weight += TNeurons.Value)
        {
            T* signalled = Offset(signals, *source);
            T sum = T.MultiplyAdd(step0, weight[0], *signalled);
            if (TNeurons.Value > 1)
                sum = T.MultiplyAdd(step1, weight[1], sum);
            if (TNeurons.Value > 2)
                sum = T.MultiplyAdd(step2, weight[2], sum);
            if (TNeurons.Value > 3)
                sum = T.MultiplyAdd(step3, weight[3], sum);
            *signalled = sum;
        }
    }

    /// <summary>
    /// Applies the pending update of a range of slots now, with the same rounding as a forward pass would.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private void ApplyUpdate(int firstSlot, int count)
    {
        for (Operation* tile = operations; tile < operationsEnd; tile++)
        {
            if (!tile->IsTile || (uint)(tile->Slot - firstSlot) >= count)
                continue;
            T* weight = weights + tile->FirstWeight;
            for (int source = 0; source < tile->SourceCount; source++)
            {
                T now = *Offset(state, sources[tile->FirstSource + source]);
                for (int neuron = 0; neuron < tile->Count; neuron++, weight++)
                    *weight = T.MultiplyAdd(delta[tile->Slot + neuron], now, *weight);
            }
        }

        new Span<T>(delta + firstSlot, count).Clear();
    }
}
