using EvoExperts.Evolution;
using EvoExperts.Tasks;

namespace EvoExperts.Benchmarks;

/// <summary>The full search beside itself with one part taken out, at equal training work.</summary>
internal static class SearchBenchmark
{
    private static readonly (string Name, Func<EvolutionSettings, EvolutionSettings> Change)[] Variants =
    [
        ("full search", settings => settings),
        ("no gates", settings => settings with { AllowsGates = false }),
        ("no crossover", settings => settings with { Without = Evolution.Ablation.Crossover }),
        ("no species", settings => settings with { Without = Evolution.Ablation.Species }),
        ("random search", settings => settings with { Without = Evolution.Ablation.Heredity }),
    ];

    public static void Ablation(string[] arguments)
    {
        int seeds = arguments.Length > 0 ? int.Parse(arguments[0], System.Globalization.CultureInfo.InvariantCulture) : 5;
        var variants = arguments.Length > 1 ? Variants[..1] : Variants;
        Measure.Header(["task", .. variants.Select(variant => variant.Name)]);
        List<double[]> table = [];
        foreach (GeneratedTask task in BuiltInTasks.All.Where(task => task.Name != "bit-switch-one-hot"))
        {
            var problem = new GeneratedProblem(task);
            table.Add([.. variants.Select(variant => Measure.GeometricMean(Cores.Map(seeds, Environment.ProcessorCount, seed => Try(problem, variant.Change(Defaults(problem, seed + 1))))))]);
            Measure.Row([task.Name, .. table[^1].Cast<object>()]);
        }

        Measure.Row(["geometric mean, as a ratio", .. variants.Select((_, at) => (object)Measure.GeometricMean(table.Select(row => row[at] / row[0])))]);
        Console.WriteLine(Measure.GeometricMean(table.Select(row => row[0])));
    }

    private static EvolutionSettings Defaults(GeneratedProblem problem, int seed) => new(seed, problem.Task.Steps) { SizePrice = problem.UsualSizePrice };

    /// <summary>The champion's fitness on samples and starting weights that its search never saw.</summary>
    private static double Try(GeneratedProblem problem, EvolutionSettings settings)
    {
        // As much as 400 trainings of a network with a thousand links.
        long budget = 400 * 1000 * settings.Steps;
        var evolver = new Evolver(problem, settings, new LocalEvaluator(problem, 1), 1);
        Population population = evolver.Start();
        while (population.Work < budget)
            population = evolver.Next(population, CancellationToken.None);
        Genomes.Genome champion = population.Champion.Genome;
        double error = Measure.Median(Enumerable.Range(1, 3).Select(fresh => problem.Train(champion, new TrainingPlan(-fresh, settings.Steps)).Error).Select(error => double.IsFinite(error) ? error : 10));
        return settings.Fitness(error, champion);
    }
}
