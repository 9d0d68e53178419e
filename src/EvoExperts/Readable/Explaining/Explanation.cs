using EvoExperts.Evolution;

namespace EvoExperts.Readable;

/// <summary>The readable models of a search.</summary>
/// <param name="Candidates">One for each number of experts, the fewest first.</param>
/// <param name="Chosen">The simplest that is not clearly worse than the best.</param>
internal sealed record Explanation(Candidate[] Candidates, Candidate Chosen)
{
    /// <summary>After so many generations without a gain, a search has found what it easily can.</summary>
    public const int Patience = 6;

    private const int FewEvaluations = 500;
    private const double NearlyAll = 0.95;

    /// <summary>That the chosen rules have in the run's model.</summary>
    public double ShareOfVote { get; init; }

    /// <summary>Whether they are that model.</summary>
    public bool IsServed => ShareOfVote == 1;

    /// <summary>That their search had done.</summary>
    public long Work { get; init; }

    /// <summary>Of the regimes with each number of experts, where it was measured. See <see cref="Readable.Stability"/>.</summary>
    public IReadOnlyDictionary<int, double> Stability { get; init; } = new Dictionary<int, double>();

    /// <summary>Whether their search had tried few genomes, and was still gaining.</summary>
    public bool IsBrief { get; init; }

    /// <summary>Whether the rules were fitted to the predictions of networks. See <see cref="Distillation"/>.</summary>
    public bool IsDistilled { get; init; }

    public Candidate Best { get; init; } = Candidates.MinBy(candidate => candidate.Error)!;

    /// <summary>
    /// Far fewer experts that give nearly all of the chosen model's gain over one, if there are such. They are then the
    /// main regimes, and the other experts follow curves within them.
    /// </summary>
    public Candidate? Outline =>
        Candidates.FirstOrDefault(one => 2 * one.Experts <= Chosen.Experts && ShareOfGain(one) >= NearlyAll);

    public static bool IsBriefSearch(Population bred) =>
        bred.Evaluations < FewEvaluations && bred.StagnantFor < Patience;

    public double? StabilityOf(Candidate candidate) =>
        Stability.TryGetValue(candidate.Experts, out double known) ? known : null;

    public double ShareOfGain(Candidate candidate) =>
        (Candidates[0].Error - candidate.Error) / (Candidates[0].Error - Chosen.Error);
}
