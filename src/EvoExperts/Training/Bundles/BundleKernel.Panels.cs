using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// The links of dense layers. A wide vector of weights is one or two neurons, and meets one row at a time.
// Where their number is odd, the last part works on the slot that follows: forwards, that slot's own sum comes later.
internal sealed unsafe partial class BundleKernel<TRow, TWide>
{
    /// <summary>From the slots of one vector of neurons to its four rows.</summary>
    [MethodImpl(Jit.Inline)]
    private static void LoadRows(TWide* slots, out TWide row0, out TWide row1, out TWide row2, out TWide row3)
    {
        if (sizeof(TWide) == sizeof(TRow))
        {
            (row0, row1, row2, row3) = (slots[0], slots[1], slots[2], slots[3]);
            return;
        }

        row0 = Packing<TRow, TWide>.FirstParts(slots[0], slots[2]);
        row1 = Packing<TRow, TWide>.SecondParts(slots[0], slots[2]);
        row2 = Packing<TRow, TWide>.FirstParts(slots[1], slots[3]);
        row3 = Packing<TRow, TWide>.SecondParts(slots[1], slots[3]);
    }

    [MethodImpl(Jit.Inline)]
    private static void StoreRows(TWide* slots, TWide row0, TWide row1, TWide row2, TWide row3)
    {
        if (sizeof(TWide) == sizeof(TRow))
        {
            (slots[0], slots[1], slots[2], slots[3]) = (row0, row1, row2, row3);
            return;
        }

        slots[0] = Packing<TRow, TWide>.FirstParts(row0, row1);
        slots[1] = Packing<TRow, TWide>.FirstParts(row2, row3);
        slots[2] = Packing<TRow, TWide>.SecondParts(row0, row1);
        slots[3] = Packing<TRow, TWide>.SecondParts(row2, row3);
    }

    [MethodImpl(Jit.Hot)]
    private void Sum<TVectors>(in BundleStep panel)
        where TVectors : struct, IConstant
    {
        Trio<TWide, TVectors> sums0 = default;
        Trio<TWide, TVectors> sums1 = default;
        Trio<TWide, TVectors> sums2 = default;
        Trio<TWide, TVectors> sums3 = default;

        nint stride = panel.Stride;
        TRow* weight = weights + panel.Operation.FirstWeight;
        nint* source = sources + panel.Operation.FirstSource;
        nint* end = source + panel.Operation.SourceCount;
        float* ofInputs = inputs.Values;
        for (nint* inputsEnd = source + panel.Operation.FixedSources; source < inputsEnd; source++, weight += stride)
        {
            float* input = (float*)((byte*)ofInputs + *source);
            var links = Trio<TWide, TVectors>.At((TWide*)weight);
            sums0.Add(links, TWide.All(input[0]));
            sums1.Add(links, TWide.All(input[1]));
            sums2.Add(links, TWide.All(input[2]));
            sums3.Add(links, TWide.All(input[3]));
        }

        TRow* slots = states;
        for (; source < end; source++, weight += stride)
        {
            TRow* state = Offset(slots, *source);
            var links = Trio<TWide, TVectors>.At((TWide*)weight);
            sums0.Add(links, Packing<TRow, TWide>.Spread(state));
            sums1.Add(links, Packing<TRow, TWide>.Spread(state + 1));
            sums2.Add(links, Packing<TRow, TWide>.Spread(state + 2));
            sums3.Add(links, Packing<TRow, TWide>.Spread(state + 3));
        }

        var neurons = (TWide*)SlotIn(slots, panel.Operation.Slot);
        StoreRows(neurons, sums0.First, sums1.First, sums2.First, sums3.First);
        if (TVectors.Value > 1)
            StoreRows(neurons + Rows, sums0.Second, sums1.Second, sums2.Second, sums3.Second);
        if (TVectors.Value > 2)
            StoreRows(neurons + (2 * Rows), sums0.Third, sums1.Third, sums2.Third, sums3.Third);
    }

    [MethodImpl(Jit.Hot)]
    private void Update<TVectors>(in BundleStep panel)
        where TVectors : struct, IConstant
    {
        Trio<TWide, TVectors> steps0 = default;
        Trio<TWide, TVectors> steps1 = default;
        Trio<TWide, TVectors> steps2 = default;
        Trio<TWide, TVectors> steps3 = default;
        var neurons = (TWide*)SlotIn(signals, panel.Operation.Slot);
        LoadRows(neurons, out steps0.First, out steps1.First, out steps2.First, out steps3.First);
        if (TVectors.Value > 1)
            LoadRows(neurons + Rows, out steps0.Second, out steps1.Second, out steps2.Second, out steps3.Second);
        if (TVectors.Value > 2)
            LoadRows(neurons + (2 * Rows), out steps0.Third, out steps1.Third, out steps2.Third, out steps3.Third);

        nint stride = panel.Stride;
        TRow* weight = weights + panel.Operation.FirstWeight;
        nint* source = sources + panel.Operation.FirstSource;
        nint* end = source + panel.Operation.SourceCount;
        float* ofInputs = inputs.Values;
        for (nint* inputsEnd = source + panel.Operation.FixedSources; source < inputsEnd; source++, weight += stride)
        {
            float* input = (float*)((byte*)ofInputs + *source);
            var links = Trio<TWide, TVectors>.At((TWide*)weight);
            links.Add(steps0, TWide.All(input[0]));
            links.Add(steps1, TWide.All(input[1]));
            links.Add(steps2, TWide.All(input[2]));
            links.Add(steps3, TWide.All(input[3]));
            links.Store((TWide*)weight);
        }

        for (TRow* slots = states; source < end; source++, weight += stride)
        {
            TRow* state = Offset(slots, *source);
            var links = Trio<TWide, TVectors>.At((TWide*)weight);
            links.Add(steps0, Packing<TRow, TWide>.Spread(state));
            links.Add(steps1, Packing<TRow, TWide>.Spread(state + 1));
            links.Add(steps2, Packing<TRow, TWide>.Spread(state + 2));
            links.Add(steps3, Packing<TRow, TWide>.Spread(state + 3));
            links.Store((TWide*)weight);
        }
    }
}
