using EvoExperts.Testing;
using MathNet.Numerics.Statistics;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Streams that only memory can predict: searched without lags, and then predicted without learning.</summary>
internal static class MemoryBenchmark
{
    private const int SearchedRows = 20_000;
    private const int PredictedRows = 10_000;

    private static readonly int[] Seeds = [1, 2, 3];

    public static void Run(string[] arguments)
    {
        string time = arguments.FirstOrDefault() ?? "60s";
        Measure.Header("stream", "seed", "variance left", "with --no-memory", "the champion remembers");
        foreach (string task in arguments.Length > 1 ? arguments[1..] : ["narma-10", "latch"])
        {
            foreach (int seed in Seeds)
            {
                float[][] rows = Sequences.Rows(task, SearchedRows + PredictedRows, seed);
                string[] flags = ["--time", time, "--seed", $"{seed}"];
                (double left, string memories) = VarianceLeft(rows, flags);
                Measure.Row(task, seed, left, VarianceLeft(rows, [.. flags, "--no-memory"]).Share, memories);
            }
        }
    }

    private static (double Share, string Memories) VarianceLeft(float[][] rows, string[] flags)
    {
        using var folder = new Scratch();
        string first = folder.Write("first.csv", Sequences.Csv(rows[..SearchedRows]));
        string rest = folder.Write("rest.csv", Sequences.Csv(rows[SearchedRows..]));
        Tool.Json(["evolve", "--data", first, "--stream", "--out", folder["run"], .. flags]);

        JToken answers = Tool.Json("predict", folder["run"], "--data", rest)["rows"]!;
        double[] truth = [.. rows[SearchedRows..].Select(row => (double)row[^1])];
        double error = answers.Zip(truth, (answer, target) => Math.Pow((double)answer[0]! - target, 2)).Average();
        JToken memories = Tool.Json("inspect", folder["run"])["genome"]!["remembers"]!;
        return (error / truth.PopulationVariance(), string.Join("; ", memories));
    }
}
