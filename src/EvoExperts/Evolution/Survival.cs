using System.Collections.Immutable;
using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>
/// Who lives on. Species keep one design from taking every seat, and give a new one a few generations to mature.
/// </summary>
internal static class Survival
{
    // Genomes at less than this distance are of one species.
    private const double SpeciesRadius = 0.6;

    // The generations for which a species counts as young.
    private const int Youth = 4;

    // One seat in so many is kept for the best leaders, and as many again for the leaders of young species.
    private const int SeatsPerLeader = 8;

    // A species gets more than one seat in so many only when the others have no members left to seat.
    private const int SeatsPerSpeciesSeat = 4;

    // A tenth of a natural logarithm is a step of about 10%.
    private const int SizeStepsPerLog = 10;

    public static IReadOnlyList<Individual> Choose(
        IEnumerable<Individual> candidates,
        int seats,
        int generation,
        bool useSpecies
    )
    {
        List<Individual> ranked = [.. Ranked(candidates)];
        if (!useSpecies)
            return [.. ranked.Take(seats)];

        List<List<Individual>> species = Speciate(ranked.Where(HasScore), generation);
        IEnumerable<Individual> leaders = species.Select(members => members[0]);
        bool IsYoung(Individual leader) => generation - leader.Species.Born < Youth;

        int leaderSeats = Math.Max(1, seats / SeatsPerLeader);
        int youngSeats = seats / SeatsPerLeader;
        int quota = Math.Max(1, seats / SeatsPerSpeciesSeat);

        IEnumerable<Individual> bestLeaders = leaders.Take(leaderSeats);
        IEnumerable<Individual> youngLeaders = leaders.Skip(leaderSeats).Where(IsYoung).Take(youngSeats);
        IEnumerable<Individual> withinQuota = Ranked(species.SelectMany(members => members.Take(quota)));
        IEnumerable<Individual> allScored = Ranked(species.SelectMany(members => members));

        // The strongest claims come first, and those who failed only fill what is left.
        IEnumerable<Individual> claims = [.. bestLeaders, .. youngLeaders, .. withinQuota, .. allScored, .. ranked];
        IEnumerable<Individual> seated = claims.DistinctBy(member => member.Id).Take(seats);
        return [.. Ranked(seated)];
    }

    /// <summary>
    /// Keeps one genome for each step of about 10% in size, which bounds the front however long a search runs.
    /// </summary>
    public static IReadOnlyList<Individual> Front(IEnumerable<Individual> candidates)
    {
        IEnumerable<Individual> scored = candidates.Where(HasScore);
        IEnumerable<Individual> smallestFirst = scored.OrderBy(member => (SizeStep(member), member.Error, member.Id));

        List<Individual> front = [];
        foreach (Individual member in smallestFirst)
        {
            if (front.Count == 0 || member.Error < front[^1].Error)
                front.Add(member with { TrainedWeights = null });
        }

        return front;
    }

    /// <summary>The share of links that only one of the two has.</summary>
    public static double Distance(Genome first, Genome second)
    {
        int shared = CountShared(first.Links, second.Links);
        int inEither = first.Links.Length + second.Links.Length - shared;

        // Adding one to each count makes two genomes without links alike.
        return 1 - ((shared + 1.0) / (inEither + 1));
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

    private static bool HasScore(Individual member) => member.HasScore;

    private static int SizeStep(Individual member) =>
        (int)(SizeStepsPerLog * PortableMath.Log(member.Genome.ParameterCount));

    private static IEnumerable<Individual> Ranked(IEnumerable<Individual> members) =>
        members.OrderBy(member => (member.Fitness, member.Id));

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

    private static bool Resembles(Individual leader, Individual member) =>
        Distance(leader.Genome, member.Genome) < SpeciesRadius;
}
