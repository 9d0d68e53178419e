using EvoExperts.Genomes;

namespace EvoExperts.Policies;

/// <summary>
/// Where a young line's episodes are cut off. Their starts teach it nearly as much as all of them, and one in which it is
/// stuck would take the steps of many.
/// </summary>
/// <param name="Shortest">In steps.</param>
/// <param name="AgeOfAStep">It is one step for so many that the line has learned from.</param>
internal sealed record Horizon(int Shortest, double AgeOfAStep)
{
    // A critic knows what follows the cut, and a ranking of samples does not.
    private static readonly Horizon OfGradients = new(Shortest: 250, AgeOfAStep: 800);
    private static readonly Horizon OfSampling = new(Shortest: 400, AgeOfAStep: 550);

    public static double Of(ControlRule rule, long age)
    {
        Horizon horizon = rule == ControlRule.Td ? OfGradients : OfSampling;
        return Math.Max(horizon.Shortest, age / horizon.AgeOfAStep);
    }
}
