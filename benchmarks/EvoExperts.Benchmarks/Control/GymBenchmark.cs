using System.Globalization;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Real Gymnasium environments, with default options. Each policy is scored on fresh episodes.</summary>
internal sealed class GymBenchmark(string python, string seconds)
{
    // As many as the peer plays.
    private const int EpisodesBesideThePeer = 30;
    private const int EpisodesOfALongSearch = 100;

    private static readonly string[] Usual =
    [
        "LunarLander-v3",
        "Hopper-v5",
        "Swimmer-v5",
        "HalfCheetah-v5",
        "BipedalWalker-v3",
    ];

    /// <summary>
    /// The tool on one core, and a peer on another. The peer is a script that takes a name, seconds and a seed, and prints
    /// its return, steps and numbers as JSON. Both are pinned by taskset, so this needs Linux.
    /// </summary>
    public static void BesideAPeer(string[] arguments)
    {
        (string python, string peer, string seconds) = (
            arguments[0],
            arguments[1],
            arguments.ElementAtOrDefault(2) ?? "120"
        );
        var benchmark = new GymBenchmark(python, seconds);
        Measure.Header(
            "environment",
            "seed",
            "return",
            "steps",
            "numbers",
            "experts",
            "rule",
            "seconds",
            "the peer's return",
            "its steps"
        );
        foreach ((string name, string seed) in Cases(arguments.ElementAtOrDefault(3) ?? "1,2,3", arguments.Skip(4)))
        {
            Task<Outcome> beside = Task.Run(() =>
                Tool.RunProgram("taskset", "-c", "1", python, peer, name, seconds, seed)
            );
            object[] own = benchmark.Search(name, seed, EpisodesBesideThePeer, ["taskset", "-c", "0", Tool.Dotnet], []);
            JObject theirs = JObject.Parse(beside.Result.Succeeded().Output.Trim().Split('\n')[^1]);
            Measure.Row([name, seed, .. own, Rounded(theirs["return"]!), (long)theirs["steps"]!]);
        }
    }

    /// <summary>On all cores, with any further flags.</summary>
    public static void Alone(string[] arguments)
    {
        var benchmark = new GymBenchmark(arguments[0], arguments.ElementAtOrDefault(1) ?? "1200");
        string[] names = [.. arguments.Skip(3).TakeWhile(word => !word.StartsWith('-'))];
        Measure.Header("environment", "seed", "return", "steps", "numbers", "experts", "rule", "seconds");
        foreach ((string name, string seed) in Cases(arguments.ElementAtOrDefault(2) ?? "1", names))
            Measure.Row([
                name,
                seed,
                .. benchmark.Search(
                    name,
                    seed,
                    EpisodesOfALongSearch,
                    [Tool.Dotnet],
                    [.. arguments.Skip(3 + names.Length)]
                ),
            ]);
    }

    private static IEnumerable<(string Name, string Seed)> Cases(string seeds, IEnumerable<string> names) =>
        seeds.Split(',').SelectMany(seed => (names.Any() ? names : Usual).Select(name => (name, seed)));

    private static string Rounded(JToken number) => ((double)number).ToString("0.0", CultureInfo.InvariantCulture);

    private object[] Search(string name, string seed, int episodes, string[] starter, string[] flags)
    {
        using var folder = new Scratch();
        string[] gym = ["--gym", name, "--python", python];
        JObject Run(params string[] arguments) =>
            Tool.RunProgram(starter[0], [.. starter[1..], Tool.Assembly, .. arguments, "--json"]).Json();

        JObject result = [];
        double took = Measure.Seconds(() =>
            result = Run(["evolve", .. gym, "--time", seconds, "--seed", seed, "--out", folder["run"], .. flags])
        );
        JObject fresh = Run(["replay", folder["run"], .. gym, "--episodes", $"{episodes}"]);
        JObject rules = Run("explain", folder["run"]);
        return
        [
            Rounded(fresh["meanReturn"]!),
            (long)result["environmentSteps"]!,
            (int)rules["numbers"]!,
            rules["experts"]!.Count(),
            (string)Run("inspect", folder["run"])["genome"]!["learning"]!["rule"]!,
            Rounded(took),
        ];
    }
}
