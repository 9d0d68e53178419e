using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Models;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Readable;

/// <summary>The readable models of a search, one for each number of experts, and the choice among them.</summary>
internal sealed class Explanation(ReadableSearch search, Population population, int threads)
{
    // A difference is clear beyond this many of its standard errors, taken row by row.
    private const double StandardErrors = 1.5;

    // Gates and columns were chosen on all the rows. Each further number so flatters the held-out error by about this
    // share of it, divided by the number of rows.
    private const double OptimismOfANumber = 2;

    // However many rows there are, a smaller gain is not worth another expert to a reader.
    private const double LeastGain = 0.01;

    private const double NearlyAll = 0.95;

    // Below this, a difference in error is a matter of rounding or of how sure the classes are.
    private const double NegligibleLoss = 1e-5;
    private const double NegligibleLogLoss = 2e-3;

    public ReadableProblem Problem => search.Problem;

    /// <summary>The fewest experts first.</summary>
    public Candidate[] Candidates { get; } = Candidate.AllOf(search, population, threads);

    public Candidate Best => Candidates.MinBy(candidate => candidate.Error)!;

    /// <summary>The fewest experts whose held-out error is not clearly worse than the best.</summary>
    public Candidate Chosen => field ??= Candidates.First(candidate => !IsClearlyWorse(candidate, Best));

    /// <summary>
    /// Far fewer experts that give nearly all of the chosen model's gain over one, if there are such. They are then the
    /// main regimes, and the other experts follow curves within them.
    /// </summary>
    public Candidate? Outline =>
        Candidates.FirstOrDefault(candidate =>
            2 * candidate.Model.Experts.Length <= Chosen.Model.Experts.Length && ShareOfGain(candidate) >= NearlyAll
        );

    public double ShareOfGain(Candidate candidate) =>
        (Candidates[0].Error - candidate.Error) / (Candidates[0].Error - Chosen.Error);

    public JObject EstimateOf(Candidate candidate) => Scorecard.Of(Problem, candidate.HeldOut);

    private bool IsClearlyWorse(Candidate candidate, Candidate best)
    {
        Moments difference = Moments.Of(candidate.Losses.Zip(best.Losses, (own, other) => own - other));
        double standardError = Math.Sqrt(difference.Squares) / difference.Count;
        double negligible = Problem.Data.Classifies ? NegligibleLogLoss : NegligibleLoss;
        double optimism = OptimismOfANumber * Math.Max(0, best.Complexity - candidate.Complexity) / difference.Count;
        double allowed = (StandardErrors * standardError) + ((optimism + LeastGain) * best.Error) + negligible;
        return difference.Mean > allowed;
    }
}
