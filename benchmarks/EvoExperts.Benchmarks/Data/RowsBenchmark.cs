using System.Diagnostics;
using EvoExperts.Testing;

namespace EvoExperts.Benchmarks;

/// <summary>Time and memory against the number of rows, on synthetic tables of 20 columns.</summary>
internal static class RowsBenchmark
{
    public static void Run()
    {
        using var folder = new Scratch();
        Measure.Header("rows", "file, MB", "seconds until the search starts", "peak memory, MB", "seconds in all");
        foreach (int rows in new[] { 100_000, 300_000, 1_000_000 })
        {
            string table = folder.Write("table.csv", Synthetic.Regression(rows, inputs: 19, seed: 1));
            var clock = Stopwatch.StartNew();
            using var search = new Background("evolve", "--data", table, "--time", "20s", "--out", folder[$"{rows}"]);
            search.WaitFor("Searching in");
            double loaded = clock.Elapsed.TotalSeconds;
            double peak = Measure.PeakMegabytes(search);
            double file = Measure.Megabytes(new FileInfo(table).Length);
            Measure.Row(rows, file, loaded, peak, clock.Elapsed.TotalSeconds);
        }
    }
}
