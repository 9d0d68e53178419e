using System.Diagnostics;
using EvoExperts.Runs;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Long searches.</summary>
internal static class NightBenchmark
{
    private const string UsualTable = "california";
    private const int TrainingRows = 50_000;
    private const int TestRows = 20_000;

    // The memory is summed up after the first minute, and then each time that the time has doubled.
    private const int LookFactor = 2;
    private static readonly TimeSpan FirstLook = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan BetweenSamples = TimeSpan.FromSeconds(1);

    // Each is three times the one before, up to two and a half hours.
    private static readonly string[] UsualSeconds = ["111", "333", "1000", "3000", "9000"];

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
        string training = folder.Write("arm.synthetic.csv", RobotArm.Csv(TrainingRows, seed: 1));
        string test = folder.Write("arm.synthetic.test.csv", RobotArm.Csv(TestRows, seed: 2));
        foreach (string seconds in times.Length > 0 ? times : UsualSeconds)
        {
            string[] files = ["--data", training, "--test", test, "--out", folder[seconds]];
            using var search = new Background(["evolve", .. files, "--time", $"{seconds}s"]);
            FollowMemory(search, folder[seconds]);
            Console.WriteLine($"\n{search.Finish().Succeeded().Output}");
        }
    }

    private static void FollowMemory(Background search, string folder)
    {
        Measure.Header(
            "until minute",
            "generation",
            "mean parameters",
            "fitness",
            "median memory, MB",
            "most memory, MB"
        );
        var clock = Stopwatch.StartNew();
        for (TimeSpan look = FirstLook; !search.Process.HasExited; look *= LookFactor)
        {
            List<double> megabytes = [];
            while (clock.Elapsed < look && !search.Process.WaitForExit(BetweenSamples))
                megabytes.Add(Measure.Megabytes(search.Memory(peak: false)));
            if (megabytes.Count == 0)
                return;

            using Run run = Run.Open(folder);
            GenerationRecord last = run.Generation(null);
            Measure.Row(
                clock.Elapsed.TotalMinutes,
                last.Number,
                last.MeanParameters,
                last.Fitness,
                Measure.Median(megabytes),
                megabytes.Max()
            );
        }
    }
}
