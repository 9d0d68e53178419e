using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Whether a search that starts from a run on four fifths of the rows needs only a quarter of the time.</summary>
internal static class NextMonthBenchmark
{
    private const int Seconds = 120;
    private const double ShareOfEarlierRows = 0.8;

    private static readonly int[] Seeds = [1, 2, 3];
    private static readonly string[] Tables = ["published/california", "published/pol", "tables/concrete"];

    public static void Run(string[] arguments)
    {
        Measure.Header(
            "test RMSE",
            "seed",
            "earlier rows",
            "fresh",
            "fresh in a quarter",
            "from, in a quarter",
            "its seconds",
            "from / fresh"
        );
        foreach ((int seed, string table) in Seeds.SelectMany(seed => Tables.Select(table => (seed, table))))
            Print(Path.Combine(arguments[0], table), seed);
    }

    private static void Print(string stem, int seed)
    {
        using var folder = new Scratch();
        string all = stem + ".train.csv";
        string[] lines = File.ReadAllLines(all);
        string some = folder.Write(
            "earlier.csv",
            string.Join('\n', lines.Take(1 + (int)(ShareOfEarlierRows * (lines.Length - 1))))
        );

        double ErrorOf(string run, string data, int seconds, params string[] flags)
        {
            string[] files = ["--data", data, "--test", stem + ".test.csv", "--out", folder[run]];
            JToken summary = Tool.Json([
                "evolve",
                .. files,
                "--kind",
                "regression",
                "--time",
                $"{seconds}s",
                "--seed",
                $"{seed}",
                .. flags,
            ]);
            return (double)summary["model"]!["test"]!["rmse"]!;
        }

        double earlier = ErrorOf("earlier", some, Seconds);
        double fresh = ErrorOf("fresh", all, Seconds);
        double brief = ErrorOf("brief", all, Seconds / 4);
        double from = 0;
        double took = Measure.Seconds(() => from = ErrorOf("from", all, Seconds / 4, "--from", folder["earlier"]));
        Measure.Row(Path.GetFileName(stem), seed, earlier, fresh, brief, from, took, $"{from / fresh:0.000}");
    }
}
