using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>Networks of any shape, searched for accuracy. A child that breaks a rule is thrown away and bred again.</summary>
internal sealed class NetworkSpace(Problem problem, EvolutionSettings settings) : ISearchSpace
{
    private const int Attempts = 40;

    // A user's operator that throws now and then loses its turn; one that keeps throwing ends the search.
    private const int MostThrows = Attempts / 2;

    private const double ChanceOfAnotherMutation = 0.4;

    // Size pays most while trainings are short, and would then eat the time for longer ones. So where trainings grow,
    // the limit starts here and grows too, by as much again every so many generations.
    private const long FirstSizeLimit = 4000;
    private const double GenerationsToDouble = 24;

    // Experts that take turns are of no use without targets, so they must do better by this share of the error.
    private const double PenaltyOfTurns = 0.1;

    private readonly InputChoices choices = new(problem);

    public SizePenalty Penalty =>
        field ??= new(PenaltyForm.ShareOfError, settings.SizePrice, genome => genome.Size)
        {
            Floor = settings.PenaltyFloor,
            ExtraPenalty = (error, genome) =>
                EncodingPenalty(error, genome) + (genome.IsSwitching ? PenaltyOfTurns * error : 0),
        };

    public Archive? Archive => null;

    /// <summary>Offers a generation's last child from other operators, if it has one.</summary>
    public Func<BreedingContext, Population, Child?> Emitter { get; init; } = (_, _) => null;

    public IEvaluator Checking(IEvaluator evaluator) =>
        settings.LeastExperts > 0 && problem.HasRows
            ? new LiveExperts(evaluator, problem, settings.LeastExperts)
            : evaluator;

    public Child Breed(Population last, int position, MutationContext context, IReadOnlySet<string> known)
    {
        var breeding = new BreedingContext(problem, settings with { MaxParameters = SizeLimit(last) }, context);
        int throws = 0;
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            try
            {
                Child? offered = position == settings.Population - 1 && attempt == 0 ? Emitter(breeding, last) : null;
                Child? child = offered
                    ?? (last.IsEmpty ? Found(breeding, position, attempt) : Reproduce(breeding, last));
                if (child is null || !IsFeasible(child.Genome, breeding))
                    continue;

                child = ChildWeights.Give(child, settings.Weights, context.Random);
                if (!known.Contains(child.Genome.Hash))
                    return child;
            }
            catch (Exception error) when (breeding.LastOwnOperator is not null && throws + 1 < MostThrows)
            {
                settings.Faults.Report(CulpritIn(breeding), error, "Such children are bred again.");
                throws++;
            }
        }

        return new Child(Founders.Smallest(breeding), null, "founder");
    }

    private static string CulpritIn(BreedingContext breeding) =>
        $"Your operator {breeding.LastOwnOperator?.GetType().Name}";

    private static Child? Design(BreedingContext breeding) =>
        Founders.RandomDesign(breeding) is { } genome ? new Child(genome, null, "random design") : null;

    private static Child? Mutate(BreedingContext breeding, Child child)
    {
        do
        {
            (string name, Genome? changed) = NetworkMutations.Table.Mutate(
                new Draft(breeding, child.Genome),
                breeding.Random
            );
            if (changed is null)
                return null;

            string origin = child.Origin.Length == 0 ? name : $"{child.Origin}, {name}";
            child = child with { Genome = changed, Origin = origin };
        } while (breeding.Random.Chance(ChanceOfAnotherMutation));
        return child;
    }

    private Child? Found(BreedingContext breeding, int position, int attempt)
    {
        if (settings.Given.ToArray() is [_, ..] all)
        {
            // One of the others may be too large.
            var given = new Child(all[attempt == 0 ? position % all.Length : 0], null, "given");
            return position == 0 || (position < all.Length && attempt == 0) ? given : Mutate(breeding, given);
        }

        if (settings.LeastExperts > 0)
            return Design(breeding);

        // If the linear network is too large for the limit, the next attempt is a design.
        bool isFirst = position == 0 && attempt == 0;
        if (isFirst || problem.Strategy.Founders.AllLinear)
            return new Child(problem.Linear(LearningMutations.RandomGenes(breeding)), null, "founder");

        bool isClassic = problem.Strategy.Founders.StartsWithControllers && attempt == 0;
        if (isClassic && Controllers.At(breeding, position - 1) is { } controller)
            return new Child(controller, null, "founder");
        return Design(breeding);
    }

    private Child? Reproduce(BreedingContext breeding, Population last)
    {
        SeededRandom random = breeding.Random;
        if (random.Chance(ImmigrantShare(last)))
            return Design(breeding);

        Individual parent = Select(last, breeding);
        if (!random.Chance(settings.Breeding.CrossoverShare))
            return Mutate(breeding, new Child(parent.Genome.WithTrialWeights(null), parent, ""));

        return settings.Crossover is { } own
            ? Mating.CrossBy(own, breeding, parent, Select(last, breeding))
            : Mating.Cross(breeding, parent, last);
    }

    private double ImmigrantShare(Population last) =>
        last.StagnantFor >= settings.Breeding.Immigrants.StagnationLimit
            ? settings.Breeding.Immigrants.WhenStagnant
            : settings.Breeding.Immigrants.After(settings.AgeOf(last));

    private Individual Select(Population last, BreedingContext breeding)
    {
        if (settings.Selection is not { } own)
            return Selection.Parent(last, settings, breeding.Random);

        double[] fitness = [.. last.Members.Select(member => member.Fitness)];
        return last.Members[breeding.Calling(own).SelectParent(fitness, breeding.Random)];
    }

    private double EncodingPenalty(double error, Genome genome) =>
        settings.EncodingPenalty == 0
            ? 0
            : settings.EncodingPenalty * choices.Count(genome) * problem.SelectionNoise(error);

    private int SizeLimit(Population last)
    {
        if (!settings.Resamples)
            return settings.MaxParameters;

        long oneLayer = problem.ParametersOfOneLayer;
        long first = Math.Max(
            FirstSizeLimit,
            Math.Max(oneLayer, 2L * settings.Given.Select(genome => genome.ParameterCount).DefaultIfEmpty().Max())
        );
        return (int)Math.Min(settings.MaxParameters, first * (1 + ((settings.AgeOf(last) + 1) / GenerationsToDouble)));
    }

    private bool IsFeasible(Genome genome, BreedingContext breeding)
    {
        Topology topology = genome.Topology;
        if (topology.Inputs.Length != problem.InputCount || topology.Outputs.Length != problem.OutputCount)
        {
            settings.Faults.Report(
                $"{CulpritIn(breeding)} changed the inputs or outputs",
                ". Such children are bred again."
            );
            return false;
        }

        return genome.ParameterCount <= breeding.Settings.MaxParameters
            && (settings.AllowsMemory || !genome.HasMemory)
            && (settings.MaySwitch || !genome.IsSwitching)
            && (settings.AllowsGates || !genome.HasGates)
            && (settings.LeastExperts == 0 || LiveExperts.Possible(genome) >= settings.LeastExperts);
    }
}
