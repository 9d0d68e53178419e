using System.Diagnostics;
using System.Globalization;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Forecasts of many rows ahead, and what many sequences cost.</summary>
internal static class HorizonBenchmark
{
    private const int Hours = 24;
    private const int HoursOfM4 = 48;
    private const int DaysOfBike = 14;

    private const int RowsOfASequence = 200;
    private const int NewRowsOfASequence = 14;

    private static readonly int[] Seeds = [1, 2, 3];

    /// <summary>The hourly series of the M4 competition, by its own measure.</summary>
    public static void OfM4(string[] arguments)
    {
        string stem = Path.Combine(arguments[0], "streams", "m4-hourly");
        Dictionary<string, double[]> known = Series(File.ReadLines(stem + ".train.csv"));
        Dictionary<string, double[]> truth = Series(File.ReadLines(stem + ".test.csv"));
        double MeanMiss(IEnumerable<double> values, IEnumerable<double> others) =>
            values.Zip(others, (one, other) => Math.Abs(one - other)).Average();
        double Mase(Func<string, IEnumerable<double>> forecast) =>
            known.Average(series =>
                MeanMiss(forecast(series.Key), truth[series.Key]) / MeanMiss(series.Value, series.Value[Hours..])
            );

        Measure.Header("seed", "MASE", "repeating the last day");
        foreach (int seed in Seeds)
        {
            using var folder = new Scratch();
            string[] flags = ["--stream", "--sequence", "series", "--horizon", $"{HoursOfM4}", "--seed", $"{seed}"];
            Tool.Json([
                "evolve",
                "--data",
                stem + ".train.csv",
                "--time",
                arguments.ElementAtOrDefault(1) ?? "5m",
                "--out",
                folder["run"],
                .. flags,
            ]);

            JToken rows = Tool.Json("predict", folder["run"], "--horizon", $"{HoursOfM4}")["rows"]!;
            ILookup<string, double> forecasts = rows.ToLookup(row => (string)row[0]!, row => (double)row[1]!);
            Measure.Row(
                seed,
                Mase(name => forecasts[name]),
                Mase(name => [.. known[name][^Hours..], .. known[name][^Hours..]])
            );
        }
    }

    /// <summary>The last two weeks of bike, day by day, beside CatBoost in the Python that is named.</summary>
    public static void OfBike(string[] arguments)
    {
        string path = Path.Combine(arguments[0], "streams", "bike.csv");
        string[] lines = File.ReadAllLines(path);
        Measure.Header("seed", "RMSE", "CatBoost", "refitted daily", "with lags", "with lags, refitted daily");
        foreach (int seed in Seeds)
        {
            using var folder = new Scratch();
            string first = folder.Write("first.csv", string.Join('\n', lines[..^(DaysOfBike * Hours)]));
            string last = folder.Write("last.csv", string.Join('\n', lines[^(DaysOfBike * Hours)..].Prepend(lines[0])));
            string[] flags = ["--stream", "--horizon", $"{Hours}", "--seed", $"{seed}", "--time", "60s"];
            JObject result = Tool.Json(["evolve", "--data", first, "--test", last, "--out", folder["run"], .. flags]);

            double[] peer = Baseline.Numbers(
                arguments[1],
                Baseline.PathOf("day_ahead.py"),
                path,
                $"{DaysOfBike}",
                $"{seed}"
            );
            Measure.Row([seed, Measure.TestLoss(result), .. peer.Cast<object>()]);
        }
    }

    /// <summary>One generation and the model, and then two weeks of each sequence, for synthetic shops that take turns.</summary>
    public static void OfManySequences()
    {
        Measure.Header(
            "search",
            "sequences",
            "evolve, s",
            "evolve, MB",
            "predict --learn, s",
            "predict, MB",
            "model, MB"
        );
        foreach (
            string[] flags in (string[][])
                [
                    ["--lags", "2"],
                    ["--horizon", $"{NewRowsOfASequence}"],
                ]
        )
        {
            foreach (int sequences in (int[])[50, 500, 5000])
            {
                using var folder = new Scratch();
                string first = folder.Write("first.csv", Shops(sequences, firstDay: 0, RowsOfASequence));
                string next = folder.Write("next.csv", Shops(sequences, RowsOfASequence, NewRowsOfASequence));
                string[] search =
                [
                    "--stream",
                    "--sequence",
                    "shop",
                    "--generations",
                    "1",
                    "--final-rounds",
                    "3,0,0,0,4",
                    .. flags,
                ];
                (double Seconds, double Megabytes) evolve = CostOf([
                    "evolve",
                    "--data",
                    first,
                    "--out",
                    folder["run"],
                    .. search,
                ]);
                (double Seconds, double Megabytes) predict = CostOf([
                    "predict",
                    folder["run"],
                    "--data",
                    next,
                    "--learn",
                ]);
                double model = Measure.Megabytes(new FileInfo(folder["run/model.json"]).Length);
                Measure.Row(
                    string.Join(' ', flags),
                    sequences,
                    evolve.Seconds,
                    evolve.Megabytes,
                    predict.Seconds,
                    predict.Megabytes,
                    model
                );
            }
        }
    }

    private static Dictionary<string, double[]> Series(IEnumerable<string> lines) =>
        lines
            .Skip(1)
            .Select(line => line.Split(','))
            .GroupBy(cells => cells[0], cells => double.Parse(cells[1], CultureInfo.InvariantCulture))
            .ToDictionary(series => series.Key, series => series.ToArray());

    private static string Shops(int shops, int firstDay, int days)
    {
        var random = new SeededRandom(firstDay);
        IEnumerable<string> rows =
            from day in Enumerable.Range(firstDay, days)
            from shop in Enumerable.Range(1, shops)
            let sales = shop * (10 + (day % 7) + random.NextNormal())
            select FormattableString.Invariant($"{new DateOnly(2024, 1, 1).AddDays(day):O},shop {shop},{sales:0.0}");
        return string.Join('\n', rows.Prepend("date,shop,sales"));
    }

    private static (double Seconds, double Megabytes) CostOf(string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var tool = new Background(arguments);
        double peak = Measure.PeakMegabytes(tool);
        double seconds = clock.Elapsed.TotalSeconds;
        tool.Finish().Succeeded();
        return (seconds, peak);
    }
}
