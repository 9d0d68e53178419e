using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>What explain finds, through the tool as a user runs it. docs/explain.md describes the data.</summary>
internal static class ReadableBenchmark
{
    private static readonly (string Path, double Baseline)[] Baselines =
    [
        ("tables/concrete", 6.070),
        ("tables/energy", 0.5295),
        ("tables/airfoil", 2.971),
        ("published/california", 62_800),
        ("published/cpu_act", 2.505),
    ];

    /// <summary>A default search on each table with known experts.</summary>
    public static void OnPlanted(string[] arguments)
    {
        using var folder = new Scratch();
        Measure.Header(
            "table",
            "true experts",
            "found",
            "numbers",
            "adjusted Rand index",
            "test RMSE",
            "of the full model"
        );
        foreach (string shape in Planted.Shapes)
        {
            string stem = Path.Combine(arguments[0], "planted", shape);
            JObject search = Evolve(stem, folder[shape]);
            JObject rules = Tool.Json("explain", folder[shape], "--out", folder["model.json"]);
            JObject predicted = Tool.Json("predict", folder["model.json"], "--data", stem + ".test.csv", "--experts");

            string[] truth = File.ReadAllLines(stem + ".truth.csv")[1..];
            string[] found = [.. predicted["rows"]!.Select(row => (string)row.Last!)];
            Measure.Row(
                shape,
                truth.Distinct().Count(),
                rules["experts"]!.Count(),
                (int)rules["numbers"]!,
                Planted.AdjustedRandIndex(truth, found),
                Rmse(rules["test"]),
                Rmse(search["model"]!["test"])
            );
        }
    }

    /// <summary>A search with --readable on each public table, beside the best of three other readable models.</summary>
    public static void OnPublic(string[] arguments)
    {
        using var folder = new Scratch();
        Measure.Header("table", "experts", "numbers", "own estimate", "test RMSE", "baseline", "ratio");
        List<double> ratios = [];
        foreach ((string path, double baseline) in Baselines)
        {
            string name = Path.GetFileName(path);
            Evolve(Path.Combine(arguments[0], path), folder[name], "--readable", "--kind", "regression");
            JObject rules = Tool.Json("explain", folder[name]);

            double rmse = Rmse(rules["test"]);
            ratios.Add(rmse / baseline);
            Measure.Row(
                name,
                rules["experts"]!.Count(),
                (int)rules["numbers"]!,
                Rmse(rules["estimate"]),
                rmse,
                baseline,
                ratios[^1]
            );
        }

        Console.WriteLine($"\nGeometric mean of the ratios: {Measure.GeometricMean(ratios):0.000}");
    }

    private static double Rmse(JToken? card) => (double)card!["rmse"]!;

    private static JObject Evolve(string stem, string run, params string[] flags) =>
        Tool.Json([
            "evolve",
            "--data",
            stem + ".train.csv",
            "--test",
            stem + ".test.csv",
            "--time",
            "60s",
            "--out",
            run,
            .. flags,
        ]);
}
