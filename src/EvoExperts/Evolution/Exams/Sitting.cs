namespace EvoExperts.Evolution;

/// <summary>All who are scored in one generation.</summary>
/// <param name="Veterans">Members that sit a new exam, the champion first. None if the exam is the same.</param>
/// <param name="OfTheFront">Scored again for the front's sake alone.</param>
/// <param name="Children">The newly bred.</param>
internal sealed record Sitting(Individual[] Veterans, Individual[] OfTheFront, Individual[] Children)
{
    public Individual[] All => [.. Veterans, .. OfTheFront, .. Children];

    /// <summary>How many of <see cref="All"/> come before the children.</summary>
    public int Returning => Veterans.Length + OfTheFront.Length;

    /// <summary>The same parts, from a changed copy of <see cref="All"/>.</summary>
    public Sitting With(Individual[] all) =>
        new(all[..Veterans.Length], all[Veterans.Length..Returning], all[Returning..]);
}
