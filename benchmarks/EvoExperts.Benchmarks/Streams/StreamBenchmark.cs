using System.Globalization;
using EvoExperts.Testing;
using MathNet.Numerics.Statistics;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Public streams: searched on their first rows, and then each row is predicted before it is learned.</summary>
internal sealed class StreamBenchmark(string data, string time)
{
    private const double SearchedShare = 0.3;

    // The protocol of Lau et al. (2025) for ETTh2.
    private const int RowsThatScale = 2880;
    private const int SearchedRows = 3600;
    private const int LastRow = 14_400;

    private static readonly int[] Seeds = [1, 2, 3];

    public static void Run(string[] arguments)
    {
        var benchmark = new StreamBenchmark(arguments[0], arguments.ElementAtOrDefault(1) ?? "60s");
        Measure.Header("stream", "lags", "seed", "score", "repeating the last target", "by series, over repeating");
        foreach (string name in arguments.Length > 2 ? arguments[2..] : ["ETTh2", "elec2", "bike"])
        {
            foreach (int lags in name == "ETTh2" ? (int[])[2] : [2, 0])
            {
                foreach (int seed in Seeds)
                    benchmark.Print(name, lags, seed);
            }
        }
    }

    private static double[] Series(string[] rows, int column) =>
        [.. rows.Select(row => double.Parse(row.Split(',')[column], CultureInfo.InvariantCulture))];

    private void Print(string name, int lags, int seed)
    {
        string[] lines = File.ReadAllLines(Path.Combine(data, "streams", name + ".csv"));
        string[] flags = ["--lags", $"{lags}", "--seed", $"{seed}"];
        if (name != "ETTh2")
        {
            JObject result = Learn(lines, (int)((lines.Length - 1) * SearchedShare), flags);
            string metric = result["score"]!["rmse"] is null ? "accuracy" : "rmse";
            Measure.Row(
                name,
                lags,
                seed,
                (double)result["score"]![metric]!,
                (double)result["repeatScore"]![metric]!,
                ""
            );
            return;
        }

        string[] targets = lines[0].Split(',')[1..];
        JObject scores = Learn(lines[..(LastRow + 1)], SearchedRows, [.. flags, "--target", string.Join(',', targets)]);
        double[] variances =
        [
            .. targets.Select((_, at) => Series(lines[1..(RowsThatScale + 1)], at + 1).PopulationVariance()),
        ];
        double[] Errors(string card) =>
            [
                .. targets.Zip(variances, (target, variance) =>
                    Math.Pow((double)scores[card]!["rmseByTarget"]![target]!, 2) / variance
                ),
            ];

        IEnumerable<string> ratios = Errors("score")
            .Zip(Errors("repeatScore"), (own, repeated) => $"{own / repeated:0.000}");
        Measure.Row(
            name,
            lags,
            seed,
            $"{Errors("score").Average():0.0000}",
            Errors("repeatScore").Average(),
            string.Join(", ", ratios)
        );
    }

    private JObject Learn(string[] lines, int searchedRows, string[] flags)
    {
        using var folder = new Scratch();
        string first = folder.Write("first.csv", string.Join('\n', lines[..(searchedRows + 1)]));
        string rest = folder.Write("rest.csv", string.Join('\n', lines[(searchedRows + 1)..].Prepend(lines[0])));
        Tool.Json(["evolve", "--data", first, "--stream", "--time", time, "--out", folder["run"], .. flags]);
        return Tool.Json("predict", folder["run"], "--learn", "--data", rest);
    }
}
