using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// The links that a neuron shares with no other.
internal sealed unsafe partial class BundleKernel<TRow, TWide>
{
    // Two partial sums a row, which take turns just as those of a single row do.
    [MethodImpl(Jit.Hot)]
    private void SumLone(in Operation tile)
    {
        TRow* slots = states;
        TRow* neuron = SlotIn(slots, tile.Slot);
        var sum0 = new SumInTurns(tile.Opens ? default : neuron[0]);
        var sum1 = new SumInTurns(tile.Opens ? default : neuron[1]);
        var sum2 = new SumInTurns(tile.Opens ? default : neuron[2]);
        var sum3 = new SumInTurns(tile.Opens ? default : neuron[3]);

        TRow* weight = weights + tile.FirstWeight;
        nint* source = sources + tile.FirstSource;
        nint* end = source + tile.SourceCount;
        float* ofInputs = inputs.Values;
        for (nint* inputsEnd = source + tile.FixedSources; source < inputsEnd; source++, weight++)
        {
            float* input = (float*)((byte*)ofInputs + *source);
            TRow link = *weight;
            sum0.Add(link, TRow.All(input[0]));
            sum1.Add(link, TRow.All(input[1]));
            sum2.Add(link, TRow.All(input[2]));
            sum3.Add(link, TRow.All(input[3]));
        }

        for (; source < end; source++, weight++)
        {
            TRow* state = Offset(slots, *source);
            TRow link = *weight;
            sum0.Add(link, state[0]);
            sum1.Add(link, state[1]);
            sum2.Add(link, state[2]);
            sum3.Add(link, state[3]);
        }

        neuron[0] = sum0.Total;
        neuron[1] = sum1.Total;
        neuron[2] = sum2.Total;
        neuron[3] = sum3.Total;
    }

    [MethodImpl(Jit.Hot)]
    private void BackpropagateLone(in Operation tile)
    {
        TRow* slots = signals;
        var delta = (TWide*)SlotIn(slots, tile.Slot);
        TRow* weight = weights + tile.FirstWeight + tile.FixedSources;
        nint* source = sources + tile.FirstSource;
        nint* end = source + tile.SourceCount;
        for (source += tile.FixedSources; source < end; source++, weight++)
        {
            var signal = (TWide*)Offset(slots, *source);
            TWide link = Packing<TRow, TWide>.Spread(weight);
            for (int vector = 0; vector < VectorsOfASlot; vector++)
                signal[vector] = TWide.MultiplyAdd(delta[vector], link, signal[vector]);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void UpdateLone(in Operation tile)
    {
        TRow* step = SlotIn(signals, tile.Slot);
        (TRow step0, TRow step1, TRow step2, TRow step3) = (step[0], step[1], step[2], step[3]);

        TRow* weight = weights + tile.FirstWeight;
        nint* source = sources + tile.FirstSource;
        nint* end = source + tile.SourceCount;
        float* ofInputs = inputs.Values;
        for (nint* inputsEnd = source + tile.FixedSources; source < inputsEnd; source++, weight++)
        {
            float* input = (float*)((byte*)ofInputs + *source);
            TRow link = TRow.MultiplyAdd(step0, TRow.All(input[0]), *weight);
            link = TRow.MultiplyAdd(step1, TRow.All(input[1]), link);
            link = TRow.MultiplyAdd(step2, TRow.All(input[2]), link);
            *weight = TRow.MultiplyAdd(step3, TRow.All(input[3]), link);
        }

        for (TRow* slots = states; source < end; source++, weight++)
        {
            TRow* state = Offset(slots, *source);
            TRow link = TRow.MultiplyAdd(step0, state[0], *weight);
            link = TRow.MultiplyAdd(step1, state[1], link);
            link = TRow.MultiplyAdd(step2, state[2], link);
            *weight = TRow.MultiplyAdd(step3, state[3], link);
        }
    }

    private struct SumInTurns(TRow start)
    {
        private TRow next;
        private TRow afterNext = start;

        public readonly TRow Total
        {
            [MethodImpl(Jit.Inline)]
            get => next + afterNext;
        }

        [MethodImpl(Jit.Inline)]
        public void Add(TRow left, TRow right) => (next, afterNext) = (afterNext, TRow.MultiplyAdd(left, right, next));
    }
}
