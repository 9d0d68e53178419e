namespace EvoExperts.Evolution;

/// <summary>Who breeds and who survives, in every kind of search.</summary>
internal static class Selection
{
    // While the best are still gaining, children of weaker species would only slow them down.
    private const int StagnationBeforeOtherSpecies = 2;
    private const double OtherSpeciesShare = 0.25;

    /// <summary>
    /// By tournament. After a few generations without a gain it is now and then the best of any species, and always once
    /// the search has stalled for long. Where there is an ensemble, it is the earlier picked of two of its members.
    /// </summary>
    public static Individual Parent(Population last, EvolutionSettings settings, SeededRandom random)
    {
        if (last.Ensemble.ToArray() is [_, ..] ensemble)
            return ensemble[Math.Min(random.Next(ensemble.Length), random.Next(ensemble.Length))];
        if (settings.SeeksDiversity(last))
            return random.Pick([.. last.SpeciesChampions]);

        bool mayTryOtherSpecies = settings.Breeding.UsesSpecies && last.StagnantFor >= StagnationBeforeOtherSpecies;
        if (mayTryOtherSpecies && random.Chance(OtherSpeciesShare))
            return random.Pick([.. last.SpeciesChampions]);

        int[] sizes = settings.Breeding.TournamentSizes;
        int size = sizes is [var only] ? only : random.Pick(sizes);

        // The members are ranked, so the lowest place drawn wins the tournament.
        int entrants = last.Scored.Count();
        return last.Members[Enumerable.Range(0, size).Min(_ => random.Next(entrants))];
    }

    /// <summary>
    /// The best of parents and children together, best first. An archive keeps the elites of its cells, however many
    /// they are. Otherwise so many survive: the ensemble, and then by species or by fitness alone.
    /// </summary>
    public static IReadOnlyList<Individual> Survivors(
        IEnumerable<Individual> candidates,
        int count,
        EvolutionSettings settings,
        int generation,
        Archive? archive = null,
        IReadOnlyList<long>? ensemble = null
    )
    {
        List<Individual> ranked = [.. Ranked(candidates)];
        if (archive is not null)
            return archive.Elites(ranked);

        IEnumerable<Individual> byPriority = settings.Breeding.UsesSpecies
            ? Speciation.ByPriority(ranked, count, generation)
            : ranked;
        IEnumerable<Individual> inOrder = byPriority
            .DistinctBy(member => member.Id)
            .OrderByDescending(member => ensemble?.Contains(member.Id));
        return [.. Ranked(inOrder.Take(count))];
    }

    public static IEnumerable<Individual> Ranked(IEnumerable<Individual> members) =>
        members.OrderBy(member => (member.Fitness, member.Id));
}
