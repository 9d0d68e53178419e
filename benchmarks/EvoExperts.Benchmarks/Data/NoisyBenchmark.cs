using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Whether more time harms on few noisy rows, and whether the stated interval holds there.</summary>
internal static class NoisyBenchmark
{
    private const int Seeds = 3;
    private const int TimesAsLong = 30;
    private const int TestRows = 8000;

    private static readonly (string File, int Rows, string Kind)[] Tables =
    [
        ("published/bank.train.csv", 800, "classification"),
        ("streams/elec2.csv", 650, "classification"),
        ("published/california.train.csv", 500, "regression"),
    ];

    public static void Run(string[] arguments)
    {
        int seconds = int.Parse(arguments.ElementAtOrDefault(1) ?? "4", null);
        Measure.Header("table", "seed", "short", "long", "ratio", "long run's interval", "holds", "generations");
        foreach ((string file, int rows, string kind) in Tables)
        {
            string[] lines = File.ReadAllLines(Path.Combine(arguments[0], file));
            string name = Path.GetFileName(file).Split('.')[0];
            double[] ratios =
            [
                .. Enumerable.Range(1, Seeds).Select(seed => Compare(name, lines, rows, kind, seed, seconds)),
            ];
            Measure.Row(name, "mean", "", "", Words.Number(ratios.Average()), "", "", "");
        }
    }

    /// <summary>Each seed also draws other rows, so that the runs are independent.</summary>
    private static double Compare(string name, string[] lines, int rows, string kind, int seed, int seconds)
    {
        using var folder = new Scratch();
        string[] shuffled = lines[1..];
        new SeededRandom(seed).Shuffle<string>(shuffled);
        string Write(string file, Range part) =>
            folder.Write(file, string.Join('\n', shuffled[part].Prepend(lines[0])));
        string[] files = ["--data", Write("train.csv", ..rows), "--test", Write("test.csv", rows..(rows + TestRows))];

        JObject Evolve(int time) =>
            Tool.Json([
                "evolve",
                .. files,
                "--kind",
                kind,
                "--seed",
                $"{seed}",
                "--time",
                $"{time}s",
                "--out",
                folder[$"{time}"],
            ]);

        double brief = Measure.TestLoss(Evolve(seconds));
        JObject result = Evolve(TimesAsLong * seconds);
        double lengthy = Measure.TestLoss(result);
        double[] interval = [.. result["model"]!["estimate"]!["interval"]!.Values<double>()];

        string stated = $"{Words.Number(interval[0], 3)} to {Words.Number(interval[1], 3)}";
        string holds = lengthy >= interval[0] && lengthy <= interval[1] ? "yes" : "no";
        Measure.Row(
            name,
            seed,
            Words.Number(brief),
            Words.Number(lengthy),
            lengthy / brief,
            stated,
            holds,
            result["generations"]!
        );
        return lengthy / brief;
    }
}
