using System.Globalization;
using EvoExperts.Tasks;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Searches on the control tasks, each scored on episodes that chose nothing. Flags are passed on to evolve.</summary>
internal static class ControlBenchmark
{
    public static void Run(string[] arguments)
    {
        string time = arguments.FirstOrDefault() ?? "60s";
        int seeds = int.Parse(arguments.ElementAtOrDefault(1) ?? "5", CultureInfo.InvariantCulture);
        string[] tasks = [.. arguments.Skip(2).TakeWhile(word => !word.StartsWith('-'))];
        string[] flags = ["--time", time, .. arguments.Skip(2 + tasks.Length)];

        Measure.Header("task", "median return", "by seed", "median episodes", "most episodes", "seconds");
        foreach (string task in tasks.Length > 0 ? tasks : ControlTask.All.Select(task => task.Name))
        {
            Result[] results = [.. Enumerable.Range(1, seeds).Select(seed => Search(task, seed, flags))];
            Measure.Row(
                task,
                Words.Number(Measure.Median(results.Select(result => result.Return))),
                string.Join(", ", results.Select(result => result.Text)),
                Words.Number(Measure.Median(results.Select(result => result.Episodes))),
                Words.Number(results.Max(result => result.Episodes)),
                Measure.Median(results.Select(result => result.Seconds))
            );
        }
    }

    private static Result Search(string task, int seed, string[] flags)
    {
        using var folder = new Scratch();
        JObject found = Tool.Json(["evolve", "--task", task, "--seed", $"{seed}", "--out", folder["run"], .. flags]);
        double mean = (double)found["model"]!["estimate"]!["meanReturn"]!;
        string text = Words.Number(mean);
        if (flags.Contains("--readable"))
        {
            JObject rules = Tool.Json("explain", folder["run"]);
            mean = (double)rules["estimate"]!["meanReturn"]!;
            text = $"{Words.Number(mean)} ({rules["experts"]!.Count()} experts)";
        }

        return new Result(mean, text, (double)found["episodes"]!, (double)found["seconds"]!);
    }

    private sealed record Result(double Return, string Text, double Episodes, double Seconds);
}
