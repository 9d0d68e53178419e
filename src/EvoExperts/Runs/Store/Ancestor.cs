namespace EvoExperts.Runs;

/// <summary>A survivor of some generation, as a step in a lineage.</summary>
/// <param name="Id">Of the individual.</param>
/// <param name="Born">Its generation.</param>
/// <param name="Origin">The operators that made it.</param>
/// <param name="Fitness">Its first.</param>
/// <param name="Parameters">Of its genome.</param>
internal sealed record Ancestor(long Id, int Born, string Origin, double Fitness, int Parameters)
{
    /// <summary>Null if it was born under a release that stored none of this.</summary>
    public Pedigree? Pedigree { get; init; }

    /// <summary>By how much its fitness was below its first parent's; null for a founder, and where that is not known.</summary>
    public double? Gain => Fitness < double.MaxValue ? Pedigree?.ParentsFitness - Fitness : null;
}

/// <summary>What an ancestor is, and whose child.</summary>
/// <param name="Hash">Of its genome.</param>
/// <param name="Parents">Their hashes. Its lineage goes through the first.</param>
/// <param name="ParentsFitness">Of the first, as it stood then.</param>
/// <param name="Experts">As <see cref="Evolution.Individual.Experts"/>.</param>
internal sealed record Pedigree(string Hash, string[] Parents, double? ParentsFitness, int Experts);

/// <summary>How the children have fared in which an operator had a part.</summary>
/// <param name="Name">As in <see cref="Ancestor.Origin"/>.</param>
/// <param name="IsOfRules">Whether it breeds the rules beside networks.</param>
/// <param name="Children">That were scored.</param>
/// <param name="Better">That were fitter than their first parent.</param>
/// <param name="Survivors">That became members.</param>
internal sealed record OperatorTally(string Name, bool IsOfRules, long Children, long Better, long Survivors);
