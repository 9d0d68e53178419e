using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>Makes each generation from the one before: breed, score, and let the best of all survive.</summary>
internal sealed class Evolver(Problem problem, EvolutionSettings settings, Hardware hardware)
{
    // A smaller gain does not end a stagnation.
    private const double LeastImprovement = 0.002;

    // Where evaluation setups are renewed, the champion's fitness is averaged over about one in so many of the generations.
    private const double GenerationsPerSmoothedOne = 16;

    // The best member in so many sets the bar below which a candidate is dropped.
    private const int MembersPerReference = 3;

    private readonly EvaluationSchedule schedule = new(problem, settings, hardware.VectorBits);

    public EvolutionSettings Settings => settings;

    public Hardware Hardware => hardware;

    public ISearchSpace Space { get; init; } = new NetworkSpace(problem, settings);

    private IEvaluator Evaluator => field ??= Space.Checking(hardware.EvaluatorFor(problem));

    /// <summary>That of the first evaluation setup.</summary>
    public TrainingPlan Plan => PlanFor(Start());

    /// <summary>The plan by which the population's members were scored.</summary>
    public TrainingPlan PlanFor(Population population) => PlanFor(settings.SetupOf(population));

    public Population Start()
    {
        long afterTerminals = problem.InputCount + problem.OutputCount;
        long afterGiven = settings
            .Given.SelectMany(genome => genome.Neurons)
            .Select(neuron => neuron.Id + 1)
            .DefaultIfEmpty()
            .Max();
        return new Population
        {
            NextNeuronId = Math.Max(afterTerminals, afterGiven),
            Played = problem.PlayedBeforehand,
        };
    }

    /// <summary>
    /// Goes on until so much work has been done in all, or for so many generations without a gain. The founders are scored
    /// in any case.
    /// </summary>
    public Population Until(long work, Population? last, CancellationToken stop, int patience = int.MaxValue) =>
        GenerationsUntil(work, last, stop, patience).LastOrDefault(last!);

    /// <summary>The same, with each generation on the way.</summary>
    public IEnumerable<Population> GenerationsUntil(
        long work,
        Population? last,
        CancellationToken stop,
        int patience = int.MaxValue
    )
    {
        Population population = last ?? Start();
        while (population.IsEmpty || (population.Work < work && population.StagnantFor < patience))
        {
            long before = population.Work;
            population = Next(population, stop);
            yield return population;

            // A table that allows only a few models runs out of new children.
            if (population.Work == before)
                yield break;
        }
    }

    public Population Next(Population last, CancellationToken stop)
    {
        (EvaluationSetup setup, long scheduling) = schedule.Next(last, stop);
        (Child[] children, long nextNeuronId) = Breed(last, stop);
        EvaluationBatch batch = BatchFor(last, setup, children);

        TrainingPlan plan = PlanFor(setup) with { Stop = stop };
        Genome[] genomes = [.. batch.All.Select(individual => individual.Genome)];
        Fit[] fits =
            last.IsEmpty && problem.SolvedAt is not null
                ? UntilSolved(genomes, plan)
                : Evaluator.Evaluate(
                    genomes,
                    plan with
                    {
                        DropAbove = EarlyStoppingThreshold(last),
                        Spared = batch.Returning,
                    }
                );
        Individual[] scored = [.. batch.All.Zip(fits, WithFit)];

        bool championStands = !last.IsEmpty && batch.Elites.Length == 0;
        long confirming = ConfirmBest(scored, championStands ? last.Champion.Fitness : double.MaxValue, plan);
        batch = batch.With(scored);

        string[] failures = [.. fits.Select(fit => fit.Failure).OfType<string>()];
        long breeding = children.Sum(child => child.Work);
        Population next = last with
        {
            Generation = last.Generation + 1,
            NextNeuronId = nextNeuronId,
            Evaluations = last.Evaluations + scored.Length,
            Failures = last.Failures + failures.Length,
            LastFailure = failures.LastOrDefault(last.LastFailure),
            Work = last.Work + scheduling + breeding + confirming + fits.Sum(fit => fit.Work),
            Played = fits.Aggregate(last.Played, (played, fit) => played + fit.Played),
        };

        // If all have failed, the members stay, and with them the evaluation setup that their scores are of.
        if (batch.Elites.Concat(batch.Children).Any(individual => individual.HasScore))
        {
            next = next with { Setup = setup, EnsembleIds = ChooseEnsemble(last, batch, fits, plan) };
            next = RecordImprovement(SelectSurvivors(next, batch));
        }
        else if (last.IsEmpty)
        {
            throw AllFoundersFailed(scored.Length, failures);
        }

        return next with
        {
            Births = Birth.Of(children, batch, last, next),
        };
    }

