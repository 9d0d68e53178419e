using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EvoExperts.Training;

// The limit on steps, the neurons' paces and weight decay, as LaneKernel.Upkeep has them for one row.
internal sealed unsafe partial class BundleKernel<TRow, TWide>
{
    [MethodImpl(Jit.Hot)]
    private void FindLimits()
    {
        Vector128<float> ofInputs = inputs.Energies();
        for (int row = 0; row < Rows; row++)
            limits[row] = TRow.All(ofInputs[row]);

        // Each row has a sum for the even slots and one for the odd, and two vectors of rows go together.
        TWide bound = TWide.All((float)genes.StepLimit);
        for (int vector = 0; vector < VectorsOfASlot; vector += 2)
        {
            TWide* limit = (TWide*)limits + vector;
            TWide* state = (TWide*)SlotIn(states, memory.Program.FirstTap) + vector;
            TWide* last = (TWide*)SlotIn(states, memory.Program.SlotCount - 1) + vector;
            var even = Trio<TWide, Two>.At(limit);
            Trio<TWide, Two> odd = default;
            for (; state < last; state += 2 * VectorsOfASlot)
            {
                AddSquares(ref even, state);
                AddSquares(ref odd, state + VectorsOfASlot);
            }

            if (state == last)
                AddSquares(ref even, state);
            limit[0] = bound / (even.First + odd.First);
            limit[1] = bound / (even.Second + odd.Second);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void AddSquares(ref Trio<TWide, Two> sums, TWide* vectors)
    {
        TWide first = vectors[0];
        TWide second = vectors[1];
        TWide.AddProduct(ref sums.First, first, first);
        TWide.AddProduct(ref sums.Second, second, second);
    }

    [MethodImpl(Jit.Hot)]
    private void ShapeSteps(in Operation neurons, float rate)
    {
        bool isPaced = genes.Adaptive && rate > 0;
        bool isLimited = genes.StepLimit > 0;
        TRow toGradient = TRow.All(1 / rate);
        var limit = (TWide*)limits;
        Adaptation<TRow>* own = adaptation + neurons.Slot;
        TRow* delta = SlotIn(signals, neurons.Slot);
        for (TRow* end = SlotIn(delta, neurons.Count); delta < end; delta += Rows, own++)
        {
            TWide pace = TWide.All(1);
            if (isPaced)
            {
                pace = Packing<TRow, TWide>.Spread(&own->Pace);
                TRow energy = own->RecentEnergy;
                for (int row = 0; row < Rows; row++)
                {
                    TRow gradient = delta[row] * toGradient;
                    energy = TRow.MultiplyAdd(gradient, gradient, energy);
                }

                own->RecentEnergy = energy;
            }

            for (int vector = 0; vector < VectorsOfASlot; vector++)
            {
                TWide step = ((TWide*)delta)[vector] * pace;
                if (isLimited)
                    step = LaneMath<TWide>.Clamp(step, default(TWide) - limit[vector], limit[vector]);
                ((TWide*)delta)[vector] = step;
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void KeepUp(long clock, float rate)
    {
        if (genes.Adaptive)
            rows[0].AdaptPaces(clock);
        if (!memory.Shrinks)
            return;

        var shrinkage = new Shrinkage<TRow>(genes, rate);
        foreach (ref readonly BundleStep step in CollectionsMarshal.AsSpan(program.Forward))
        {
            if (step.Kind is not (BundleStepKind.Sum or BundleStepKind.SumLone))
                continue;

            TRow* first = weights + step.Operation.FirstWeight;
            int biases = step.Operation.Opens ? step.Stride : 0;
            shrinkage.Apply(first + biases, first + (step.Operation.SourceCount * step.Stride));
        }
    }
}
