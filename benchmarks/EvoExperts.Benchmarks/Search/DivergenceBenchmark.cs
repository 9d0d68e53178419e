using EvoExperts.Tasks;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>The share of candidates that diverge, on every built-in task and on the streams.</summary>
internal static class DivergenceBenchmark
{
    private static readonly string[] Streams = ["elec2", "bike", "ETTh2"];

    public static void Run(string[] arguments)
    {
        using var folder = new Scratch();
        string time = arguments.ElementAtOrDefault(1) ?? "10s";
        void Show(string name, params string[] subject)
        {
            JObject result = Tool.Json(["evolve", .. subject, "--time", time, "--out", folder[name]]);
            Measure.Row(
                name,
                result["evaluations"]!,
                result["failures"]!,
                (double)result["champion"]!["error"]!,
                (double)result["seconds"]!
            );
        }

        Measure.Header("subject", "candidates", "diverged", "champion's error", "seconds");
        foreach (GeneratedTask task in BuiltInTasks.All)
            Show(task.Name, "--task", task.Name);
        foreach (string stream in Streams)
            Show(stream, "--data", Path.Combine(arguments[0], "streams", stream + ".csv"), "--stream", "--lags", "2");
    }
}
