namespace EvoExperts.Readable;

/// <summary>The readable models of a search.</summary>
/// <param name="Candidates">One for each number of experts, the fewest first.</param>
/// <param name="Chosen">The fewest experts that are not clearly worse than the best.</param>
internal sealed record Explanation(Candidate[] Candidates, Candidate Chosen)
{
    private const double NearlyAll = 0.95;

    public Candidate Best => Candidates.MinBy(candidate => candidate.Error)!;

    /// <summary>
    /// Far fewer experts that give nearly all of the chosen model's gain over one, if there are such. They are then the
    /// main regimes, and the other experts follow curves within them.
    /// </summary>
    public Candidate? Outline =>
        Candidates.FirstOrDefault(one => 2 * one.Experts <= Chosen.Experts && ShareOfGain(one) >= NearlyAll);

    public double ShareOfGain(Candidate candidate) =>
        (Candidates[0].Error - candidate.Error) / (Candidates[0].Error - Chosen.Error);
}
