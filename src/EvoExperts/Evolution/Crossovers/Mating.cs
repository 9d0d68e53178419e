using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>Chooses how a parent is crossed, and with which other members.</summary>
internal static class Mating
{
    // How far the genes go along the difference between two members.
    private const double ShortestShift = 0.3;
    private const double LongestShift = 1.2;

    private static readonly (double Weight, Func<BreedingContext, Individual, Population, Child?> Cross)[] Ways =
    [
        (3, WithAnotherSpecies),
        (3, WithAGain),
        (4, WithADifference),
    ];

    public static Child? Cross(BreedingContext breeding, Individual parent, Population population)
    {
        int way = breeding.Random.PickByWeight([.. Ways.Select(way => way.Weight)]);
        return Ways[way].Cross(breeding, parent, population);
    }

    public static Child? CrossBy(ICrossover own, BreedingContext breeding, Individual parent, Individual other)
    {
        if (other.Fitness < parent.Fitness)
            (parent, other) = (other, parent);

        Genome? mixed = breeding.Calling(own).Cross(parent.Genome, other.Genome, breeding.Context);
        Genome? pruned = mixed is null ? null : new Draft(breeding, mixed).Build();
        return pruned is null ? null : new Child(pruned, parent, "your own crossover") { Mate = other };
    }

    /// <summary>Close relatives have no expert to offer, so the other parent is the best of any species.</summary>
    private static Child? WithAnotherSpecies(BreedingContext breeding, Individual parent, Population population)
    {
        Individual other = breeding.Random.Pick([.. population.Members.DistinctBy(member => member.Species)]);
        if (other == parent)
            return null;
        if (other.Fitness < parent.Fitness)
            (parent, other) = (other, parent);

        Genome? mixed = Crossover.Cross(breeding, parent.Genome, Alignment.Align(parent.Genome, other.Genome));
        return mixed is null ? null : new Child(mixed, parent, "crossover of parts") { Mate = other };
    }

    private static Child? WithAGain(BreedingContext breeding, Individual parent, Population population)
    {
        Dictionary<long, Individual> byId = population.Members.ToDictionary(member => member.Id);
        bool BeatsItsParent(Individual member) =>
            member.Parent != parent.Id && member.Fitness < byId.GetValueOrDefault(member.Parent)?.Fitness;

        Individual[] donors = [.. population.Members.Where(BeatsItsParent)];
        if (donors.Length == 0)
            return null;

        // The better of two, since they are ranked.
        Individual donor = donors[Math.Min(breeding.Random.Next(donors.Length), breeding.Random.Next(donors.Length))];
        Genome? mixed = Transplant.Into(parent.Genome, breeding, byId[donor.Parent].Genome, donor.Genome);
        return mixed is null ? null : new Child(mixed, parent, "crossover of a gain") { Mate = donor };
    }

    /// <summary>
    /// The learning genes move from a worse member's towards a better one's, as in differential evolution. The steps
    /// so take their size and direction from what the population has found out.
    /// </summary>
    private static Child WithADifference(BreedingContext breeding, Individual parent, Population population)
    {
        SeededRandom random = breeding.Random;
        Individual better = random.Pick(population.Members);
        Individual worse = random.Pick(population.Members);
        if (worse.Fitness < better.Fitness)
            (better, worse) = (worse, better);

        double power = random.LogUniform(ShortestShift, LongestShift);
        Genome genome = parent.Genome.WithTrialWeights(null);
        LearningGenes genes = LearningMutations.Shift(
            genome.Learning,
            worse.Genome.Learning,
            better.Genome.Learning,
            power
        );
        return new Child(genome.With(genes), parent, "crossover of learning") { Mate = better };
    }
}
