using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// The error signal through a dense layer. A few sources collect theirs in registers, from all its neurons in turn.
// Where a vector holds two rows, the registers hold twice the sources, in two halves.
internal sealed unsafe partial class BundleKernel<TRow, TWide>
{
    [MethodImpl(Jit.Inline)]
    private static Trio<TWide, TSources> SignalsAt<TSources>(TWide* vector, nint* offsets)
        where TSources : struct, IConstant =>
        new()
        {
            First = *(TWide*)((byte*)vector + offsets[0]),
            Second = TSources.Value > 1 ? *(TWide*)((byte*)vector + offsets[1]) : default,
            Third = TSources.Value > 2 ? *(TWide*)((byte*)vector + offsets[2]) : default,
        };

    [MethodImpl(Jit.Inline)]
    private static void StoreSignals<TSources>(Trio<TWide, TSources> sums, TWide* vector, nint* offsets)
        where TSources : struct, IConstant
    {
        *(TWide*)((byte*)vector + offsets[0]) = sums.First;
        if (TSources.Value > 1)
            *(TWide*)((byte*)vector + offsets[1]) = sums.Second;
        if (TSources.Value > 2)
            *(TWide*)((byte*)vector + offsets[2]) = sums.Third;
    }

    /// <summary>What two vectors of a neuron's delta send to each source.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Send<TSources>(
        TWide* delta,
        TRow* weight,
        nint stride,
        ref Trio<TWide, TSources> ofFirst,
        ref Trio<TWide, TSources> ofSecond
    )
        where TSources : struct, IConstant
    {
        TWide first = delta[0];
        TWide second = delta[1];
        TWide link = Packing<TRow, TWide>.Spread(weight);
        TWide.AddProduct(ref ofFirst.First, first, link);
        TWide.AddProduct(ref ofSecond.First, second, link);
        if (TSources.Value < 2)
            return;

        link = Packing<TRow, TWide>.Spread(Offset(weight, stride));
        TWide.AddProduct(ref ofFirst.Second, first, link);
        TWide.AddProduct(ref ofSecond.Second, second, link);
        if (TSources.Value < 3)
            return;

        link = Packing<TRow, TWide>.Spread(Offset(weight, 2 * stride));
        TWide.AddProduct(ref ofFirst.Third, first, link);
        TWide.AddProduct(ref ofSecond.Third, second, link);
    }

    [MethodImpl(Jit.Hot)]
    private void Backpropagate<TSources>(in BundleStep block)
        where TSources : struct, IConstant
    {
        bool hasHalves = sizeof(TWide) > sizeof(TRow);
        var slots = (TWide*)signals;
        TWide* later = hasHalves ? slots : slots + 2;
        nint* offsets = sources + block.Operation.FirstSource;
        nint* laterOffsets = hasHalves ? offsets + TSources.Value : offsets;
        Trio<TWide, TSources> sums0 = SignalsAt<TSources>(slots, offsets);
        Trio<TWide, TSources> sums1 = SignalsAt<TSources>(slots + 1, offsets);
        Trio<TWide, TSources> sums2 = SignalsAt<TSources>(later, laterOffsets);
        Trio<TWide, TSources> sums3 = SignalsAt<TSources>(later + 1, laterOffsets);

        nint stride = block.Stride * (nint)sizeof(TRow);
        nint toLater = TSources.Value * stride;
        TRow* ofFirstSource = weights + block.Operation.FirstWeight;
        Reader* reader = readers + block.FirstReader;
        for (Reader* end = reader + block.Operation.Count; reader < end; reader++)
        {
            TRow* weight = Offset(ofFirstSource, reader->Weight);
            var delta = (TWide*)((byte*)slots + reader->Delta);
            Send(delta, weight, stride, ref sums0, ref sums1);
            if (hasHalves)
                Send(delta, Offset(weight, toLater), stride, ref sums2, ref sums3);
            else
                Send(delta + 2, weight, stride, ref sums2, ref sums3);
        }

        StoreSignals(sums0, slots, offsets);
        StoreSignals(sums1, slots + 1, offsets);
        StoreSignals(sums2, later, laterOffsets);
        StoreSignals(sums3, later + 1, laterOffsets);
    }
}
