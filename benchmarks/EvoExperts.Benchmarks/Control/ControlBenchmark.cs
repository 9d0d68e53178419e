using System.Globalization;
using EvoExperts.Tasks;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Default searches on the control tasks, each scored on episodes that chose nothing.</summary>
internal static class ControlBenchmark
{
    public static void Run(string[] arguments)
    {
        string time = arguments.FirstOrDefault() ?? "60s";
        int seeds = int.Parse(arguments.ElementAtOrDefault(1) ?? "5", CultureInfo.InvariantCulture);
        Measure.Header("task", "median of the mean returns", "by seed", "seconds");
        foreach (string task in arguments.Length > 2 ? arguments[2..] : ControlTask.All.Select(task => task.Name))
        {
            using var folder = new Scratch();
            JObject Search(int seed) =>
                Tool.Json("evolve", "--task", task, "--time", time, "--seed", $"{seed}", "--out", folder[$"{seed}"]);

            JObject[] results = [.. Enumerable.Range(1, seeds).Select(Search)];
            double[] returns = [.. results.Select(result => (double)result["model"]!["estimate"]!["meanReturn"]!)];
            string bySeed = string.Join(", ", returns.Select(mean => Words.Number(mean)));
            Measure.Row(
                task,
                Words.Number(Measure.Median(returns)),
                bySeed,
                Measure.Median(results.Select(result => (double)result["seconds"]!))
            );
        }
    }
}
