using EvoExperts.Evolution;
using EvoExperts.Tasks;

namespace EvoExperts.Benchmarks;

/// <summary>The full search beside itself with one part taken out, at equal training work.</summary>
internal static class SearchBenchmark
{
    // Small networks leave the budget to many generations, which is where the parts of a search differ.
    private const int MostParameters = 1200;

    private static readonly (string Name, Func<EvolutionSettings, EvolutionSettings> Change)[] Variants =
    [
        ("full search", settings => settings),
        ("no gates", settings => settings with { AllowsGates = false }),
        ("no crossover", settings => settings with { Tuning = settings.Tuning with { CrossoverShare = 0 } }),
        ("no species", settings => settings with { Tuning = settings.Tuning with { UsesSpecies = false } }),
        ("random search", settings => settings with { Tuning = settings.Tuning with { Newcomers = Newcomers.Only } }),
    ];

    public static void Ablation(string[] arguments)
    {
        int seeds =
            arguments.Length > 0 ? int.Parse(arguments[0], System.Globalization.CultureInfo.InvariantCulture) : 5;
        Compare(
            Variants,
            seeds,
            BuiltInTasks
                .All.Where(task => task.Name != "bit-switch-one-hot")
                .Select(task => (task.Name, (Problem)new GeneratedProblem(task)))
        );
    }

    /// <summary>The same comparison on tables, where candidates can also be dropped early.</summary>
    public static void OnTables(string[] files)
    {
        (string Name, Func<EvolutionSettings, EvolutionSettings> Change)[] variants =
        [
            .. Variants,
            ("no early dropping", settings => settings with { Tuning = settings.Tuning with { DropsEarly = false } }),
        ];
        Compare(
            variants,
            4,
            files.Select(file =>
            {
                using Stream data = Files.OpenSeekable(file);
                return (
                    Path.GetFileName(file),
                    Runs.Problems.Create(new SearchOptions { Data = file }, data, _ => { }).Problem
                );
            })
        );
    }

    private static void Compare(
        (string Name, Func<EvolutionSettings, EvolutionSettings> Change)[] variants,
        int seeds,
        IEnumerable<(string Name, Problem Problem)> problems
    )
    {
        Measure.Header(["task", .. variants.Select(variant => variant.Name)]);
        List<double[]> table = [],
            evaluations = [];
        foreach ((string name, Problem problem) in problems)
        {
            EvolutionSettings Defaults(int seed) =>
                new(
                    seed + 1,
                    problem is GeneratedProblem ? problem.DefaultSteps(TimeSpan.Zero) : 3000,
                    problem.Policy.Tuning with
                    {
                        CrossoverShare = TablePolicy.Default.Tuning.CrossoverShare,
                    }
                )
                {
                    SizePrice = problem.Policy.UsualSizePrice,
                    MaxParameters = MostParameters,
                };
            (double Fitness, double Evaluations)[] tries = Cores.Map(
                variants.Length * seeds,
                Environment.ProcessorCount,
                at => Try(problem, variants[at / seeds].Change(Defaults(at % seeds)))
            );
            table.Add([.. tries.Chunk(seeds).Select(same => Measure.GeometricMean(same.Select(one => one.Fitness)))]);
            evaluations.Add([.. tries.Chunk(seeds).Select(same => same.Average(one => one.Evaluations))]);
            Measure.Row([name, .. table[^1].Cast<object>()]);
        }

        Measure.Row([
            "geometric mean, as a ratio",
            .. variants.Select((_, at) => (object)Measure.GeometricMean(table.Select(row => row[at] / row[0]))),
        ]);
        Measure.Row([
            "genomes tried, on average",
            .. variants.Select((_, at) => (object)evaluations.Average(row => row[at])),
        ]);
    }

    /// <summary>The champion's fitness on samples and starting weights that its search never saw.</summary>
    private static (double Fitness, double Evaluations) Try(Problem problem, EvolutionSettings settings)
    {
        // As much as 600 trainings of a network with a thousand links, or twice that on a table, and at most 1,500 genomes.
        long budget = (problem is GeneratedProblem ? 600 : 1200) * 1000 * settings.Steps;
        var evolver = new Evolver(problem, settings, new LocalEvaluator(problem, 1), 1);
        Population population = evolver.Start();
        while (population.Work < budget && population.Evaluations < 1500)
            population = evolver.Next(population, CancellationToken.None);
        Genomes.Genome champion = population.Champion.Genome;
        double error = Measure.Median(
            Enumerable
                .Range(1, 5)
                .Select(fresh =>
                    problem
                        .Train(
                            champion,
                            new TrainingPlan(0, settings.Steps)
                            {
                                Seed = -fresh,
                                SearchSeed = problem is GeneratedProblem ? 0 : -fresh,
                            }
                        )
                        .Error
                )
                .Select(error => double.IsFinite(error) ? error : 10)
        );
        return (settings.Fitness(error, champion), population.Evaluations);
    }
}
