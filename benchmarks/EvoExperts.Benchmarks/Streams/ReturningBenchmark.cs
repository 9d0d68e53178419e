using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>
/// Synthetic streams whose law no input tells: searched on the first file, and then each row of the second is predicted
/// before it is learned. The arguments are the data's folder, the time, and further flags.
/// </summary>
internal static class ReturningBenchmark
{
    // The RMSE of a Bayes filter that knows the laws, which came with the streams.
    private static readonly (string Name, double Floor)[] Streams =
    [
        ("returning", 0.343),
        ("quick", 0.687),
        ("curved", 0.270),
        ("newcomer", 0.280),
    ];

    private static readonly int[] Seeds = [1, 2, 3];

    public static void Run(string[] arguments)
    {
        string[] flags = ["--stream", "--time", arguments.ElementAtOrDefault(1) ?? "60s", .. arguments.Skip(2)];
        Measure.Header(
            "stream",
            "seed",
            "RMSE",
            "over the floor",
            "laws",
            "experts printed",
            "named",
            "adjusted Rand index",
            "served",
            "notices"
        );
        List<double> ratios = [];
        foreach ((string name, double floor) in Streams)
        {
            string stem = Path.Combine(arguments[0], "regimes", name);
            string[] truth = File.ReadAllLines(stem + ".truth.csv")[1..];
            foreach (int seed in Seeds)
            {
                using var folder = new Scratch();
                Tool.Json([
                    "evolve",
                    "--data",
                    stem + ".first.csv",
                    "--seed",
                    $"{seed}",
                    "--out",
                    folder["run"],
                    .. flags,
                ]);
                JObject rules = Tool.Json("explain", folder["run"]);
                JObject learned = Tool.Json(
                    "predict",
                    folder["run"],
                    "--data",
                    stem + ".rest.csv",
                    "--learn",
                    "--experts"
                );
                string[] named = [.. learned["rows"]!.Select(row => (string)row[1]!)];
                double rmse = (double)learned["score"]!["rmse"]!;
                ratios.Add(rmse / floor);
                Measure.Row(
                    name,
                    seed,
                    rmse,
                    ratios[^1],
                    truth.Distinct().Count(),
                    rules["experts"]!.Count(),
                    named.Except([""]).Count(),
                    RandIndex.Adjusted(truth, named),
                    (bool)rules["served"]!,
                    learned["notices"]!.Count()
                );
            }
        }

        Console.WriteLine($"\nGeometric mean of the ratios: {Measure.GeometricMean(ratios):0.000}");
    }
}
