using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Default searches on splits of the TALENT benchmark, beside the scores that it publishes.</summary>
internal static class PublishedBenchmark
{
    // RMSE, or the share of wrong answers.
    public static readonly Published[] Tables =
    [
        new("california", Classifies: false, CatBoost: 45_455, RealMlp: 46_781),
        new("pol", Classifies: false, CatBoost: 4.189, RealMlp: 2.325),
        new("cpu_act", Classifies: false, CatBoost: 2.365, RealMlp: 2.431),
        new("spambase", Classifies: true, CatBoost: 0.0533, RealMlp: 0.0565),
        new("optdigits", Classifies: true, CatBoost: 0.0176, RealMlp: 0.0130),
        new("bank", Classifies: true, CatBoost: 0.0918, RealMlp: 0.0905),
    ];

    public static void Run(string[] arguments)
    {
        using var folder = new Scratch();
        string time = arguments.ElementAtOrDefault(1) ?? "120s";
        Measure.Header("table", "EvoExperts", "ratio", "estimate", "single", "generations", "diverged", "seconds");

        List<double> ratios = [];
        foreach (Published table in Tables.Where(table => arguments.Length <= 2 || arguments.Contains(table.Name)))
        {
            JObject result = Tool.Json([
                "evolve",
                .. FlagsFor(arguments[0], table.Name),
                "--time",
                time,
                "--out",
                folder[table.Name],
            ]);
            JToken model = result["model"]!;
            double error = ErrorOf(model["test"]!);
            ratios.Add(error / Math.Min(table.CatBoost, table.RealMlp));
            Measure.Row(
                table.Name,
                Words.Number(error, digits: 5),
                ratios[^1],
                Models.ScoresJson.Read(model["estimate"]!)!,
                ErrorOf(model["singleTest"]!),
                result["generations"]!,
                $"{result["failures"]} of {result["evaluations"]}",
                (double)result["seconds"]!
            );
        }

        Console.WriteLine($"\nGeometric mean of the ratios: {Measure.GeometricMean(ratios):0.000}");
    }

    /// <summary>What evolve needs to learn one of the tables and be tested on it.</summary>
    public static string[] FlagsFor(string dataFolder, string name)
    {
        string stem = Path.Combine(dataFolder, "published", name);
        string kind = Tables.Single(table => table.Name == name).Classifies ? "classification" : "regression";
        return ["--data", stem + ".train.csv", "--test", stem + ".test.csv", "--kind", kind];
    }

    public static double ErrorOf(JToken card) => (double?)card["rmse"] ?? 1 - (double)card["accuracy"]!;

    internal sealed record Published(string Name, bool Classifies, double CatBoost, double RealMlp);
}
