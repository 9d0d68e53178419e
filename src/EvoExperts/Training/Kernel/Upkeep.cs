using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

internal static class Upkeep
{
    /// <summary>Paces and weight decay are brought up to date every so many steps, which keeps their cost per link near zero.</summary>
    public const int Interval = 128;
}

/// <summary>A neuron's share of the rate, and the squared gradients that it follows from.</summary>
internal struct Adaptation<T>
    where T : unmanaged
{
    public T Pace;
    public T RecentEnergy;
    public T Energy;
}

/// <summary>The decay and the pull towards 0 of one interval.</summary>
internal readonly unsafe struct Shrinkage<T>
    where T : unmanaged, ILanes<T>
{
    // The floor under the pull ends an idle weight at 0 before it turns denormal.
    private const float LeastPull = 1e-20f;

    private readonly float kept;
    private readonly float pull;

    public Shrinkage(LearningGenes genes, float rate)
    {
        float summedRate = rate * Upkeep.Interval;
        kept = 1 / (1 + (summedRate * (float)genes.Decay));
        pull = MathF.Max(LeastPull, summedRate * (float)genes.Sparsity);
    }

    [MethodImpl(Jit.Inline)]
    public void Apply(T* weight, T* end)
    {
        T factor = T.All(kept);
        T most = T.All(pull);
        T least = T.All(-pull);
        for (; weight < end; weight++)
        {
            T pulled = *weight - LaneMath<T>.Clamp(*weight, least, most);
            *weight = pulled * factor;
        }
    }
}
