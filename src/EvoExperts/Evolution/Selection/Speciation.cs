using System.Collections.Immutable;
using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>
/// Species as in NEAT. They keep one design from filling the population, and give a new one a few generations to mature.
/// </summary>
internal static class Speciation
{
    // Genomes at less than this distance are of one species.
    private const double SpeciesRadius = 0.6;

    // The generations for which a species counts as young.
    private const int Youth = 4;

    // One survivor in so many is the leader of one of the best species, and as many again lead young ones.
    private const int SurvivorsPerLeader = 8;

    // A species gets more than one survivor in so many only when the others have no members left.
    private const int SurvivorsPerSpeciesMember = 4;

    /// <summary>The ranked candidates, each with its species, in the order in which so many are to survive. Some repeat.</summary>
    public static IEnumerable<Individual> ByPriority(List<Individual> ranked, int survivors, int generation)
    {
        List<List<Individual>> species = Speciate(ranked.Where(member => member.HasScore), generation);
        KeepOnlyTheLeaderOfTrailingTurns(species);
        IEnumerable<Individual> leaders = species.Select(members => members[0]);
        bool IsYoung(Individual leader) => generation - leader.Species.Born < Youth;

        int bestCount = Math.Max(1, survivors / SurvivorsPerLeader);
        int youngCount = survivors / SurvivorsPerLeader;
        int quota = Math.Max(1, survivors / SurvivorsPerSpeciesMember);

        IEnumerable<Individual> bestLeaders = leaders.Take(bestCount);
        IEnumerable<Individual> youngLeaders = leaders.Skip(bestCount).Where(IsYoung).Take(youngCount);
        IEnumerable<Individual> withinQuota = Selection.Ranked(species.SelectMany(members => members.Take(quota)));
        IEnumerable<Individual> allScored = Selection.Ranked(species.SelectMany(members => members));

        // Those who failed only fill what is left.
        return [.. bestLeaders, .. youngLeaders, .. withinQuota, .. allScored, .. ranked];
    }

    /// <summary>The share of links that only one of the two has.</summary>
    public static double Distance(Genome first, Genome second)
    {
        int shared = CountShared(first.Links, second.Links);
        int inEither = first.Links.Length + second.Links.Length - shared;

        // Adding one to each count makes two genomes without links alike.
        return 1 - ((shared + 1.0) / (inEither + 1));
    }

    // Experts that take turns are dear to train and soon as good as they will get. Once another design leads, their
    // children would only take its time.
    private static void KeepOnlyTheLeaderOfTrailingTurns(List<List<Individual>> species)
    {
        int place = species.FindIndex(members => members[0].Genome.IsSwitching);
        if (place > 0)
            species[place] = [species[place][0]];
    }

    // A genome's links are sorted, so one walk along both finds every match.
    private static int CountShared(ImmutableArray<Link> left, ImmutableArray<Link> right)
    {
        int shared = 0;
        int inLeft = 0;
        int inRight = 0;
        while (inLeft < left.Length && inRight < right.Length)
        {
            int order = Link.Compare(left[inLeft], right[inRight]);
            shared += order == 0 ? 1 : 0;
            inLeft += order <= 0 ? 1 : 0;
            inRight += order >= 0 ? 1 : 0;
        }

        return shared;
    }

    // Each joins the first better leader that it resembles.
    // A leader keeps its species unless a better one has claimed it.
    private static List<List<Individual>> Speciate(IEnumerable<Individual> ranked, int generation)
    {
        List<List<Individual>> species = [];
        foreach (Individual member in ranked)
        {
            List<Individual>? home = species.Find(members => Resembles(members[0], member));
            if (home is not null)
            {
                home.Add(member with { Species = home[0].Species });
                continue;
            }

            bool isClaimed = species.Exists(members => members[0].Species == member.Species);
            Individual leader = isClaimed ? member with { Species = (member.Id, generation) } : member;
            species.Add([leader]);
        }

        return species;
    }

    // Experts that take turns are good at once wherever anything lasts, and would crowd out memory that takes longer to evolve.
    private static bool Resembles(Individual leader, Individual member) =>
        leader.Genome.IsSwitching || member.Genome.IsSwitching
            ? leader.Genome.IsSwitching == member.Genome.IsSwitching
            : Distance(leader.Genome, member.Genome) < SpeciesRadius;
}
