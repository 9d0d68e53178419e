using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>Makes each generation from the one before: breed, score, and let the best of all survive.</summary>
internal sealed class Evolver(
    Problem problem,
    EvolutionSettings settings,
    IEvaluator evaluator,
    int threads,
    int vectorBits = 0
)
{
    // A smaller gain does not end a stagnation.
    private const double ClearAdvance = 0.002;

    // A candidate must be this far behind the bar to be dropped, since its early error is noisy.
    private const double DropMargin = 1.05;

    public IScheme Scheme { get; init; } = new OpenScheme(problem, settings);

    /// <summary>The same for the whole search, so that all candidates face the same luck.</summary>
    public TrainingPlan Plan { get; } =
        PlanFor(settings.Seed, settings.Steps, settings.Weights) with
        {
            VectorBits = vectorBits,
        };

    public static TrainingPlan PlanFor(long seed, long steps, WeightSource weights) =>
        new(seed, steps) { KeepsWeights = weights == WeightSource.Inherited };

    public Population Start()
    {
        long afterTerminals = problem.InputCount + problem.OutputCount;
        long afterGiven = settings.From?.Neurons.Max(neuron => neuron.Id + 1) ?? 0;
        return new Population { NextNeuronId = Math.Max(afterTerminals, afterGiven) };
    }

    public Population Next(Population last, CancellationToken stop)
    {
        int generation = last.Generation + 1;
        (Child[] children, long nextNeuronId) = Breed(last, stop);

        Genome[] genomes = [.. children.Select(child => child.Genome)];
        Score[] scores = evaluator.Evaluate(genomes, Plan with { DropAbove = DropBar(last), Stop = stop });
        Individual[] born = [.. children.Select((child, at) => Enrol(child, scores[at], last, at))];
        long confirming = ConfirmBest(born, last.IsEmpty ? double.MaxValue : last.Champion.Fitness, stop);

        string[] failures = [.. scores.Select(score => score.Failure).OfType<string>()];
        if (last.IsEmpty && !born.Any(child => double.IsFinite(child.Error)))
            throw AllFoundersFailed(born.Length, failures);

        Individual[] candidates = [.. last.Members, .. born];
        IReadOnlyList<Individual> members = Scheme.Survivors(candidates, generation);
        double best = members[0].Fitness;
        bool hasAdvanced = best < last.LastAdvance.Fitness - (ClearAdvance * Math.Abs(best));
        return new Population
        {
            Generation = generation,
            Members = members,
            Front = Survival.Front([.. last.Front, .. born]),
            NextNeuronId = nextNeuronId,
            Evaluations = last.Evaluations + born.Length,
            Failures = last.Failures + failures.Length,
            LastFailure = failures.LastOrDefault(last.LastFailure),
            Work = last.Work + children.Sum(child => child.Work) + confirming + scores.Sum(score => score.Work),
            LastAdvance = hasAdvanced ? (generation, best) : last.LastAdvance,
        };
    }

    private static SearchFailedException AllFoundersFailed(int count, string[] failures)
    {
        string cause = failures.LastOrDefault("it failed when trained on more seeds");
        return new SearchFailedException($"all {count} candidates of the first generation failed. The last: {cause}.");
    }

    private (Child[] Children, long NextNeuronId) Breed(Population last, CancellationToken stop)
    {
        int count = settings.Population;
        MutationContext[] contexts = [.. Enumerable.Range(0, count).Select(at => ContextFor(last, at))];
        HashSet<string> known = [.. last.Members.Concat(last.Front).Select(member => member.Genome.Hash)];
        Child BreedAt(int position)
        {
            stop.ThrowIfCancellationRequested();
            return Scheme.Breed(last, position, contexts[position], known);
        }

        Child[] children = Cores.Map(count, threads, BreedAt);

        // Founders may repeat, since they must fill every seat.
        if (!last.IsEmpty)
            children = [.. children.ExceptBy(known, child => child.Genome.Hash)];
        return (children, contexts.Max(context => context.NextId) - count + 1);
    }

    private MutationContext ContextFor(Population last, int position)
    {
        SeededRandom random = SeededRandom.For(settings.Seed, Purpose.Breeding, last.Generation + 1, position);
        return new MutationContext(random, last.NextNeuronId + position, settings.Population);
    }

    private Individual Enrol(Child child, Score score, Population last, int position)
    {
        long id = last.Evaluations + position;
        int generation = last.Generation + 1;
        return new Individual(id, child.Genome, score.Error, Scheme.Fitness(score.Error, child.Genome))
        {
            Parent = child.Parent?.Id ?? Individual.NoParent,
            Born = generation,
            Origin = child.Origin,
            EarlyError = score.EarlyError,
            Species = child.Parent?.Species ?? (id, generation),
            Heritage = score.Heritage,
        };
    }

    /// <summary>
    /// Leaves no child better than <paramref name="toBeat"/> unless the best of them is confirmed. Returns the work.
    /// </summary>
    private long ConfirmBest(Individual[] born, double toBeat, CancellationToken stop)
    {
        var confirmation = new Confirmation(problem, Plan with { Stop = stop }, threads);
        int[] bestFirst = [.. Enumerable.Range(0, born.Length).OrderBy(at => born[at].Fitness)];
        long total = 0;
        foreach (int at in bestFirst)
        {
            Individual child = born[at];
            if (child.Fitness > toBeat || !double.IsFinite(child.Error))
                continue;

            bool HasLost(double mean) => Scheme.Fitness(mean, child.Genome) > toBeat;
            (double error, long work) = confirmation.Run(child.Genome, child.Born, child.Error, HasLost);
            born[at] = child with { Error = error, Fitness = Scheme.Fitness(error, child.Genome) };
            toBeat = Math.Min(toBeat, born[at].Fitness);
            total += work;
        }

        return total;
    }

    // Hopeless: further behind after a quarter of its training than three in four survivors were.
    private double DropBar(Population last)
    {
        double[] earlyErrors = [.. last.Members.Select(member => member.EarlyError).Order()];
        bool isMeasured = !last.IsEmpty && !earlyErrors.Any(error => error <= 0);
        if (!isMeasured || !settings.Tuning.DropsEarly)
            return double.PositiveInfinity;
        return DropMargin * earlyErrors[earlyErrors.Length * 3 / 4];
    }
}