    private static SearchFailedException AllFoundersFailed(int count, string[] failures)
    {
        string cause = failures.LastOrDefault("it failed when trained on more seeds");
        return new SearchFailedException($"all {count} candidates of the first generation failed. The last: {cause}.");
    }

    private bool Solves(double error) => error <= problem.SolvedAt;

    /// <summary>One founder at a time, so that no episode is played once the goal is reached.</summary>
    private Fit[] UntilSolved(Genome[] founders, TrainingPlan plan)
    {
        var alone = new LocalEvaluator(problem, threads: 1);
        List<Fit> fits = [];
        foreach (Genome founder in founders)
        {
            fits.Add(alone.Evaluate(founder, plan));
            if (Solves(fits[^1].Error))
                break;
        }

        return [.. fits];
    }

    private (Child[] Children, long NextNeuronId) Breed(Population last, CancellationToken stop)
    {
        int count = settings.ChildrenAfter(last);
        MutationContext[] contexts = [.. Enumerable.Range(0, count).Select(at => ContextFor(last, at, count))];
        HashSet<string> known = [.. last.Members.Concat(last.Front).Select(member => member.Genome.Hash)];
        Child BreedAt(int position)
        {
            stop.ThrowIfCancellationRequested();
            return Space.Breed(last, position, contexts[position], known);
        }

        Child[] children = Cores.Map(count, hardware.Threads, BreedAt);

        // Founders may repeat, since they must fill the population.
        if (!last.IsEmpty)
            children = [.. children.ExceptBy(known, child => child.Genome.Hash)];
        return (children, contexts.Max(context => context.NextId) - count + 1);
    }

    private MutationContext ContextFor(Population last, int position, int children)
    {
        SeededRandom random = SeededRandom.For(settings.Seed, Purpose.Breeding, last.Generation + 1, position);
        return new MutationContext(random, last.NextNeuronId + position, children);
    }

    private static Individual NewIndividual(Child child, Population last, int position)
    {
        long id = last.Evaluations + position;
        int generation = last.Generation + 1;
        return new Individual(id, child.Genome, double.PositiveInfinity, double.MaxValue)
        {
            Parent = child.Parent?.Id ?? Individual.NoParent,
            Born = generation,
            Origin = child.Origin,
            Species = child.Parent?.Species ?? (id, generation),
        };
    }

    private TrainingPlan PlanFor(EvaluationSetup setup) =>
        setup.Plan(settings.Seed) with
        {
            KeepsWeights = settings.Weights == WeightSource.Inherited,
            VectorBits = hardware.VectorBits,
        };

    private EvaluationBatch BatchFor(Population last, EvaluationSetup setup, Child[] children)
    {
        Individual[] born = [.. children.Select((child, at) => NewIndividual(child, last, at))];
        if (last.IsEmpty || setup == settings.SetupOf(last))
            return new EvaluationBatch([], [], born);

        Individual[] elites = Reevaluation.Elites(last, settings);
        return new EvaluationBatch(elites, settings.Resamples ? Reevaluation.FromTheFront(last, elites) : [], born);
    }

    private Individual WithFit(Individual individual, Fit fit) =>
        individual with
        {
            Error = fit.Error,
            Fitness = Space.Penalty.Fitness(fit.Error, individual.Genome),
            EarlyError = fit.EarlyError,
            TrainedWeights = fit.TrainedWeights,
        };

