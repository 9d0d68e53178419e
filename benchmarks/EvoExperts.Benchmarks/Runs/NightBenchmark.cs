using System.Diagnostics;
using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Runs;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Long searches on one of the published tables.</summary>
internal static class NightBenchmark
{
    private const string UsualTable = "california";
    private const double BytesPerMegabyte = 1e6;

    // The model is looked at after the first minute, and then each time that the time has trebled.
    private const int LookFactor = 3;
    private static readonly TimeSpan FirstLook = TimeSpan.FromMinutes(1);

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
    /// One search, with its memory and store as it goes. Only when it is over do earlier generations get the model
    /// that they would have ended with, so that this takes none of its time.
    /// </summary>
    public static void Hour(string[] arguments)
    {
        using var folder = new Scratch();
        string stem = Path.Combine(arguments[0], "published", UsualTable);
        var options = new SearchOptions
        {
            Data = stem + ".train.csv",
            Test = stem + ".test.csv",
            Time = TimeSpan.FromMinutes(int.Parse(arguments.ElementAtOrDefault(1) ?? "60", null)),
            Out = folder["run"],
        };

        var clock = new SearchClock();
        using Run run = RunCreation.Create(options);
        List<Look> looks = [];
        void Watch(SearchProgress progress)
        {
            if (progress.Elapsed >= FirstLook * Math.Pow(LookFactor, looks.Count))
                looks.Add(LookAt(run, progress.Population, progress.Elapsed));
        }

        new SearchDriver(run, options, clock) { OnGeneration = Watch }.Drive(isResume: false, CancellationToken.None);
        Look end = LookAt(run, run.Store.LoadPopulation()!, clock.Elapsed);

        Measure.Header("minutes", "generation", "steps", "test RMSE", "peak memory, MB", "store, MB");
        Show(end, run.Outcome!.Test!);
        foreach (Look look in Enumerable.Reverse(looks))
            Show(look, TestOf(run, look.Population));
        Console.WriteLine(
            $"\nIt used {Words.Percent(end.Elapsed / options.Time.Value)} of its time.\n{run.Outcome.ToJson()}"
        );
    }

    private static Look LookAt(Run run, Population population, TimeSpan elapsed)
    {
        using var process = Process.GetCurrentProcess();
        long pages = run.Store.Database.Query("PRAGMA page_count", row => row.GetInt64(0))[0];
        long pageBytes = run.Store.Database.Query("PRAGMA page_size", row => row.GetInt64(0))[0];
        return new Look(population, elapsed, process.PeakWorkingSet64, pages * pageBytes);
    }

    private static Scores TestOf(Run run, Population population)
    {
        ISearch search = run.SearchOn(Hardware.AllCores);
        Model model = search
            .Conclude(population, rules: null, new WorkBudget(run.FinalWork(population)), CancellationToken.None)
            .Final.Model;
        return Outcomes.Test(model, run.TestRows());
    }

    private static void Show(Look look, Scores test) =>
        Measure.Row(
            look.Elapsed.TotalMinutes,
            look.Population.Generation,
            Words.Number(look.Population.Setup!.Value.Steps),
            Words.Number(test.Value, digits: 5),
            look.PeakBytes / BytesPerMegabyte,
            look.StoreBytes / BytesPerMegabyte
        );

    private sealed record Look(Population Population, TimeSpan Elapsed, long PeakBytes, long StoreBytes);
}
