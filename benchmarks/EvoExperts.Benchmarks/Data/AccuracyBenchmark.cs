using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Default searches on public data, beside the baselines that docs/accuracy.md describes.</summary>
internal static class AccuracyBenchmark
{
    public static readonly (string Name, bool Classifies, double Linear, double XGBoost, double Mlp)[] TableBaselines =
    [
        ("concrete", false, 10.62, 4.28, 5.146),
        ("energy", false, 2.774, 0.3828, 0.613),
        ("airfoil", false, 4.826, 1.505, 1.5),
        ("vehicle", true, 0.4914, 0.4493, 0.3995),
        ("segment", true, 0.2092, 0.07973, 0.1135),
        ("vowels", true, 0.4894, 0.4052, 0.3202),
    ];

    public static void Tables(string[] arguments)
    {
        using var folder = new Scratch();
        Measure.Header(
            "table",
            "linear",
            "XGBoost",
            "MLP",
            "EvoExperts",
            "ratio to the better",
            "its own estimate",
            "single network",
            "diverged",
            "seconds"
        );
        List<double> ratios = [];
        foreach (
            (string name, _, double linear, double trees, double mlp) in TableBaselines.Where(table =>
                arguments.Length <= 2 || arguments.Contains(table.Name)
            )
        )
        {
            string stem = Path.Combine(arguments[0], "tables", name);
            JObject result = Tool.Json(
                "evolve",
                "--data",
                stem + ".train.csv",
                "--test",
                stem + ".test.csv",
                "--time",
                arguments.ElementAtOrDefault(1) ?? "120s",
                "--out",
                folder[name]
            );
            double Score(string card) =>
                (double)(result["model"]![card]!["rmse"] ?? result["model"]![card]!["logLoss"])!;
            ratios.Add(Score("test") / Math.Min(trees, mlp));
            Measure.Row(
                name,
                linear,
                trees,
                mlp,
                Score("test"),
                ratios[^1],
                Models.ScoresJson.Read(result["model"]!["estimate"]!)!,
                Score("singleTest"),
                $"{result["failures"]} of {result["evaluations"]}",
                (double)result["seconds"]!
            );
        }

        Console.WriteLine($"\nGeometric mean of the ratios: {Measure.GeometricMean(ratios):0.000}");
    }
}
