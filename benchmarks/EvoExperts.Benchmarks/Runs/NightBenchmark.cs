using System.Diagnostics;
using EvoExperts.Evolution;
using EvoExperts.Runs;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Long searches.</summary>
internal static class NightBenchmark
{
    private const string UsualTable = "california";
    private const double BytesPerMegabyte = 1e6;
    private const int TrainingRows = 50_000;
    private const int TestRows = 20_000;

    // A search is looked at after the first minute, and then each time that the time has doubled.
    private const int LookFactor = 2;
    private static readonly TimeSpan FirstLook = TimeSpan.FromMinutes(1);

    // Each is three times the one before, up to two and a half hours.
    private static readonly int[] UsualSeconds = [111, 333, 1000, 3000, 9000];

    /// <summary>A short search that is extended, beside one that had the time from the start.</summary>
    public static void Extension(string[] arguments)
    {
        using var folder = new Scratch();
        string time = arguments.ElementAtOrDefault(1) ?? "10m";
        string[] evolve =
        [
            "evolve",
            .. PublishedBenchmark.FlagsFor(arguments[0], arguments.ElementAtOrDefault(2) ?? UsualTable),
        ];
        Measure.Header("search", "test score", "generations", "seconds");
        static void Show(string name, JObject result) =>
            Measure.Row(
                name,
                Words.Number(Measure.TestLoss(result), digits: 5),
                result["generations"]!,
                (double)result["seconds"]!
            );

        Show("10s", Tool.Json([.. evolve, "--time", "10s", "--out", folder["extended"]]));
        Show($"resumed for {time}", Tool.Json("resume", folder["extended"], "--time", time));
        Show($"{time} at once", Tool.Json([.. evolve, "--time", time, "--out", folder["whole"]]));
    }

    /// <summary>
    /// A whole search for each time. Their course does not depend on the time, so each shorter one has the model that the
    /// longest would have ended with then.
    /// </summary>
    public static void Night(string[] times)
    {
        using var folder = new Scratch();
        var files = new SearchOptions
        {
            Data = folder.Write("arm.synthetic.csv", RobotArm.Csv(TrainingRows, seed: 1)),
            Test = folder.Write("arm.synthetic.test.csv", RobotArm.Csv(TestRows, seed: 2)),
        };
        foreach (int seconds in times.Length > 0 ? times.Select(time => int.Parse(time, null)) : UsualSeconds)
            Follow(files with { Time = TimeSpan.FromSeconds(seconds), Out = folder[$"{seconds}"] });
    }

    private static void Follow(SearchOptions options)
    {
        var clock = new SearchClock();
        using Run run = RunCreation.Create(options);
        TimeSpan nextLook = FirstLook;
        void Watch(SearchProgress progress)
        {
            if (progress.Elapsed < nextLook)
                return;

            Show(run, progress.Population, progress.Elapsed);
            nextLook *= LookFactor;
        }

        Measure.Header(
            "minutes",
            "generation",
            "steps",
            "parameters",
            "fitness",
            "memory, MB",
            "its peak",
            "store, MB"
        );
        new SearchDriver(run, options, clock) { OnGeneration = Watch }.Drive(isResume: false, CancellationToken.None);
        Show(run, run.Store.LoadPopulation()!, clock.Elapsed);
        Console.WriteLine($"\nThe test RMSE is {Words.Number(run.Outcome!.Test!.Value, digits: 4)}.");
        Console.WriteLine(run.Outcome.ToJson());
    }

    private static void Show(Run run, Population population, TimeSpan elapsed)
    {
        using var process = Process.GetCurrentProcess();
        long pages = run.Store.Database.Query("PRAGMA page_count", row => row.GetInt64(0))[0];
        long pageBytes = run.Store.Database.Query("PRAGMA page_size", row => row.GetInt64(0))[0];
        Measure.Row(
            elapsed.TotalMinutes,
            population.Generation,
            Words.Number(population.Setup!.Value.Steps),
            population.Champion.Genome.ParameterCount,
            population.Champion.Fitness,
            process.WorkingSet64 / BytesPerMegabyte,
            process.PeakWorkingSet64 / BytesPerMegabyte,
            pages * pageBytes / BytesPerMegabyte
        );
    }
}
