using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>
/// What explain finds, through the tool as a user runs it. docs/explain.md describes the data. The first argument is its
/// folder, and any others are the seeds.
/// </summary>
internal static class ReadableBenchmark
{
    private static readonly string[] UsualSeeds = ["1", "2", "3"];

    // The test RMSE of InterpretML's explainable boosting machine, which came with the splits.
    private static readonly (string Path, double Ebm)[] PublicTables =
    [
        ("tables/concrete", 4.199),
        ("tables/energy", 0.3893),
        ("tables/airfoil", 2.168),
        ("published/california", 47_560),
        ("published/cpu_act", 2.276),
    ];

    /// <summary>A default search on each table with known experts.</summary>
    public static void OnPlanted(string[] arguments)
    {
        Measure.Header(
            "table",
            "seed",
            "true experts",
            "found",
            "numbers",
            "adjusted Rand index",
            "stability",
            "test RMSE",
            "of the served model",
            "rules served"
        );
        foreach (string shape in Planted.Shapes.Concat(Planted.BentShapes))
        {
            string stem = Path.Combine(arguments[0], "planted", shape);
            string[] truth = File.ReadAllLines(stem + ".truth.csv")[1..];
            foreach (string seed in SeedsOf(arguments))
            {
                Found found = Search(stem, seed);
                JObject rules = found.Rules;
                Measure.Row(
                    shape,
                    seed,
                    truth.Distinct().Count(),
                    rules["experts"]!.Count(),
                    (int)rules["numbers"]!,
                    RandIndex.Adjusted(truth, found.Experts),
                    (double)rules["stability"]!,
                    Rmse(rules["test"]),
                    found.ServedRmse,
                    (bool)rules["served"]!
                );
            }
        }
    }

    /// <summary>A search with --readable on each public table, beside the explainable boosting machine.</summary>
    public static void OnPublic(string[] arguments)
    {
        Measure.Header(
            "table",
            "seed",
            "experts",
            "numbers",
            "own estimate",
            "its interval holds",
            "test RMSE",
            "ratio",
            "stability",
            "agreement with the seed before"
        );
        List<double> ratios = [];
        foreach ((string path, double ebm) in PublicTables)
        {
            Found? before = null;
            foreach (string seed in SeedsOf(arguments))
            {
                Found found = Search(Path.Combine(arguments[0], path), seed, "--readable", "--kind", "regression");
                JObject rules = found.Rules;
                double rmse = Rmse(rules["test"]);
                double[] interval = [.. rules["estimate"]!["interval"]!.Values<double>()];
                ratios.Add(rmse / ebm);
                Measure.Row(
                    Path.GetFileName(path),
                    seed,
                    rules["experts"]!.Count(),
                    (int)rules["numbers"]!,
                    Rmse(rules["estimate"]),
                    interval[0] <= rmse && rmse <= interval[1],
                    rmse,
                    ratios[^1],
                    (double)rules["stability"]!,
                    before is null ? "" : RandIndex.Adjusted(before.Experts, found.Experts)
                );
                before = found;
            }
        }

        Console.WriteLine($"\nGeometric mean of the ratios: {Measure.GeometricMean(ratios):0.000}");
    }

    private static string[] SeedsOf(string[] arguments) => arguments.Length > 1 ? arguments[1..] : UsualSeeds;

    private static double Rmse(JToken? card) => (double)card!["rmse"]!;

    private static Found Search(string stem, string seed, params string[] flags)
    {
        using var folder = new Scratch();
        string test = stem + ".test.csv";
        string run = folder["run"];
        JObject search = Tool.Json([
            "evolve",
            "--data",
            stem + ".train.csv",
            "--test",
            test,
            "--time",
            "60s",
            "--seed",
            seed,
            "--out",
            run,
            .. flags,
        ]);
        JObject predicted = Tool.Json("predict", run, "--data", test, "--experts");
        return new Found(
            Tool.Json("explain", run),
            [.. predicted["rows"]!.Select(row => (string)row.Last!)],
            Rmse(search["model"]!["test"])
        );
    }

    /// <param name="Rules">What explain prints.</param>
    /// <param name="Experts">Of the test rows.</param>
    /// <param name="ServedRmse">Of the run's model on those.</param>
    private sealed record Found(JObject Rules, string[] Experts, double ServedRmse);
}
