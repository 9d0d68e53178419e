using EvoExperts.Data;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Something to learn, and how its error is read from a card of scores. Lower is better.</summary>
/// <param name="Panel">The cases of a panel are averaged.</param>
/// <param name="Name">Of the table or task.</param>
/// <param name="Flags">What evolve needs for it.</param>
/// <param name="ErrorOf">Of the test rows' card, or of the estimate where there are none.</param>
internal sealed record Case(string Panel, string Name, string[] Flags, Func<JToken, double> ErrorOf)
{
    private const double SearchedShare = 0.3;

    /// <summary>Null unless it is a table.</summary>
    public Func<TunedTrees>? Trees { get; init; }

    public bool IsControl { get; init; }

    /// <summary>The flags, for a search within this process.</summary>
    public required SearchOptions Options { get; init; }

    /// <summary>A table's error is a ratio to its baselines, as docs/accuracy.md has them.</summary>
    public static Case[] All(string data, Scratch folder) =>
        [
            .. PublishedBenchmark.Tables.Select(table =>
                Table("published", Path.Combine(data, "published", table.Name), table.Classifies, card =>
                    PublishedBenchmark.ErrorOf(card) / Math.Min(table.CatBoost, table.RealMlp)
                )
            ),
            .. AccuracyBenchmark.TableBaselines.Select(table =>
                Table("small", Path.Combine(data, "tables", table.Name), table.Classifies, card =>
                    FigureOf(card) / Math.Min(table.XGBoost, table.Mlp)
                )
            ),
            Stream(data, "bike", folder),
            new("task", "piecewise", ["--task", "piecewise"], FigureOf) { Options = new() { Task = "piecewise" } },
            new("control", "pendulum", ["--task", "pendulum"], card => -(double)card["meanReturn"]!)
            {
                IsControl = true,
                Options = new() { Task = "pendulum" },
            },
        ];

    private static double FigureOf(JToken scores) => Models.ScoresJson.Read(scores)!.Value;

    public double Search(Release release, int seconds, int seed)
    {
        using var folder = new Scratch();
        JObject result = release.Json([
            "evolve",
            .. Flags,
            "--time",
            $"{seconds}s",
            "--seed",
            $"{seed}",
            "--out",
            folder["run"],
        ]);
        return ErrorOf(result["model"]!["test"] ?? result["model"]!["estimate"]!);
    }

    private static Case Table(string panel, string stem, bool classifies, Func<JToken, double> errorOf)
    {
        TargetKind kind = classifies ? TargetKind.Classification : TargetKind.Regression;
        (string training, string test) = (stem + ".train.csv", stem + ".test.csv");
        return new Case(
            panel,
            Path.GetFileName(stem),
            ["--data", training, "--test", test, "--kind", Words.Of(kind)],
            errorOf
        )
        {
            Trees = () => new TunedTrees(training, test, kind),
            Options = new()
            {
                Data = training,
                Test = test,
                Kind = kind,
            },
        };
    }

    private static Case Stream(string data, string name, Scratch folder)
    {
        string[] lines = File.ReadAllLines(Path.Combine(data, "streams", name + ".csv"));
        int end = 1 + (int)((lines.Length - 1) * SearchedShare);
        string first = folder.Write("first.csv", string.Join('\n', lines[..end]));
        string rest = folder.Write("rest.csv", string.Join('\n', lines[end..].Prepend(lines[0])));
        return new Case("stream", name, ["--data", first, "--test", rest, "--stream", "--lags", "2"], FigureOf)
        {
            Options = new()
            {
                Data = first,
                Test = rest,
                Stream = true,
                Lags = 2,
            },
        };
    }
}
