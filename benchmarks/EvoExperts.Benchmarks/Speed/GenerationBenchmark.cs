using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Whole generations on one and on two threads, as the run's own clock recorded them.</summary>
internal static class GenerationBenchmark
{
    private const int Generations = 24;

    public static void Run(string[] arguments)
    {
        using var folder = new Scratch();
        string table = TableOrSynthetic(arguments, folder);
        Measure.Header("one thread, s", "two threads, s", "ratio", "storing");
        (double one, _) = Time(folder["one"], "--data", table, "--threads", "1");
        (double two, JObject result) = Time(folder["two"], "--data", table, "--threads", "2");
        Measure.Row(one, two, one / two, $"{(double)result["storingShare"]!:0.00%}");
    }

    public static string TableOrSynthetic(string[] arguments, Scratch folder) =>
        arguments.FirstOrDefault() ?? folder.Write("table.csv", Synthetic.Regression(rows: 800, inputs: 8, seed: 1));

    /// <summary>From the end of the founders to the end of the last generation, so without start-up and the final model.</summary>
    public static (double Seconds, JObject Result) Time(string run, params string[] flags)
    {
        JObject result = Tool.Json(["evolve", "--generations", $"{Generations}", "--out", run, .. flags]);
        using Runs.Run finished = Runs.Run.Open(run);
        return (finished.Generation(Generations).Seconds - finished.Generation(0).Seconds, result);
    }
}
