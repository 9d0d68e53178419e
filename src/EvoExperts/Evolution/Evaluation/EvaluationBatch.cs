namespace EvoExperts.Evolution;

/// <summary>All who are scored in one generation.</summary>
/// <param name="Elites">Members that are scored again, the champion first. None if the setup is the same.</param>
/// <param name="FrontMembers">Scored again for the Pareto front's sake alone.</param>
/// <param name="Children">The newly bred.</param>
internal sealed record EvaluationBatch(Individual[] Elites, Individual[] FrontMembers, Individual[] Children)
{
    public Individual[] All => [.. Elites, .. FrontMembers, .. Children];

    /// <summary>How many of <see cref="All"/> come before the children.</summary>
    public int Returning => Elites.Length + FrontMembers.Length;

    /// <summary>The same parts, from a changed copy of <see cref="All"/>.</summary>
    public EvaluationBatch With(Individual[] all) =>
        new(all[..Elites.Length], all[Elites.Length..Returning], all[Returning..]);
}
