using EvoExperts.Evolution;
using EvoExperts.Tasks;
using EvoExperts.Testing;
using EvoExperts.Training;

namespace EvoExperts.Benchmarks;

/// <summary>Today's kernel beside an earlier one, on the genomes that searches of the shared tables evaluate.</summary>
internal static class SamplesBenchmark
{
    private const int Generations = 2;
    private const long Steps = 2048;
    private const int Turns = 3;

    // So low that nothing diverges without a limit on its steps.
    private const double Rate = 1e-4;

    public static void Run(string[] arguments)
    {
        using var folder = new Scratch();
        var earlier = new EarlierKernel(arguments[1]);
        string[] wanted = arguments[2..];
        double peak = Peak.MultiplyAddsPerSecond();
        Measure.Header("table", "genomes", "mean parameters", "times the earlier", "champion's", "its share of peak");

        List<double> ratios = [];
        IEnumerable<Case> tables = Case.All(arguments[0], folder).Where(one => one.Trees is not null);
        foreach (Case one in tables.Where(one => wanted.Length == 0 || wanted.Contains(one.Name)))
        {
            // The search is run again below, so this one need only leave its settings.
            Tool.Json(["evolve", .. one.Flags, "--generations", "0", "--final-rounds", "0", "--out", folder[one.Name]]);
            using Runs.Run run = Runs.Run.Open(folder[one.Name]);
            (List<Genome> genomes, Genome champion) = Evaluated(run);

            var times = genomes.ConvertAll(genome => SecondsPerSample(genome, run.Problem, earlier));
            ratios.Add(times.Sum(time => time.Earlier) / times.Sum(time => time.Today));
            double share = MultiplyAddsPerSample(champion) / times[genomes.IndexOf(champion)].Today / peak;
            double size = genomes.Average(genome => genome.ParameterCount);
            Measure.Row(one.Name, genomes.Count, (int)size, ratios[^1], champion.ParameterCount, Words.Percent(share));
        }

        Console.WriteLine($"\nGeometric mean: {Words.Number(Measure.GeometricMean(ratios), 3)}.");
    }

    private static (List<Genome> Genomes, Genome Champion) Evaluated(Runs.Run run)
    {
        var recorder = new Recorder(new LocalEvaluator(run.Problem, Environment.ProcessorCount));
        var evolver = new Evolver(run.Problem, run.Settings, Hardware.AllCores with { Cluster = recorder });
        Population population = evolver.Start();
        while (population.Generation < Generations)
            population = evolver.Next(population, CancellationToken.None);
        return (recorder.Genomes, population.Champion.Genome);
    }

    /// <summary>Both learn the table's own rows in turns, under a squared error and in as many lanes as its search has.</summary>
    private static (double Today, double Earlier) SecondsPerSample(Genome genome, Problem problem, EarlierKernel kernel)
    {
        float[] samples = problem.Scored.Samples;
        int[] order = [.. Enumerable.Range(0, problem.RowCount)];
        new SeededRandom(1).Shuffle<int>(order);

        using var network = new LaneNetwork(genome, Loss.Squared, seed: 1, trials: problem.Trials);
        var feed = new RowFeed(samples, order);
        Action<long, double> teachEarlier = kernel.Teacher(genome, problem.Trials, samples, order);
        List<double> today = [];
        List<double> earlier = [];
        for (int turn = 0; turn < Turns; turn++)
        {
            today.Add(Measure.Seconds(() => feed.Teach(network, Steps, Rate, scored: false)));
            earlier.Add(Measure.Seconds(() => teachEarlier(Steps, Rate)));
        }

        long count = Steps * problem.Trials;
        return (Measure.Median(today) / count, Measure.Median(earlier) / count);
    }

    /// <summary>For each weight a sum and an update, and one more to pass the error signal to any source but an input.</summary>
    private static double MultiplyAddsPerSample(Genome genome)
    {
        IEnumerable<Operation> tiles = new LaneProgram(genome).Operations.Where(operation => operation.IsTile);
        return tiles.Sum(tile => tile.Count * ((3 * tile.SourceCount) - tile.FixedSources));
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
