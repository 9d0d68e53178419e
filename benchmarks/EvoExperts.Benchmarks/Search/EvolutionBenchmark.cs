using System.Globalization;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>
/// Whole searches beside ones in which every child is a random design. Both have the same time, lengths of training, rules and final stage.
/// </summary>
internal static class EvolutionBenchmark
{
    private static readonly string[] UsualCases = ["pol", "optdigits", "california", "energy", "airfoil", "segment"];

    public static void Run(string[] arguments)
    {
        using var folder = new Scratch();
        var time = TimeSpan.FromSeconds(
            int.Parse(arguments.ElementAtOrDefault(1) ?? "120", CultureInfo.InvariantCulture)
        );
        int seeds = int.Parse(arguments.ElementAtOrDefault(2) ?? "3", CultureInfo.InvariantCulture);
        string[] wanted = arguments.Length > 3 ? arguments[3..] : UsualCases;
        Case[] cases = [.. Case.All(arguments[0], folder).Where(one => wanted.Contains(one.Name))];

        List<Errors> ratios = [];
        Measure.Header("case", "seed", "evolution", "random search", "ratio", "the same of the single network");
        foreach (int seed in Enumerable.Range(1, seeds))
        {
            foreach (Case one in cases)
            {
                SearchOptions options = one.Options with { Time = time, Seed = seed };
                Errors evolved = ErrorsOf(one, options);
                Errors drawn = ErrorsOf(one, options with { SearchesAtRandom = true });
                ratios.Add(new Errors(evolved.Model / drawn.Model, evolved.Single / drawn.Single));
                Measure.Row(one.Name, seed, evolved.Model, drawn.Model, ratios[^1].Model, ratios[^1].Single);
            }
        }

        Console.WriteLine($"\nThe model: {Mean(ratios.Select(ratio => ratio.Model))}.");
        Console.WriteLine($"The single network: {Mean(ratios.Select(ratio => ratio.Single))}.");
    }

    private static Errors ErrorsOf(Case one, SearchOptions options)
    {
        using var folder = new Scratch();
        JToken model = JObject.Parse(Search.Run(options with { Out = folder["run"] }).ToJson())["model"]!;

        // Rules that are the model are a single network too.
        JToken whole = model["test"] ?? model["estimate"]!;
        JToken single = model[model["test"] is null ? "singleEstimate" : "singleTest"] ?? whole;
        return new Errors(one.ErrorOf(whole), one.ErrorOf(single));
    }

    private static string Mean(IEnumerable<double> ratios) =>
        MeanRatio.Describe([.. ratios.Select(ratio => Math.Log(ratio))], decimals: 3);

    private readonly record struct Errors(double Model, double Single);
}
