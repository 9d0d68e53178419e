using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Readable;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using EvoExperts.Testing;

namespace EvoExperts.Benchmarks;

/// <summary>The search with its defaults, beside itself with one part changed, at equal work.</summary>
internal static class SearchBenchmark
{
    private const long WorkOnATask = 3_000_000_000;
    private const long WorkOfALongSearch = 30_000_000_000;
    private const long WorkOnAPlantedTable = 1_500_000_000;
    private const long WorkOnATable = 6_000_000_000;

    // Breeding and compiling a genome take about as long as this much training, which counts where networks are tiny.
    private const long WorkOfMakingOne = 2_000_000;
    private const int FreshTrainings = 5;

    private static readonly Variant Defaults = new("defaults", settings => settings);
    private static readonly Variant NoCrossover = Tuned("no crossover", tuning => tuning with { CrossoverShare = 0 });
    private static readonly Variant[] OpenVariants =
    [
        Defaults,
        NoCrossover,
        new("no gates", settings => settings with { AllowsGates = false }),
        Tuned("no species", tuning => tuning with { UsesSpecies = false }),
        Tuned("random search", tuning => tuning.AtRandom()),
    ];

    public static void OnTasks(string[] arguments) => new Comparison(OpenVariants, arguments).Print(Tasks(WorkOnATask));

    /// <summary>What more children are worth. Here the generations alone make them due, or each search would take hours.</summary>
    public static void OfLongSearches(string[] arguments)
    {
        Variant[] variants = [Defaults, new("more children", settings => settings with { WorkThatWidens = 0 })];
        new Comparison(variants, arguments).Print(Tasks(WorkOfALongSearch));
    }

    public static void OnTables(string[] arguments)
    {
        Variant[] variants =
        [
            .. OpenVariants,
            Tuned("no early dropping", tuning => tuning with { DropMargin = double.PositiveInfinity }),
        ];
        var subjects = arguments
            .Where(File.Exists)
            .Select(file => Open(Path.GetFileName(file), Read(file), WorkOnATable));
        new Comparison(variants, arguments).Print(subjects);
    }

    /// <summary>The search for readable models. Each seed also draws another table of the shape.</summary>
    public static void OnPlanted(string[] arguments)
    {
        LearningRule[] rules = [LearningRule.Em, LearningRule.Q, LearningRule.OjaQ];
        var byRule = rules.Select(rule => new Variant(Words.Of(rule), settings => settings with { Rule = rule }));
        var subjects = Planted.Shapes.Select(shape => new Subject(shape, (variant, seed) =>
            Plant(shape, variant, seed)
        ));
        new Comparison([Defaults, NoCrossover, .. byRule], arguments).Print(subjects);
    }

    private static IEnumerable<Subject> Tasks(long work) =>
        BuiltInTasks
            .All.Where(task => task.Name != "bit-switch-one-hot")
            .Select(task => Open(task.Name, new GeneratedProblem(task), work));

    private static Variant Tuned(string name, Func<BreedingSettings, BreedingSettings> change) =>
        new(name, settings => settings with { Breeding = change(settings.Breeding) });

    private static Problem Read(string file)
    {
        using Stream data = Files.OpenSeekable(file);
        return Runs.Problems.Create(new SearchOptions { Data = file }, data, new Runs.RunNotices()).Problem;
    }

    private static Subject Open(string name, Problem problem, long work) =>
        new(name, (variant, seed) => Evolve(problem, variant.Change(EvolutionSettings.Usual(problem, seed)), work));

    /// <summary>The champion's median error on samples, folds and starting weights that its search never saw.</summary>
    private static double Evolve(Problem problem, EvolutionSettings settings, long work)
    {
        var evolver = new Evolver(problem, settings, new Hardware(Threads: 1));
        Population population = evolver.Start();
        while (population.Work + (WorkOfMakingOne * population.Evaluations) < work)
            population = evolver.Next(population, CancellationToken.None);

        Genome champion = population.Champion.Genome;
        long steps = settings.SetupOf(population).Steps;
        double Fresh(int number) =>
            problem.TryTrain(champion, new TrainingPlan(-number, steps))?.Error ?? double.PositiveInfinity;
        return Enumerable.Range(1, FreshTrainings).Select(Fresh).Order().ElementAt(FreshTrainings / 2);
    }

    /// <summary>The squared error on new rows of the model that explain would print.</summary>
    private static double Plant(string shape, Variant variant, int seed)
    {
        using var folder = new Scratch();
        var planted = new Planted(shape, seed);
        Problem source = Read(folder.Write("train.csv", planted.Draw(3000).Csv));
        var problem = new BentRuleProblem(source, ReadableEncoding.For(source));
        var search = new ReadableSearch(
            problem,
            variant.Change(EvolutionSettings.Usual(problem, seed)),
            new Hardware(Threads: 1)
        );
        Population population = search.Evolver.Until(WorkOnAPlantedTable, last: null, CancellationToken.None);

        Models.Model model = problem.Explain(population, search.Evolver).Chosen.Model.Build();
        Table test = TableReader.Read(folder.Write("test.csv", planted.Draw(2000).Csv), new ReadOptions());
        double rmse = Runs.Outcomes.Test(model, RawTable.Read(model.Encoder.Schema, test, withTargets: true)).Value;
        return rmse * rmse;
    }
}
