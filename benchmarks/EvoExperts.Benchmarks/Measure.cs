using System.Diagnostics;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

internal static class Measure
{
    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(20);

    /// <summary>A line of a Markdown table, ready for the docs.</summary>
    public static void Row(params object[] cells) =>
        Console.WriteLine(
            $"| {string.Join(" | ", cells.Select(cell => cell is double number ? Words.Number(number, 3) : cell))} |"
        );

    public static void Header(params string[] names)
    {
        Console.WriteLine();
        Row(names);
        Console.WriteLine(string.Concat(names.Select(_ => "|---")) + "|");
    }

    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    public static double Megabytes(long bytes) => bytes / (double)Files.BytesInMegabyte;

    /// <summary>Waits for the tool to end. Its peak can be read only while it runs.</summary>
    public static double PeakMegabytes(Background tool)
    {
        long peak = 0;
        while (!tool.Process.WaitForExit(BetweenLooks))
            peak = Math.Max(peak, tool.Memory(peak: true));
        return Megabytes(peak);
    }

    /// <summary>The RMSE or log loss on the test rows, from what a search prints.</summary>
    public static double TestLoss(JObject result) =>
        (double)(result.SelectToken("model.test.rmse") ?? result.SelectToken("model.test.logLoss"))!;

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    public static double GeometricMean(IEnumerable<double> values) =>
        Math.Exp(values.Average(value => Math.Log(value)));

    /// <summary>The median of five timings, after a first one that warms up.</summary>
    public static double MedianSeconds(Action work) =>
        Median(Enumerable.Range(0, 6).Select(_ => Seconds(work)).ToArray()[1..]);
}
