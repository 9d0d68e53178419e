using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>Makes each generation from the one before: breed, score, and let the best of parents and children survive.</summary>
internal sealed class Evolver(Problem problem, EvolutionSettings settings, IEvaluator evaluator, int threads, int vectorBits = 0)
{
    private const double ClearAdvance = 0.002;
    private readonly Breeder breeder = new(problem, settings);

    /// <summary>The same for the whole search, so that all candidates face the same luck.</summary>
    public TrainingPlan Plan { get; } = PlanFor(settings.Seed, settings.Steps, settings.Weights) with { VectorBits = vectorBits };

    public static TrainingPlan PlanFor(long seed, long steps, WeightSource weights) => new(seed, steps) { KeepsWeights = weights == WeightSource.Inherited };

    public Population Start() => new()
    {
        NextNeuronId = Math.Max(problem.InputCount + problem.OutputCount, settings.From?.Neurons.Max(neuron => neuron.Id + 1) ?? 0),
    };

    public Population Next(Population last, CancellationToken stop)
    {
        int generation = last.Generation + 1, count = settings.Population;
        MutationContext[] contexts = [.. Enumerable.Range(0, count)
            .Select(at => new MutationContext(SeededRandom.For(settings.Seed, Purpose.Breeding, generation, at), last.NextNeuronId + at, count))];
        HashSet<string> known = [.. last.Members.Concat(last.Front).Select(member => member.Genome.Hash)];
        Child[] children = Cores.Map(count, threads, at =>
        {
            stop.ThrowIfCancellationRequested();
            return breeder.Breed(last, at, contexts[at], known);
        });
        if (generation > 0)
            children = [.. children.Where(child => known.Add(child.Genome.Hash))];
        Score[] scores = evaluator.Evaluate([.. children.Select(child => child.Genome)], Plan with { DropAbove = DropBar(last), Stop = stop });
        string? failure = scores.LastOrDefault(score => score.Failure is not null)?.Failure;
        Individual[] born = [.. children.Select((child, at) => Score(child, scores[at], last.Evaluations + at, generation))];
        long confirming = ConfirmBest(born, generation == 0 ? double.MaxValue : last.Champion.Fitness, stop);
        if (generation == 0 && !born.Any(child => double.IsFinite(child.Error)))
            throw new SearchFailedException($"all {born.Length} candidates of the first generation failed. The last: {failure ?? "it failed when trained on more seeds"}.");

        IReadOnlyList<Individual> members = Survival.Choose([.. last.Members, .. born], count, generation, settings.Without != Ablation.Species);
        double best = members[0].Fitness;
        return new Population
        {
            Generation = generation,
            Members = members,
            Front = Survival.Front([.. last.Front, .. born]),
            NextNeuronId = contexts.Max(context => context.NextId) - count + 1,
            Evaluations = last.Evaluations + born.Length,
            Failures = last.Failures + scores.Count(score => score.Failure is not null),
            LastFailure = failure ?? last.LastFailure,
            Work = last.Work + confirming + scores.Sum(score => score.Work),
            LastAdvance = best < last.LastAdvance.Fitness - (ClearAdvance * Math.Abs(best)) ? (generation, best) : last.LastAdvance,
        };
    }

    /// <summary>Leaves no child better than <paramref name="toBeat"/> unless the best of them is confirmed. Returns the work done.</summary>
    private long ConfirmBest(Individual[] born, double toBeat, CancellationToken stop)
    {
        long work = 0;
        foreach (int at in Enumerable.Range(0, born.Length).OrderBy(at => born[at].Fitness).ToArray().Where(at => born[at].Fitness <= toBeat && double.IsFinite(born[at].Error)))
        {
            Genome genome = born[at].Genome;
            (double error, long more) = Confirmation.Run(problem, genome, born[at].Born, Plan with { Stop = stop }, born[at].Error, threads, mean => settings.Fitness(mean, genome) > toBeat);
            born[at] = born[at] with { Error = error, Fitness = settings.Fitness(error, genome) };
            (toBeat, work) = (Math.Min(toBeat, born[at].Fitness), work + more);
        }

        return work;
    }

    private Individual Score(Child child, Score score, long id, int generation) =>
        new(id, child.Genome, score.Error, settings.Fitness(score.Error, child.Genome))
        {
            Parent = child.Parent?.Id ?? Individual.NoParent,
            Born = generation,
            Origin = child.Origin,
            EarlyError = score.EarlyError,
            Species = child.Parent?.Species ?? (id, generation),
            Heritage = score.Heritage,
        };

    // Hopeless: further behind after a quarter of its training than nearly every survivor was.
    private double DropBar(Population last) => last.Generation < 0 || settings.Without == Ablation.EarlyDropping || last.Members.Any(member => member.EarlyError <= 0)
        ? double.PositiveInfinity
        : 1.05 * last.Members.Select(member => member.EarlyError).Order().ElementAt(last.Members.Count * 3 / 4);
}

/// <summary>No candidate could be trained. The message says why.</summary>
public sealed class SearchFailedException : Exception
{
    internal SearchFailedException(string message)
        : base(message)
    {
    }
}
