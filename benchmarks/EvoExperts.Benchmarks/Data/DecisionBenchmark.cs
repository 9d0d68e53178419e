using System.Globalization;
using EvoExperts.Models;
using EvoExperts.Testing;
using MathNet.Numerics.Statistics;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Whether intervals hold, and whether reasons and importance find what is true.</summary>
internal static class DecisionBenchmark
{
    private const double Level = 0.9;
    private const int Fifths = 5;
    private const string UsualTime = "30s";

    private const int PlantedRows = 4000;
    private const int PlantedTestRows = 1000;
    private const int RowsTimed = 10_000;

    private static readonly int[] Seeds = [1, 2, 3];
    private static readonly string[] Tables =
    [
        "published/california",
        "published/cpu_act",
        "published/pol",
        "tables/concrete",
    ];

    public static void OfIntervals(string[] arguments)
    {
        Measure.Header(
            "table",
            "seed",
            "covered",
            "by fifth of the predictions",
            "interval score",
            "CatBoost's better one",
            "which covers"
        );
        foreach ((string table, int seed) in Wanted(Tables, [.. arguments.Skip(3)]))
        {
            using var folder = new Scratch();
            string stem = Path.Combine(arguments[0], table);
            Search(stem + ".train.csv", arguments.ElementAtOrDefault(2) ?? UsualTime, seed, folder["run"]);

            JToken answers = Tool.Json(
                "predict",
                folder["run"],
                "--data",
                stem + ".test.csv",
                "--interval",
                $"{Level}"
            )["rows"]!;
            IEnumerable<double> truth = File.ReadLines(stem + ".test.csv")
                .Skip(1)
                .Select(line => Number(line.Split(',')[^1]));
            Row[] rows =
            [
                .. answers
                    .Zip(truth, (row, real) => new Row((double)row[0]!, (double)row[1]!, (double)row[2]!, real))
                    .OrderBy(row => row.Prediction),
            ];
            IEnumerable<string> fifths = rows.Chunk((rows.Length + Fifths - 1) / Fifths).Select(Covered);

            double[] peer = Baseline.Numbers(
                arguments[1],
                Baseline.PathOf("quantiles.py"),
                stem + ".train.csv",
                stem + ".test.csv",
                $"{seed}"
            );
            double[] better = peer.Chunk(2).MinBy(one => one[0]) ?? [double.NaN, double.NaN];
            Measure.Row(
                Path.GetFileName(table),
                seed,
                Covered(rows),
                string.Join(", ", fifths),
                rows.Average(row => row.Score),
                better[0],
                Words.Percent(better[1])
            );
        }
    }

    public static void OfReasons(string[] arguments)
    {
        string time = arguments.ElementAtOrDefault(1) ?? UsualTime;
        Measure.Header(
            "planted table",
            "seed",
            "served as rules",
            "least loss of a column that is read",
            "most of any other",
            "correlation with the true terms",
            "largest miss of the sum"
        );
        string[] names = [.. arguments.Skip(2)];
        foreach ((string shape, int seed) in Wanted([.. Planted.Shapes, .. Planted.BentShapes], names))
            PrintPlanted(shape, seed, time);

        Measure.Header("california, seed", "predict, s", "with reasons, s", "ratio");
        foreach ((string table, int seed) in Wanted(Tables[..1], names))
            PrintCost(Path.Combine(arguments[0], table + ".train.csv"), seed, time);
    }

    /// <summary>Each case with each seed. No names mean all cases.</summary>
    private static IEnumerable<(string Case, int Seed)> Wanted(string[] cases, string[] names) =>
        cases
            .Where(one => names is [] || names.Contains(Path.GetFileName(one)))
            .SelectMany(one => Seeds.Select(seed => (one, seed)));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string Covered(Row[] rows) => Words.Percent(rows.Average(row => row.Miss == 0 ? 1.0 : 0));

    private static void Search(string data, string time, int seed, string run) =>
        Tool.Json("evolve", "--data", data, "--kind", "regression", "--time", time, "--seed", $"{seed}", "--out", run);

    private static void PrintPlanted(string shape, int seed, string time)
    {
        using var folder = new Scratch();
        var planted = new Planted(shape, seed);
        Search(folder.Write("train.csv", planted.Draw(PlantedRows).Csv), time, seed, folder["run"]);
        (string csv, int[] experts) = planted.Draw(PlantedTestRows);
        string test = folder.Write("test.csv", csv);

        ILookup<bool, double> isRead = Tool.Json("evaluate", folder["run"], "--data", test)["importance"]!.ToLookup(
            column => planted.ColumnsRead.Contains((string)column["column"]!),
            column => (double)column["loss"]!
        );

        // Each row has its prediction, its base, the numbers' reasons and that of the kind.
        double[][] rows =
        [
            .. Tool.Json("predict", folder["run"], "--data", test, "--reasons")["rows"]!.Select(row =>
                row.Values<double>().ToArray()
            ),
        ];
        IEnumerable<double[]> inputs = csv.Split('\n')[1..^1]
            .Select(line => Array.ConvertAll(line.Split(',')[..^2], Number));
        IEnumerable<double> terms = experts.Zip(inputs, planted.TermsOf).SelectMany(own => own.Append(0));
        Measure.Row(
            shape,
            seed,
            Model.Load(folder["run"]).IsReadable,
            isRead[true].Min(),
            isRead[false].DefaultIfEmpty(double.NaN).Max(),
            $"{Correlation.Pearson(rows.SelectMany(row => row[2..]), terms):0.0000}",
            rows.Max(row => Math.Abs(row[0] - row[1..].Sum()))
        );
    }

    // Without starting the process or reading the model, which would flatter the ratio.
    private static void PrintCost(string data, int seed, string time)
    {
        using var folder = new Scratch();
        Search(data, time, seed, folder["run"]);
        string rows = folder.Write("rows.csv", string.Join('\n', File.ReadLines(data).Take(1 + RowsTimed)));
        Model model = Model.Load(folder["run"]);

        double plain = Measure.MedianSeconds(() => new TablePredictor(model).Predict(rows));
        double withReasons = Measure.Seconds(() => new TablePredictor(model) { GivesReasons = true }.Predict(rows));
        Measure.Row(seed, plain, withReasons, withReasons / plain);
    }

    private sealed record Row(double Prediction, double Lower, double Upper, double Truth)
    {
        public double Miss => Math.Max(0, Lower - Truth) + Math.Max(0, Truth - Upper);

        /// <summary>Winkler's: the width, and a charge for a miss that makes the true quantiles the best bounds.</summary>
        public double Score => Upper - Lower + (2 / (1 - Level) * Miss);
    }
}
