using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// A tile's links for the four rows of a bundle. These run on the first row's kernel, and reach the others by a stride.
internal sealed unsafe partial class LaneKernel<T>
{
    /// <summary>The four rows' values of the input at this offset among the states.</summary>
    [MethodImpl(Jit.Inline)]
    private static float* InputAt(float* inputs, nint offset) =>
        (float*)((byte*)inputs + ((nuint)offset / (nuint)(Width / Rows)));

    [MethodImpl(Jit.Hot)]
    private void SumBundle<TNeurons>(Operation* tile)
        where TNeurons : struct, IConstant
    {
        nint stride = memory.VectorsPerRow;
        T* row0 = state;
        T* row1 = row0 + stride;
        T* row2 = row1 + stride;
        T* row3 = row2 + stride;
        Trio<TNeurons> sums0 = default;
        Trio<TNeurons> sums1 = default;
        Trio<TNeurons> sums2 = default;
        Trio<TNeurons> sums3 = default;

        T* weight = weights + tile->FirstWeight;
        nint* source = sources + tile->FirstSource;
        nint* end = source + tile->SourceCount;
        float* inputs = bundleInputs.Values;
        for (nint* inputsEnd = source + tile->FixedSources; source < inputsEnd; source++, weight += TNeurons.Value)
        {
            float* input = InputAt(inputs, *source);
            var links = Trio<TNeurons>.At(weight);
            sums0.Add(links, T.All(input[0]));
            sums1.Add(links, T.All(input[1]));
            sums2.Add(links, T.All(input[2]));
            sums3.Add(links, T.All(input[3]));
        }

        for (; source < end; source++, weight += TNeurons.Value)
        {
            nint offset = *source;
            var links = Trio<TNeurons>.At(weight);
            sums0.Add(links, *Offset(row0, offset));
            sums1.Add(links, *Offset(row1, offset));
            sums2.Add(links, *Offset(row2, offset));
            sums3.Add(links, *Offset(row3, offset));
        }

        sums0.Store(row0 + tile->Slot);
        sums1.Store(row1 + tile->Slot);
        sums2.Store(row2 + tile->Slot);
        sums3.Store(row3 + tile->Slot);
    }

    // Two partial sums a row, which take turns just as those of a single row do.
    [MethodImpl(Jit.Hot)]
    private void SumLoneBundle(Operation* tile)
    {
        nint stride = memory.VectorsPerRow;
        T* row0 = state;
        T* row1 = row0 + stride;
        T* row2 = row1 + stride;
        T* row3 = row2 + stride;
        var sum0 = new SumInTurns(tile->Opens ? default : row0[tile->Slot]);
        var sum1 = new SumInTurns(tile->Opens ? default : row1[tile->Slot]);
        var sum2 = new SumInTurns(tile->Opens ? default : row2[tile->Slot]);
        var sum3 = new SumInTurns(tile->Opens ? default : row3[tile->Slot]);

        T* weight = weights + tile->FirstWeight;
        nint* source = sources + tile->FirstSource;
        nint* end = source + tile->SourceCount;
        float* inputs = bundleInputs.Values;
        for (nint* inputsEnd = source + tile->FixedSources; source < inputsEnd; source++, weight++)
        {
            float* input = InputAt(inputs, *source);
            T link = *weight;
            sum0.Add(link, T.All(input[0]));
            sum1.Add(link, T.All(input[1]));
            sum2.Add(link, T.All(input[2]));
            sum3.Add(link, T.All(input[3]));
        }

        for (; source < end; source++, weight++)
        {
            nint offset = *source;
            T link = *weight;
            sum0.Add(link, *Offset(row0, offset));
            sum1.Add(link, *Offset(row1, offset));
            sum2.Add(link, *Offset(row2, offset));
            sum3.Add(link, *Offset(row3, offset));
        }

        row0[tile->Slot] = sum0.Total;
        row1[tile->Slot] = sum1.Total;
        row2[tile->Slot] = sum2.Total;
        row3[tile->Slot] = sum3.Total;
    }

