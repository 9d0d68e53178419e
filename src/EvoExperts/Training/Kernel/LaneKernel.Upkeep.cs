using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

// What goes beyond the paper: input noise, weight decay and a rate per neuron. The last two
// are brought up to date only now and then, which keeps their cost per link near zero.
internal sealed unsafe partial class LaneKernel<T>
{
    private const int UpkeepInterval = 128;
    private readonly Adaptation* adaptation;

    [MethodImpl(Jit.Hot)]
    private void AddInputNoise(long clock)
    {
        T spread = T.All((float)genes.InputNoise);
        uint position = (uint)((((ulong)clock * 0x9E3779B97F4A7C15) >> 40) + memory.NoisePhase);
        fixed (float* noise = NoiseTable.Values)
        {
            for (T* input = state + 1, end = state + memory.Program.FirstLearner; input < end; input++, position += Genome.Trials + 1)
                *input = T.MultiplyAdd(*(T*)(noise + (position % NoiseTable.Period) + firstLane), spread, *input);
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
            for (T* step = delta + memory.Program.FirstLearner, end = delta + memory.Program.SlotCount; step < end; step++, own++)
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
        const float Reference = 0.1f, MostPace = 20;
        T forgetting = T.All(MathF.Max(0.1f, (float)UpkeepInterval / clock));
        for (Adaptation* own = adaptation + memory.Program.FirstLearner, end = adaptation + memory.Program.SlotCount; own < end; own++)
        {
            T recent = T.MultiplyAdd(own->RecentEnergy, T.All(1f / UpkeepInterval), T.All(1e-12f));
            own->Energy = T.MultiplyAdd(forgetting, recent - own->Energy, own->Energy);
            own->Pace = T.All(Reference) / (T.Sqrt(own->Energy) + T.All(Reference / MostPace));
            own->RecentEnergy = default;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void ShrinkWeights(float summedRate)
    {
        // The floor under the pull ends an idle weight at 0 before it turns denormal.
        T kept = T.All(1 / (1 + (summedRate * (float)genes.Decay)));
        float pull = MathF.Max(1e-20f, summedRate * (float)genes.Sparsity);
        T most = T.All(pull), least = T.All(-pull);
        for (Operation* tile = operations; tile < operationsEnd; tile++)
        {
            if (!tile->IsTile)
                continue;
            T* weight = weights + tile->FirstWeight, end = weight + (tile->SourceCount * tile->Count);
            for (weight += tile->Opens ? tile->Count : 0; weight < end; weight++)
                *weight = (*weight - LaneMath<T>.Clamp(*weight, least, most)) * kept;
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
        float[] half = [.. Enumerable.Range(0, (int)Period / 2).Select(_ => (float)random.NextNormal())];
        float[] balanced = [.. half, .. half.Select(value => -value)];
        random.Shuffle<float>(balanced);
        return [.. balanced, .. balanced[..Genome.Trials]];
    }
}
