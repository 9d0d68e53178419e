using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;

namespace EvoExperts.Readable;

/// <summary>The best policy with some number of experts, in the roundest numbers that cost it next to nothing.</summary>
internal sealed class PolicyCandidate : Candidate
{
    // As shares of the return's size: what rounding may cost, and a gain that is not worth another expert to a reader.
    private const double CostOfRounding = 0.003;
    private const double LeastGain = 0.02;

    // Few readers can follow more experts than this at once, so more must bring a large gain.
    private const int EasilyRead = 4;
    private const double LargeGain = 0.1;

    private const double FinestStep = 1e-5;
    private static readonly double[] EverFinerSteps = [1, 0.3, 0.1, 0.03, 0.01, 1e-3];

    private readonly PolicyProblem problem;

    private PolicyCandidate(PolicyProblem problem, Node raw, (EncodedRows Data, int[] Rows) visited)
    {
        this.problem = problem;
        Model = new ReadableModel(problem, visited.Data, visited.Rows, raw);
        Losses = LossesOf(problem, Policy);
    }

    public override ReadableModel Model { get; }

    public override double[] Losses { get; }

    /// <summary>On episodes that chose nothing.</summary>
    public override Scores Estimate =>
        field ??= Scores.OfReturns(problem.Episodes.Test(Policy, problem.Episodes.EpisodesOfAnEstimate));

    private Genome Policy => Model.Build().Champion;

    public static Explanation Explain(PolicyProblem problem, Population population, int threads)
    {
        Individual[] fittest = population.FittestByExperts;
        PolicyCandidate[] all = BestOfEachCount(
            Cores.Map(fittest.Length, threads, at => Rounded(problem, fittest[at]))
        );

        PolicyCandidate best = all.MinBy(candidate => candidate.Error)!;
        PolicyCandidate? easy = all.Where(candidate => candidate.Experts <= EasilyRead)
            .MinBy(candidate => candidate.Error);
        PolicyCandidate rival = easy?.IsAsGoodAs(best.Losses, LargeGain) == true ? easy : best;
        return new Explanation(all, all.First(candidate => candidate.IsAsGoodAs(rival.Losses, LeastGain)));
    }

    private static double[] LossesOf(PolicyProblem problem, Genome policy) =>
        [.. problem.Episodes.Validate(policy, CancellationToken.None).Select(episodeReturn => -episodeReturn)];

    private static PolicyCandidate Rounded(PolicyProblem problem, Individual member)
    {
        Genome exact = member.Genome.WithParameters(at => member.TrainedWeights![at]);
        double[] exactLosses = LossesOf(problem, exact);
        (EncodedRows Data, int[] Rows) visited = problem.Visited(exact);
        var rounding = new Rounding(visited.Data, new Units(problem.Encoder));
        Node rules = problem.RulesOf(exact);
        Node lean = Pruning.WithoutIdleBranches(visited.Data, rules, visited.Rows, leastRows: 1);

        // An expert that was idle in a few episodes may yet be needed in others, so the last resort keeps them all.
        PolicyCandidate Of(Node node, double step) =>
            new(problem, rounding.RoundInSteps(node, visited.Rows, step), visited);
        return EverFinerSteps
            .Select(step => Of(lean, step))
            .FirstOrDefault(one => one.IsAsGoodAs(exactLosses, CostOfRounding))
            ?? Of(rules, FinestStep);
    }

    /// <summary>A goal must be reached in full.</summary>
    private bool IsAsGoodAs(double[] others, double allowedShare) =>
        others.Average() <= problem.SolvedAt
            ? Error <= problem.SolvedAt
            : !IsClearlyWorse(others, allowedShare * Math.Abs(others.Average()));
}
