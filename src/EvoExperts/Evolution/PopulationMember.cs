using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>A survivor of a generation.</summary>
public sealed class PopulationMember
{
    private readonly Individual individual;

    internal PopulationMember(Individual individual) => this.individual = individual;

    /// <summary>As it is before training.</summary>
    public Genome Genome => individual.Genome;

    /// <summary>Its error plus its size penalty. Lower is better, and one that failed has <see cref="double.MaxValue"/>.</summary>
    public double Fitness => individual.Fitness;

    /// <summary>A number that the members of one species share, for as long as that lasts.</summary>
    public long Species => individual.Species.Id;

    /// <summary>The generation in which it was made.</summary>
    public int Born => individual.Born;

    /// <summary>The operators that made it.</summary>
    public string MadeBy => individual.Origin;
}
