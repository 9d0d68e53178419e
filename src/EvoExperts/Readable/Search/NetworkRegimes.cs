using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>How a network's gates part the rows, for rules to start a gate from. It is the reverse of a <see cref="GateGraft"/>.</summary>
/// <param name="Network">Whose they are.</param>
/// <param name="Parts">Some search rows of each expert.</param>
/// <param name="Work">Of the training that showed them.</param>
internal sealed record NetworkRegimes(Individual Network, int[][] Parts, long Work)
{
    /// <summary>Of the best network with several experts in the archive. Null unless it is new, with gates of its own.</summary>
    public static NetworkRegimes? Of(Problem problem, Population networks, TrainingPlan plan)
    {
        Individual? best = networks.Archive.Where(one => !one.IsRules && one.Experts > 1).MinBy(one => one.Error);
        if (best?.Born != networks.Generation || best.Origin == GateGraft.Origin)
            return null;
        if (problem.TryTrain(best.Genome, plan with { KeepsWeights = true }) is not { Learner: { } trained } fit)
            return null;

        Group largest = trained.Genome.Topology.Groups.MaxBy(group => group.Members.Length)!;
        using var network = new LaneNetwork(trained.Genome, problem.Loss, seed: 0, trials: 1);
        int LeaderAt(int place)
        {
            problem.Scored.Show(network, place);
            return largest.Members.MaxBy(member => network.State(member, 0));
        }

        IEnumerable<int[]> parts = RuleEditor
            .FewOf(problem.Scored.SearchPlaces)
            .GroupBy(LeaderAt, (_, rows) => rows.ToArray());
        return new NetworkRegimes(best, [.. parts], fit.Work);
    }
}
