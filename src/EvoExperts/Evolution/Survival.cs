using System.Collections.Immutable;
using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>Who lives on. Species keep one design from taking every seat, and give a new one a few generations to mature.</summary>
internal static class Survival
{
    private const double SpeciesRadius = 0.6;
    private const int Youth = 4;

    public static IReadOnlyList<Individual> Choose(IEnumerable<Individual> candidates, int seats, int generation, bool useSpecies)
    {
        List<Individual> ranked = [.. Ranked(candidates)];
        if (!useSpecies)
            return ranked[..seats];
        List<List<Individual>> species = Speciate(ranked.Where(member => double.IsFinite(member.Error)), generation);
        IEnumerable<Individual> leaders = species.Select(members => members[0]);
        IEnumerable<Individual> claims =
        [
            .. leaders.Take(Math.Max(1, seats / 8)),
            .. leaders.Skip(Math.Max(1, seats / 8)).Where(leader => generation - leader.Species.Born < Youth).Take(seats / 8),
            .. Ranked(species.SelectMany(members => members.Take(Math.Max(1, seats / 4)))),
            .. Ranked(species.SelectMany(members => members)),
            .. ranked,
        ];
        return [.. Ranked(claims.DistinctBy(member => member.Id).Take(seats))];
    }

    /// <summary>Keeps one genome for each step of about 10% in size, which bounds the front however long a search runs.</summary>
    public static IReadOnlyList<Individual> Front(IEnumerable<Individual> candidates)
    {
        static int SizeStep(Individual member) => (int)(10 * PortableMath.Log(member.Genome.ParameterCount));
        List<Individual> front = [];
        foreach (Individual member in candidates.Where(member => double.IsFinite(member.Error)).OrderBy(member => (SizeStep(member), member.Error, member.Id)))
        {
            if (front.Count == 0 || member.Error < front[^1].Error)
                front.Add(member with { Heritage = null });
        }

        return front;
    }

    /// <summary>The share of links that only one of the two has.</summary>
    public static double Distance(Genome first, Genome second)
    {
        (ImmutableArray<Link> left, ImmutableArray<Link> right) = (first.Links, second.Links);
        int shared = 0;
        for (int inLeft = 0, inRight = 0; inLeft < left.Length && inRight < right.Length;)
        {
            int order = Link.Compare(left[inLeft], right[inRight]);
            shared += order == 0 ? 1 : 0;
            inLeft += order <= 0 ? 1 : 0;
            inRight += order >= 0 ? 1 : 0;
        }

        return 1 - ((shared + 1.0) / (left.Length + right.Length - shared + 1));
    }

    private static IEnumerable<Individual> Ranked(IEnumerable<Individual> members) => members.OrderBy(member => (member.Fitness, member.Id));

    // Each joins the first better leader that it resembles. A leader keeps its species unless a better one has claimed it.
    private static List<List<Individual>> Speciate(IEnumerable<Individual> ranked, int generation)
    {
        List<List<Individual>> species = [];
        foreach (Individual member in ranked)
        {
            if (species.Find(members => Distance(members[0].Genome, member.Genome) < SpeciesRadius) is { } home)
                home.Add(member with { Species = home[0].Species });
            else
                species.Add([species.Exists(members => members[0].Species == member.Species) ? member with { Species = (member.Id, generation) } : member]);
        }

        return species;
    }
}
