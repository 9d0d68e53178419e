using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

// What goes beyond the paper: input noise, weight decay and a rate per neuron. The last two
// are brought up to date only now and then, which keeps their cost per link near zero.
internal sealed unsafe partial class LaneKernel<T>
{
    private const int UpkeepInterval = 128;

    // Fibonacci hashing scatters the steps over the noise table: multiply by 2^64 over the golden ratio,
    // and keep the high bits.
    private const ulong GoldenMultiplier = 0x9E3779B97F4A7C15;
    private const int DroppedHashBits = 40;

    // Each input reads its lanes' noise beyond that of the input before.
    private const uint NoiseStride = Genome.Trials + 1;

    // A neuron whose gradients are about this large learns at about the plain rate.
    private const float ReferenceGradient = 0.1f;
    private const float MostPace = 20;
    private const float LeastForgetting = 0.1f;
    private const float LeastEnergy = 1e-12f;

    // The floor under the pull ends an idle weight at 0 before it turns denormal.
    private const float LeastPull = 1e-20f;

    private readonly Adaptation* adaptation;

    [MethodImpl(Jit.Hot)]
    private void AddInputNoise(long clock)
    {
        T spread = T.All((float)genes.InputNoise);
        ulong hash = ((ulong)clock * GoldenMultiplier) >> DroppedHashBits;
        uint position = (uint)(hash + memory.NoisePhase);
        fixed (float* table = NoiseTable.Values)
        {
            T* input = state + 1;
            T* end = state + memory.Program.FirstLearner;
            for (; input < end; input++, position += NoiseStride)
            {
                T* noise = (T*)(table + (position % NoiseTable.Period) + firstLane);
                *input = T.MultiplyAdd(*noise, spread, *input);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void FinishStep(long clock, float rate)
    {
        foreach (int group in memory.OjaGroups)
            UpdateAndNormalise(operations + group);

        if (genes.Adaptive && rate > 0)
        {
            T toGradient = T.All(1 / rate);
            Adaptation* own = adaptation + memory.Program.FirstLearner;
            T* step = delta + memory.Program.FirstLearner;
            T* end = delta + memory.Program.SlotCount;
            for (; step < end; step++, own++)
            {
                T gradient = *step * toGradient;
                own->RecentEnergy = T.MultiplyAdd(gradient, gradient, own->RecentEnergy);
                *step *= own->Pace;
            }
        }

        if (clock % UpkeepInterval != 0)
            return;
        if (genes.Adaptive)
            AdaptPaces(clock);
        if (genes.Decay > 0 || genes.Sparsity > 0)
            ShrinkWeights(rate * UpkeepInterval);
    }

    // RMSprop with one statistic for a neuron in place of one for each weight.
    [MethodImpl(Jit.Hot)]
    private void AdaptPaces(long clock)
    {
        // At first the energy is the plain mean of all the intervals so far.
        T forgetting = T.All(MathF.Max(LeastForgetting, (float)UpkeepInterval / clock));
        Adaptation* own = adaptation + memory.Program.FirstLearner;
        Adaptation* end = adaptation + memory.Program.SlotCount;
        for (; own < end; own++)
        {
            T recent = T.MultiplyAdd(own->RecentEnergy, T.All(1f / UpkeepInterval), T.All(LeastEnergy));
            own->Energy = T.MultiplyAdd(forgetting, recent - own->Energy, own->Energy);

            T typicalGradient = T.Sqrt(own->Energy) + T.All(ReferenceGradient / MostPace);
            own->Pace = T.All(ReferenceGradient) / typicalGradient;
            own->RecentEnergy = default;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void ShrinkWeights(float summedRate)
    {
        T kept = T.All(1 / (1 + (summedRate * (float)genes.Decay)));
        float pull = MathF.Max(LeastPull, summedRate * (float)genes.Sparsity);
        T most = T.All(pull);
        T least = T.All(-pull);
        for (Operation* tile = operations; tile < operationsEnd; tile++)
        {
            if (!tile->IsTile)
                continue;

            T* weight = weights + tile->FirstWeight;
            T* end = weight + (tile->SourceCount * tile->Count);
            int biases = tile->Opens ? tile->Count : 0;
            for (weight += biases; weight < end; weight++)
            {
                T pulled = *weight - LaneMath<T>.Clamp(*weight, least, most);
                *weight = pulled * kept;
            }
        }
    }

    private struct Adaptation
    {
        public T Pace;
        public T RecentEnergy;
        public T Energy;
    }
}

/// <summary>Normal numbers that every step reads from another place: far cheaper than drawing them.</summary>
internal static class NoiseTable
{
    public const uint Period = 2048;

    public static readonly float[] Values = Draw();

    private static float[] Draw()
    {
        SeededRandom random = SeededRandom.For(0, Purpose.Noise);
        float[] half = new float[Period / 2];
        for (int at = 0; at < half.Length; at++)
            half[at] = (float)random.NextNormal();

        float[] balanced = [.. half, .. half.Select(value => -value)];
        random.Shuffle<float>(balanced);

        // The start is repeated, so that a whole vector can be read from any place in the period.
        return [.. balanced, .. balanced[..Genome.Trials]];
    }
}