    [MethodImpl(Jit.Hot)]
    private void BackpropagateBundle<TNeurons>(Operation* tile)
        where TNeurons : struct, IConstant
    {
        nint stride = memory.VectorsPerRow;
        T* row0 = errorSignal;
        T* row1 = row0 + stride;
        T* row2 = row1 + stride;
        T* row3 = row2 + stride;
        T* step = delta + tile->Slot;
        var steps0 = Trio<TNeurons>.At(step);
        var steps1 = Trio<TNeurons>.At(step + stride);
        var steps2 = Trio<TNeurons>.At(step + (2 * stride));
        var steps3 = Trio<TNeurons>.At(step + (3 * stride));

        T* weight = weights + tile->FirstWeight + (tile->FixedSources * TNeurons.Value);
        nint* source = sources + tile->FirstSource;
        nint* end = source + tile->SourceCount;
        for (source += tile->FixedSources; source < end; source++, weight += TNeurons.Value)
        {
            nint offset = *source;
            var links = Trio<TNeurons>.At(weight);
            *Offset(row0, offset) = links.Dot(steps0, *Offset(row0, offset));
            *Offset(row1, offset) = links.Dot(steps1, *Offset(row1, offset));
            *Offset(row2, offset) = links.Dot(steps2, *Offset(row2, offset));
            *Offset(row3, offset) = links.Dot(steps3, *Offset(row3, offset));
        }
    }

    [MethodImpl(Jit.Hot)]
    private void UpdateTile<TNeurons>(Operation* tile)
        where TNeurons : struct, IConstant
    {
        nint stride = memory.VectorsPerRow;
        T* row0 = state;
        T* row1 = row0 + stride;
        T* row2 = row1 + stride;
        T* row3 = row2 + stride;
        T* step = delta + tile->Slot;
        var steps0 = Trio<TNeurons>.At(step);
        var steps1 = Trio<TNeurons>.At(step + stride);
        var steps2 = Trio<TNeurons>.At(step + (2 * stride));
        var steps3 = Trio<TNeurons>.At(step + (3 * stride));

        T* weight = weights + tile->FirstWeight;
        nint* source = sources + tile->FirstSource;
        nint* end = source + tile->SourceCount;
        float* inputs = bundleInputs.Values;
        for (nint* inputsEnd = source + tile->FixedSources; source < inputsEnd; source++, weight += TNeurons.Value)
        {
            float* input = InputAt(inputs, *source);
            var links = Trio<TNeurons>.At(weight);
            links.Add(steps0, T.All(input[0]));
            links.Add(steps1, T.All(input[1]));
            links.Add(steps2, T.All(input[2]));
            links.Add(steps3, T.All(input[3]));
            links.Store(weight);
        }

        for (; source < end; source++, weight += TNeurons.Value)
        {
            nint offset = *source;
            var links = Trio<TNeurons>.At(weight);
            links.Add(steps0, *Offset(row0, offset));
            links.Add(steps1, *Offset(row1, offset));
            links.Add(steps2, *Offset(row2, offset));
            links.Add(steps3, *Offset(row3, offset));
            links.Store(weight);
        }
    }

    private struct SumInTurns(T start)
    {
        private T next;
        private T afterNext = start;

        public readonly T Total
        {
            [MethodImpl(Jit.Inline)]
            get => next + afterNext;
        }

        [MethodImpl(Jit.Inline)]
        public void Add(T left, T right) => (next, afterNext) = (afterNext, T.MultiplyAdd(left, right, next));
    }

    /// <summary>A vector for each of a tile's one to three neurons, held in registers.</summary>
    private struct Trio<TNeurons>
        where TNeurons : struct, IConstant
    {
        private T first;
        private T second;
        private T third;

        [MethodImpl(Jit.Inline)]
        public static Trio<TNeurons> At(T* vectors) =>
            new()
            {
                first = vectors[0],
                second = TNeurons.Value > 1 ? vectors[1] : default,
                third = TNeurons.Value > 2 ? vectors[2] : default,
            };

        [MethodImpl(Jit.Inline)]
        public void Add(Trio<TNeurons> others, T factor)
        {
            T.AddProduct(ref first, others.first, factor);
            if (TNeurons.Value > 1)
                T.AddProduct(ref second, others.second, factor);
            if (TNeurons.Value > 2)
                T.AddProduct(ref third, others.third, factor);
        }

        [MethodImpl(Jit.Inline)]
        public readonly T Dot(Trio<TNeurons> others, T sum)
        {
            sum = T.MultiplyAdd(others.first, first, sum);
            if (TNeurons.Value > 1)
                sum = T.MultiplyAdd(others.second, second, sum);
            if (TNeurons.Value > 2)
                sum = T.MultiplyAdd(others.third, third, sum);
            return sum;
        }

        [MethodImpl(Jit.Inline)]
        public readonly void Store(T* vectors)
        {
            vectors[0] = first;
            if (TNeurons.Value > 1)
                vectors[1] = second;
            if (TNeurons.Value > 2)
                vectors[2] = third;
        }
    }
}
