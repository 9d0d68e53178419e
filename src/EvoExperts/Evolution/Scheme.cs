using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>What a search is after: which children it breeds, what size costs, and who survives.</summary>
internal interface IScheme
{
    Child Breed(Population last, int position, MutationContext context, IReadOnlySet<string> known);

    double Fitness(double error, Genome genome);

    /// <summary>Best first.</summary>
    IReadOnlyList<Individual> Survivors(IEnumerable<Individual> candidates, int generation);
}

/// <summary>The search for the most accurate network, of any shape.</summary>
internal sealed class OpenScheme(Problem problem, EvolutionSettings settings) : IScheme
{
    private readonly Breeder breeder = new(problem, settings);
    private readonly InputChoices choices = new(problem);

    public Child Breed(Population last, int position, MutationContext context, IReadOnlySet<string> known) =>
        breeder.Breed(last, position, context, known);

    public double Fitness(double error, Genome genome)
    {
        double fitness = settings.Fitness(error, genome);
        if (settings.EncodingPenalty == 0 || !double.IsFinite(error))
            return fitness;
        return fitness + (settings.EncodingPenalty * choices.Count(genome) * problem.SelectionNoise(error));
    }

    public IReadOnlyList<Individual> Survivors(IEnumerable<Individual> candidates, int generation) =>
        Survival.Choose(candidates, settings.Population, generation, settings.Breeding.UsesSpecies);
}
