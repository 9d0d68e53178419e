using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Policies;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>The rules of a search of lines. They are its policies themselves, so they need no episode.</summary>
internal static class LineRules
{
    /// <summary>The champion, and the best policy with each other number of experts.</summary>
    public static Explanation Of(Run run, Population population)
    {
        Contender[] elites = LinePopulation.Of(population).Elites;
        bool isOfThisChampion = run.Store.Generation(run.Outcome?.Generation ?? -1)?.Hash == elites[0].Genome.Hash;
        Candidate CandidateOf(Contender elite) =>
            new StoredPolicy(
                ServedPolicy.Of(run.Encoder, elite.Genome, elite.Shares),
                elite,
                isOfThisChampion && elite == elites[0] ? run.Outcome?.Estimate : null
            );

        Candidate[] bestFirst = [.. elites.Select(CandidateOf).DistinctBy(candidate => candidate.Experts)];
        return new Explanation([.. bestFirst.OrderBy(candidate => candidate.Experts)], bestFirst[0])
        {
            Best = bestFirst[0],
            ShareOfVote = IsTheModel(run, bestFirst[0]) ? 1 : 0,
        };
    }

    /// <summary>How good one of them is, and how it stands to the run's model.</summary>
    public static IEnumerable<string> Verdict(RulesReport report)
    {
        string episodes = Words.Count(report.Shown.Estimate.Count, "episode");
        yield return report.Shown is StoredPolicy { HasFreshEstimate: true }
            ? $"On {episodes} that chose nothing it has {report.Shown.Estimate}."
            : $"On the {episodes} that compared it, which may flatter, it has {report.Shown.Estimate}.";

        if (report.IsServed)
            yield return "These rules are the policy that act uses.";
        else if (!report.All.IsServed)
            yield return "The policy that act uses is an earlier one. The search saves its champion when it ends; resume it if it has stopped.";
        if (report.All.Candidates.Length > 1)
            yield return "Those with other numbers of experts may have learned from far fewer steps, and have only the scores that compared them.";
    }

    // A run without a model serves its champion.
    private static bool IsTheModel(Run run, Candidate champion) =>
        !run.HasModel || RunFolder.Serves(run.Folder, champion.Model.Build().Champion.Hash);

    private sealed class StoredPolicy(ServedPolicy policy, Contender elite, Scores? fresh) : Candidate
    {
        public override ServedPolicy Model => policy;

        /// <summary>Only their mean is stored.</summary>
        public override double[] Losses => [elite.Individual.Error];

        public override Scores Estimate => fresh ?? elite.Scores;

        public bool HasFreshEstimate => fresh is not null;
    }
}
