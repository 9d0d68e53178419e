namespace EvoExperts.Tasks;

/// <summary>How parents are selected and children made. Each kind of problem supplies the defaults.</summary>
internal sealed record BreedingSettings
{
    /// <summary>The share of children with parents that have two.</summary>
    public required double CrossoverShare { get; init; }

    public required Immigrants Immigrants { get; init; }

    /// <summary>Each parent wins a tournament of one of these sizes.</summary>
    public int[] TournamentSizes { get; init; } = [4];

    public bool UsesSpecies { get; init; } = true;

    /// <summary>Whether a candidate that is clearly behind is dropped before its training ends.</summary>
    public bool DropsEarly { get; init; } = true;
}

/// <summary>Random immigrants: the share of children that are random designs, with no parent.</summary>
/// <param name="After">The share that follows a given generation.</param>
internal sealed record Immigrants(Func<int, double> After)
{
    /// <summary>A random search: nothing is inherited.</summary>
    public static readonly Immigrants Only = new(_ => 1) { WhenStagnant = 1 };

    /// <summary>After this many generations without a gain, a search is stagnant.</summary>
    public int StagnationLimit { get; init; } = 8;

    public double WhenStagnant { get; init; } = 0.2;
}
