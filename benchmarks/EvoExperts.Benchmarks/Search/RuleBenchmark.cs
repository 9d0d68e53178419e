using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Every learning rule on problems where each could win, by the study at its defaults.</summary>
internal static class RuleBenchmark
{
    private static readonly (string Name, Study Study)[] Problems =
    [
        ("bit-switch", new() { Task = "bit-switch" }),
        ("piecewise", new() { Task = "piecewise" }),
        ("cued, mixed", new() { CustomTask = new Contexts() }),
        ("clusters, mixed", new() { CustomTask = new Contexts { Cue = 4 } }),
        ("cued, in blocks", new() { CustomTask = new Contexts { Block = 200 } }),
        (
            "hidden, in blocks",
            new()
            {
                CustomTask = new Contexts { Cue = 0, Block = 200 },
            }
        ),
    ];

    public static void Run()
    {
        JToken[][] results =
        [
            .. Problems.Select(problem => JObject.Parse(problem.Study.Run().ToJson())["rules"]!.ToArray()),
        ];
        Measure.Header(["rule", .. Problems.Select(problem => problem.Name)]);
        for (int rule = 0; rule < results[0].Length; rule++)
            Measure.Row([(string)results[0][rule]["name"]!, .. results.Select(ofProblem => Cell(ofProblem[rule]))]);
    }

    private static string Cell(JToken result)
    {
        string WithMargin(string key) => $"{(double?)result[key]:0.000} ± {(double?)result[key + "Margin"]:0.000}";
        double[] interval = [.. result["separatedInterval"]!.Values<double>()];
        string separated =
            (string?)result["name"] == "control" ? "" : $"{100 * interval[0]:0} to {100 * interval[1]:0}%<br>";
        return $"{separated}{WithMargin("finalError")}<br>{WithMargin("forgetting")}";
    }
}
