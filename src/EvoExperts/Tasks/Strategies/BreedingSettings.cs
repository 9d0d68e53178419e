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

    /// <summary>Whether the parents and elites are those that predict best together.</summary>
    public bool IsForAnEnsemble { get; init; }

    /// <summary>
    /// A candidate is dropped before its training ends if it is this far behind the better members. Its early error is noisy.
    /// </summary>
    public double DropMargin { get; init; } = 1.03;

    /// <summary>A random search: nothing is inherited.</summary>
    public BreedingSettings AtRandom() => this with { Immigrants = new Immigrants(_ => 1) { WhenStagnant = 1 } };
}

/// <summary>Random immigrants: the share of children that are random designs, with no parent.</summary>
/// <param name="After">The share that follows a given generation.</param>
internal sealed record Immigrants(Func<int, double> After)
{
    /// <summary>After this many generations without a gain, a search is stagnant.</summary>
    public int StagnationLimit { get; init; } = 8;

    public double WhenStagnant { get; init; } = 0.2;
}
