namespace EvoExperts.Tests;

/// <summary>A run's options start the same search again, or with another seed another one.</summary>
public sealed class RerunTests : IDisposable
{
    private static readonly SearchOptions Tiny = new()
    {
        Generations = 1,
        Population = 4,
        Steps = 200,
        FinalRounds = "0",
    };
    private readonly Scratch folder = new();

    [Theory]
    [InlineData("table")]
    [InlineData("readable")]
    [InlineData("rows in memory")]
    [InlineData("files that are gone")]
    [InlineData("stream")]
    [InlineData("task")]
    [InlineData("plugin")]
    [InlineData("control")]
    [InlineData("readable policy")]
    public void Options_OfEveryKindOfRun_StartAnother(string kind)
    {
        SearchOptions first = OptionsFor(kind) with { Out = folder["first"] };
        string original = Search.Run(first).Folder;
        if (kind == "files that are gone")
            Array.ForEach([first.Data!, first.Test!, first.From!], File.Delete);
        using var run = SearchRun.Open(original, new SearchOptions { Plugin = first.Plugin });

        Search.Run(run.Options with { FinalRounds = "0", Out = folder["same"] });
        Search.Run(run.Options with { Seed = 2, FinalRounds = "0", Out = folder["other"] });

        Assert.Equal(Killer.Fingerprint(original), Killer.Fingerprint(folder["same"]));
        Assert.NotEqual(Killer.Fingerprint(original), Killer.Fingerprint(folder["other"]));
    }

    public void Dispose() => folder.Dispose();

    private SearchOptions OptionsFor(string kind)
    {
        string data = folder.Write("rows.csv", Synthetic.Regression(80, 5, 1));
        double[] x = [.. Enumerable.Range(0, 80).Select(row => Math.Sin(row))];
        Dataset rows = Dataset.FromColumns(("x", x), ("y", Array.ConvertAll(x, Math.Exp)));
        return kind switch
        {
            "table" => Tiny with { Data = data },
            "readable" => Tiny with { Data = data, Readable = true },
            "rows in memory" => Tiny with { Rows = rows, TestRows = rows },
            "files that are gone" => Tiny with
            {
                Data = data,
                Test = folder.Write("test.csv", Synthetic.Regression(20, 5, 2)),
                From = ChampionOf(data),
            },
            "stream" => Tiny with { Data = data, Stream = true, Lags = 1 },
            "task" => Tiny with { Task = "xor" },
            "plugin" => Tiny with { Plugin = typeof(Samples.Thermostat).Assembly.Location },
            "control" => Tiny with { Task = "cartpole" },
            _ => Tiny with { Task = "pendulum", Readable = true },
        };
    }

    private string ChampionOf(string data) =>
        Path.Combine(Search.Run(Tiny with { Data = data, Out = folder["earlier"] }).Folder, "champion.json");
}
