using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

internal sealed record Child(Genome Genome, Individual? Parent, string Origin)
{
    /// <summary>What making it cost, where that counts beside its training.</summary>
    public long Work { get; init; }
}

/// <summary>Makes one child. An attempt that breaks a rule is simply thrown away.</summary>
internal sealed class Breeder(Problem problem, EvolutionSettings settings)
{
    private const int Attempts = 40;

    // A user's operator that throws now and then loses its turn; one that keeps throwing ends the search.
    private const int MostThrows = Attempts / 2;

    private const int TournamentSize = 4;
    private const double ChanceOfAnotherMutation = 0.4;

    // While the best are still gaining, children of weaker species would only slow them down.
    private const int StagnationBeforeOtherSpecies = 2;
    private const double OtherSpeciesShare = 0.25;

    // Size pays most while trainings are short, and would then eat the time for longer ones. So where trainings grow,
    // the limit starts here and grows too, by as much again every so many generations.
    private const long FirstSizeLimit = 4000;
    private const double GenerationsToDouble = 24;

    private bool HasCustomOperators =>
        settings.Mutations.Count > 0 || settings.Selection is not null || settings.Crossover is not null;

    /// <summary>A child that obeys the settings, and whose hash is not among the <paramref name="known"/>.</summary>
    public Child Breed(Population last, int position, MutationContext context, IReadOnlySet<string> known)
    {
        var breeding = new BreedingContext(problem, settings with { MaxParameters = SizeLimit(last) }, context);
        int throws = 0;
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            try
            {
                Child? child = last.IsEmpty ? Found(breeding, position, attempt) : Descend(breeding, last);
                if (child is null || !Obeys(child.Genome, breeding.Settings.MaxParameters))
                    continue;

                child = ChildWeights.Give(child, settings.Weights, context.Random);
                if (!known.Contains(child.Genome.Hash))
                    return child;
            }
            catch (Exception) when (HasCustomOperators && throws + 1 < MostThrows)
            {
                throws++;
            }
        }

        return new Child(Founders.Smallest(breeding), null, "founder");
    }

    private static Child? Design(BreedingContext breeding) =>
        Founders.RandomDesign(breeding) is { } genome ? new Child(genome, null, "random design") : null;

    private static Child? Mutate(BreedingContext breeding, Child child)
    {
        do
        {
            Mutation mutation = MutationTable.Pick(breeding, child.Genome);
            if (mutation.Apply(breeding, child.Genome) is not { } changed)
                return null;

            string origin = child.Origin.Length == 0 ? mutation.Name : $"{child.Origin}, {mutation.Name}";
            child = child with { Genome = changed, Origin = origin };
        } while (breeding.Random.Chance(ChanceOfAnotherMutation));
        return child;
    }

    private Child? Found(BreedingContext breeding, int position, int attempt)
    {
        if (settings.From is { } from)
        {
            var given = new Child(from, null, "given");
            return position == 0 ? given : Mutate(breeding, given);
        }

        // If the linear network is too large for the limit, the next attempt is a design.
        bool isFirst = position == 0 && attempt == 0;
        if (isFirst || problem.Strategy.Founders.AllLinear)
            return new Child(problem.Linear(LearningMutations.RandomGenes(breeding)), null, "founder");

        bool isClassic = problem.Strategy.Founders.StartsWithControllers && attempt == 0;
        if (isClassic && Controllers.At(breeding, position - 1) is { } controller)
            return new Child(controller, null, "founder");
        return Design(breeding);
    }

    private Child? Descend(BreedingContext breeding, Population last)
    {
        SeededRandom random = breeding.Random;
        if (random.Chance(ImmigrantShare(last)))
            return Design(breeding);

        Individual parent = Select(last, random);
        if (!random.Chance(settings.Breeding.CrossoverShare))
            return Mutate(breeding, new Child(parent.Genome.WithTrialWeights(null), parent, ""));

        return settings.Crossover is { } own
            ? Mating.CrossBy(own, breeding, parent, Select(last, random))
            : Mating.Cross(breeding, parent, last);
    }

    private double ImmigrantShare(Population last) =>
        last.StagnantFor >= settings.Breeding.Immigrants.StagnationLimit
            ? settings.Breeding.Immigrants.WhenStagnant
            : settings.Breeding.Immigrants.After(last.Generation);

    private Individual Select(Population last, SeededRandom random)
    {
        IReadOnlyList<Individual> members = last.Members;
        if (settings.Selection is { } custom)
            return members[custom.SelectParent([.. members.Select(member => member.Fitness)], random)];

        if (settings.SeeksDiversity(last))
            return random.Pick([.. last.Leaders]);

        bool mayTryOtherSpecies = settings.Breeding.UsesSpecies && last.StagnantFor >= StagnationBeforeOtherSpecies;
        if (mayTryOtherSpecies && random.Chance(OtherSpeciesShare))
            return random.Pick([.. last.Leaders]);

        // The members are ranked, so the lowest place drawn wins the tournament.
        int entrants = last.Scored.Count();
        int winner = Enumerable.Range(0, TournamentSize).Min(_ => random.Next(entrants));
        return members[winner];
    }

    private int SizeLimit(Population last)
    {
        if (!settings.Resamples)
            return settings.MaxParameters;

        long oneLayer = problem.ParametersOfOneLayer;
        long first = Math.Max(FirstSizeLimit, Math.Max(oneLayer, 2L * (settings.From?.ParameterCount ?? 0)));
        return (int)Math.Min(settings.MaxParameters, first * (1 + ((last.Generation + 1) / GenerationsToDouble)));
    }

    private bool Obeys(Genome genome, int sizeLimit) =>
        genome.ParameterCount <= sizeLimit
        && genome.Topology.Inputs.Length == problem.InputCount
        && genome.Topology.Outputs.Length == problem.OutputCount
        && (settings.AllowsMemory || !genome.HasMemory)
        && (settings.AllowsGates || genome.Links.All(link => link.Label == LinkLabel.Ordinary));
}
