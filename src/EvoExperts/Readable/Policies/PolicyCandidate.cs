using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Readable;

/// <summary>The best policy with some number of experts, in the roundest numbers that cost it next to nothing.</summary>
internal sealed class PolicyCandidate
{
    // As shares of the return's size: what rounding may cost, and a gain that is not worth another expert to a reader.
    private const double CostOfRounding = 0.003;
    private const double LeastGain = 0.02;

    // Few readers can follow more experts than this at once, so more must bring a large gain.
    private const int EasilyRead = 4;
    private const double LargeGain = 0.1;

    // A difference is clear beyond this many of its standard errors, taken episode by episode.
    private const double StandardErrors = 1.5;

    private const double FinestStep = 1e-5;
    private static readonly double[] EverFinerSteps = [1, 0.3, 0.1, 0.03, 0.01, 1e-3];

    private readonly PolicyProblem problem;

    private PolicyCandidate(PolicyProblem problem, Node raw, (EncodedRows Data, int[] Rows) visited)
    {
        this.problem = problem;
        Model = new ReadableModel(problem, visited.Data, visited.Rows, raw);
        Returns = problem.Episodes.Validate(Policy, CancellationToken.None);
    }

    public ReadableModel Model { get; }

    /// <summary>On the episodes that choose among candidates.</summary>
    public double[] Returns { get; }

    /// <summary>On episodes that chose nothing.</summary>
    public JObject Estimate =>
        field ??= ReturnCard.Of(problem.Episodes.Test(Policy, problem.Episodes.EpisodesOfAnEstimate));

    private Genome Policy => Model.Build().Champion;

    /// <summary>One for each number of experts that the population has, the fewest first.</summary>
    public static PolicyCandidate[] AllOf(PolicyProblem problem, Population population, int threads)
    {
        Individual[] fittest = [.. population.Members.DistinctBy(member => RuleSpace.ExpertCount(member.Genome))];
        PolicyCandidate[] all = Cores.Map(fittest.Length, threads, at => Rounded(problem, fittest[at]));

        // One of them may have lost an idle expert.
        IEnumerable<PolicyCandidate> ordered = all.OrderBy(one => (one.Model.Experts.Length, -one.Returns.Average()));
        return [.. ordered.DistinctBy(one => one.Model.Experts.Length)];
    }

    public static PolicyCandidate BestOf(PolicyCandidate[] all) => all.MaxBy(candidate => candidate.Returns.Average())!;

    /// <summary>The fewest experts whose return is not clearly worse than the best. A goal must be reached in full.</summary>
    public static PolicyCandidate ChosenOf(PolicyCandidate[] all)
    {
        PolicyCandidate[] easy = [.. all.Where(candidate => candidate.Model.Experts.Length <= EasilyRead)];
        bool easyWillDo = easy.Length > 0 && BestOf(easy).IsAsGoodAs(BestOf(all).Returns, LargeGain);
        PolicyCandidate rival = BestOf(easyWillDo ? easy : all);
        return all.First(candidate => candidate.IsAsGoodAs(rival.Returns, LeastGain));
    }

    private static PolicyCandidate Rounded(PolicyProblem problem, Individual member)
    {
        Genome exact = member.Genome.WithParameters(at => member.TrainedWeights![at]);
        double[] exactReturns = problem.Episodes.Validate(exact, CancellationToken.None);
        (EncodedRows Data, int[] Rows) visited = problem.Visited(exact);
        var rounding = new Rounding(visited.Data, new Units(problem.Encoder));
        Node rules = problem.RulesOf(exact);
        Node lean = Pruning.WithoutIdleBranches(visited.Data, rules, visited.Rows, leastRows: 1);

        // An expert that was idle in a few episodes may yet be needed in others, so the last resort keeps them all.
        PolicyCandidate Of(Node node, double step) =>
            new(problem, rounding.RoundInSteps(node, visited.Rows, step), visited);
        return EverFinerSteps
            .Select(step => Of(lean, step))
            .FirstOrDefault(one => one.IsAsGoodAs(exactReturns, CostOfRounding))
            ?? Of(rules, FinestStep);
    }

    private bool IsAsGoodAs(double[] others, double allowedShare)
    {
        if (-others.Average() <= problem.SolvedAt)
            return -Returns.Average() <= problem.SolvedAt;

        Moments shortfall = Moments.Of(others.Zip(Returns, (other, own) => other - own));
        double standardError = Math.Sqrt(shortfall.Squares) / shortfall.Count;
        return shortfall.Mean <= (StandardErrors * standardError) + (allowedShare * Math.Abs(others.Average()));
    }
}
