using System.Diagnostics;
using EvoExperts.Testing;

namespace EvoExperts.Benchmarks;

/// <summary>How much of all cores a whole evolve uses, from the start of its process to the end.</summary>
internal static class BusyBenchmark
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);

    public static void Run(string[] arguments)
    {
        using var folder = new Scratch();
        string time = arguments.ElementAtOrDefault(1) ?? "60s";
        string[] wanted = arguments.Length > 2 ? arguments[2..] : ["concrete", "california", "piecewise"];
        Measure.Header("case", "seconds", "share of all cores");
        foreach (Case one in Case.All(arguments[0], folder).Where(one => wanted.Contains(one.Name)))
        {
            var clock = Stopwatch.StartNew();
            using var search = new Background(["evolve", .. one.Flags, "--time", time, "--out", folder[one.Name]]);
            TimeSpan used = TimeSpan.Zero;
            while (!search.Process.WaitForExit(Pause))
                used = UsedBy(search.Process) ?? used;

            double share = used / clock.Elapsed / Environment.ProcessorCount;
            Measure.Row(one.Name, clock.Elapsed.TotalSeconds, Words.Percent(share));
            search.Finish().Succeeded();
        }
    }

    // Not every system tells once the process has ended.
    private static TimeSpan? UsedBy(Process process)
    {
        try
        {
            return process.TotalProcessorTime;
        }
        catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return null;
        }
    }
}