    private long[] ChooseEnsemble(Population last, EvaluationBatch batch, Fit[] fits, TrainingPlan plan)
    {
        if (!settings.BreedsAnEnsemble)
            return [];

        HashSet<long> maySurvive = [.. batch.Elites.Concat(batch.Children).Select(member => member.Id)];
        IEnumerable<(Individual Member, float[])> all = batch.All.Zip(fits.Select(fit => fit.Predictions));
        int size = Math.Min(settings.Population, Reevaluation.EliteCount(last, settings));
        return EnsembleArchive.Choose(
            problem,
            plan,
            all.Where(one => maySurvive.Contains(one.Member.Id)),
            size,
            hardware.Threads
        );
    }

    /// <summary>Chooses the members, the champion and the Pareto front. Scores of an earlier evaluation setup do not count.</summary>
    private Population SelectSurvivors(Population next, EvaluationBatch batch)
    {
        IReadOnlyList<Individual> parents = batch.Elites.Length > 0 ? batch.Elites : next.Members;
        Individual? confirmed = null;
        if (batch.Elites.Length > 0 && settings.Resamples)
            (parents, confirmed) = Reevaluation.Judge(batch.Elites, settings.AgeOf(next));

        // Reaching a goal is no matter of luck, so it needs no second win.
        Individual[] scored = batch.All;
        confirmed = Array.Find(scored, one => Solves(one.Error)) ?? confirmed;
        IEnumerable<Individual> earlierFront = next.Front.ExceptBy(scored.Select(one => one.Id), one => one.Id);
        return next with
        {
            Members = Selection.Survivors(
                [.. parents, .. batch.Children],
                settings.Population,
                settings,
                next.Generation,
                Space.Archive,
                next.EnsembleIds
            ),
            ConfirmedChampion = confirmed,
            Front = ParetoFront.Of([.. earlierFront, .. scored]),
        };
    }

    private Population RecordImprovement(Population next)
    {
        double fitness = next.Champion.Fitness;
        double margin = LeastImprovement * Math.Abs(fitness);
        if (settings.Resamples && next.Generation > 0)
        {
            double memory = 1 + (settings.AgeOf(next) / GenerationsPerSmoothedOne);
            fitness = next.SmoothedFitness + ((fitness - next.SmoothedFitness) / memory);
            margin = Math.Max(margin, problem.SelectionNoise(next.Champion.Error));
        }

        bool hasImproved = fitness < next.LastImprovement.Fitness - margin;
        return next with
        {
            SmoothedFitness = fitness,
            LastImprovement = hasImproved ? (next.Generation, fitness) : next.LastImprovement,
        };
    }

    /// <summary>
    /// Leaves nobody better than <paramref name="toBeat"/> unless the best of them is confirmed. Returns the work.
    /// </summary>
    private long ConfirmBest(Individual[] scored, double toBeat, TrainingPlan plan)
    {
        var confirmation = new Confirmation(problem, plan, Evaluator);
        int[] bestFirst = [.. Enumerable.Range(0, scored.Length).OrderBy(at => scored[at].Fitness)];
        long total = 0;
        foreach (int at in bestFirst)
        {
            Individual candidate = scored[at];
            if (candidate.Fitness > toBeat || !candidate.HasScore)
                continue;

            bool HasLost(double mean) => Space.Penalty.Fitness(mean, candidate.Genome) > toBeat;
            (double error, long work) = confirmation.Run(candidate.Genome, candidate.Born, candidate.Error, HasLost);
            scored[at] = candidate with { Error = error, Fitness = Space.Penalty.Fitness(error, candidate.Genome) };
            toBeat = Math.Min(toBeat, scored[at].Fitness);
            total += work;
        }

        return total;
    }

    // Hopeless: further behind after a quarter of its training than three in four of the better survivors were.
    private double EarlyStoppingThreshold(Population last)
    {
        IEnumerable<Individual> better = last.Scored.Take((settings.Population / MembersPerReference) + 1);
        double[] earlyErrors = [.. better.Select(member => member.EarlyError).Order()];
        bool isMeasured = earlyErrors is [> 0, ..];
        if (!isMeasured)
            return double.PositiveInfinity;
        return settings.Breeding.DropMargin * earlyErrors[earlyErrors.Length * 3 / 4];
    }
}
