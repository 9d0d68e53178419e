using EvoExperts.Evolution;
using EvoExperts.Tasks;
using EvoExperts.Testing;
using EvoExperts.Training;

namespace EvoExperts.Benchmarks;

/// <summary>The first generations of a table's search, as a source of real genomes to time.</summary>
/// <param name="Name">Of the table.</param>
/// <param name="Problem">With its rows.</param>
/// <param name="Genomes">All that were evaluated.</param>
/// <param name="Champion">Of the last generation.</param>
internal sealed record TableSearch(string Name, Problem Problem, List<Genome> Genomes, Genome Champion)
{
    /// <summary>So low that nothing diverges without a limit on its steps.</summary>
    public const double Rate = 1e-4;

    private const int LastGeneration = 2;

    /// <summary>The rows, shuffled.</summary>
    public int[] Order { get; } = Shuffled(Problem.RowCount);

    /// <summary>Of the named tables, or of all if none is named.</summary>
    public static IEnumerable<TableSearch> OfTables(string data, string[] wanted)
    {
        using var folder = new Scratch();
        IEnumerable<Case> tables = Case.All(data, folder).Where(one => one.Trees is not null);
        foreach (Case one in tables.Where(one => wanted.Length == 0 || wanted.Contains(one.Name)))
        {
            // The search is run again below, so this one need only leave its settings.
            Tool.Json(["evolve", .. one.Flags, "--generations", "0", "--final-rounds", "0", "--out", folder[one.Name]]);
            using Runs.Run run = Runs.Run.Open(folder[one.Name]);
            yield return Of(one.Name, run);
        }
    }

    /// <summary>Under a squared error, and in as many lanes as the search has.</summary>
    public LaneNetwork NetworkOf(Genome genome) => new(genome, Loss.Squared, seed: 1, trials: Problem.Trials);

    public RowFeed OpenFeed() => new(Problem.Scored.Samples, Order);

    private static TableSearch Of(string name, Runs.Run run)
    {
        var recorder = new Recorder(new LocalEvaluator(run.Problem, Environment.ProcessorCount));
        var evolver = new Evolver(run.Problem, run.Settings, Hardware.AllCores with { Cluster = recorder });
        Population population = evolver.Start();
        while (population.Generation < LastGeneration)
            population = evolver.Next(population, CancellationToken.None);
        return new TableSearch(name, run.Problem, recorder.Genomes, population.Champion.Genome);
    }

    private static int[] Shuffled(int rows)
    {
        int[] order = [.. Enumerable.Range(0, rows)];
        new SeededRandom(1).Shuffle<int>(order);
        return order;
    }

    private sealed class Recorder(IEvaluator evaluator) : IEvaluator
    {
        public List<Genome> Genomes { get; } = [];

        public Fit[] Evaluate(IReadOnlyList<TrainingJob> jobs)
        {
            Genomes.AddRange(jobs.Select(job => job.Genome));
            return evaluator.Evaluate(jobs);
        }
    }
}
