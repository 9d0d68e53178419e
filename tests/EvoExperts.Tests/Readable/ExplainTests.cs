using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class ExplainTests : IDisposable
{
    private static readonly string[] Readable = ["--readable", "--population", "8"];
    private readonly Scratch folder = new();

    [Theory]
    [InlineData("single", 8)]
    [InlineData("category", 12)]
    [InlineData("bands", 24)]
    [InlineData("tree", 60)]
    [InlineData("bent-single", 12)]
    [InlineData("bent-bands", 24)]
    public void Explain_PlantedExperts_FindsThem(string shape, int generations)
    {
        var planted = new Planted(shape, seed: 3);
        string run = Evolve(
            folder,
            "run",
            [
                "--data",
                folder.Write("rows.csv", planted.Draw(600).Csv),
                "--generations",
                $"{generations}",
                "--final-rounds",
                "0",
                .. Readable,
            ]
        );
        (string csv, int[] truth) = planted.Draw(300);

        JObject rules = Json("explain", run, "--out", folder["model.json"]);
        string[] lines = Predict(folder["model.json"], folder.Write("new.csv", csv), "--experts");

        Assert.Equal(planted.ExpertCount, rules["experts"]!.Count());
        Assert.Equal(1, rules["experts"]!.Sum(expert => (double)expert["share"]!), precision: 9);
        Assert.InRange(
            (int)rules["numbers"]!,
            4 * planted.ExpertCount,
            (Planted.BentShapes.Contains(shape) ? 25 : 6) * planted.ExpertCount
        );
        Assert.InRange((double)rules["stability"]!, 0.9, 1);
        Assert.Equal("prediction,expert", lines[0]);
        Assert.InRange(RandIndex.Adjusted(truth, [.. lines[1..].Select(line => line.Split(',')[1])]), 0.95, 1);
        Assert.Equal(File.ReadAllText(folder["model.json"]), File.ReadAllText(Path.Combine(run, "model.json")));
        Assert.Equal(
            planted.ExpertCount == 1,
            Run("explain", run).Output.Contains("One regime", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Explain_DefaultRun_ComparesWithTheFullModelAndNamesExperts()
    {
        string data = folder.Write("rows.csv", new Planted("category", seed: 1).Draw(200).Csv);

        // Rules have gates, so they cannot become this run's model.
        string run = Evolve(folder, "run", ["--data", data, "--no-gates", .. LongEnoughForRules]);

        Outcome one = Run("explain", run, "--count", "1").Succeeded();
        string[] named = Predict(run, data, "--experts");

        Assert.Contains("One expert", one.Output, StringComparison.Ordinal);
        Assert.Matches("The model that predict uses has RMSE .* on the same held-out rows", one.Output);
        Assert.False((bool)Json("explain", run)["served"]!);
        Assert.Equal(Predict(run, data), named.Select(line => line.Split(',')[0]));
        Assert.Equal(["A", "B"], named[1..].Select(line => line.Split(',')[1]).Distinct().Order());
        Assert.Equal(named, Predict(Path.Combine(run, "model.json"), data, "--experts"));
        Assert.False((bool)Json("explain", Path.Combine(run, "model.json"))["served"]!);
        AssertRefused(
            "model.json: it is not a readable model",
            "explain",
            Repository.At("tests/EvoExperts.Tests/Formats/v1/run/model.json")
        );
    }

    [Fact]
    public void Explain_RunOfTheFirstRelease_DoesWhatItCanAndSaysHowToGetMore()
    {
        Repository.CopyFolder("tests/EvoExperts.Tests/Formats/v1/runs/classes", folder["run"]);
        byte[] before = File.ReadAllBytes(folder["run/run.db"]);

        Outcome outcome = Run("explain", folder["run"]).Succeeded();

        Assert.Contains("score(barley) =", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("resume the run with --time", outcome.Log, StringComparison.Ordinal);
        Assert.Equal(before, File.ReadAllBytes(folder["run/run.db"]));
    }

    [Theory]
    [InlineData("--task", "piecewise")]
    [InlineData("--data", "rows.csv", "--stream", "--lags", "1")]
    [InlineData("--data", "mixed.csv")]
    public void Readable_ResumedOnOtherThreadsAndWidths_RepeatsAndReplays(params string[] subject)
    {
        folder.Write("rows.csv", Synthetic.Regression(150, 5, 1));
        folder.Write("mixed.csv", Synthetic.Mixed(150, 1));
        string[] flags =
        [
            .. subject.Select(word => word.EndsWith(".csv", StringComparison.Ordinal) ? folder[word] : word),
            "--readable",
            "--population",
            "3",
        ];

        string whole = Evolve(folder, "whole", ["--generations", "4", "--threads", "2", .. flags]);
        string parts = Evolve(
            folder,
            "parts",
            ["--generations", "2", "--threads", "1", "--vector-bits", "128", .. flags]
        );
        Run("resume", parts, "--generations", "4").Succeeded();

        Assert.Equal(Killer.Fingerprint(whole), Killer.Fingerprint(parts));
        Assert.True((bool)Json("replay", whole)["exact"]!);
        Assert.Equal(0, Run("report", whole).Code);
        AssertRefused("--count: no model with 99 experts", "explain", whole, "--count", "99");
    }

    [Theory]
    [InlineData(1, 5000, 10_000)]
    [InlineData(30, 999_999, 7)]
    public void Explain_SomeFarRows_KeepsTheTrueSlope(int farRows, int x, int y)
    {
        IEnumerable<string> line = Enumerable.Range(1, 300).Select(row => $"{row % 97},{2 * (row % 97)}\n");
        string data = folder.Write(
            "rows.csv",
            "x,y\n" + string.Concat(line.Concat(Enumerable.Repeat($"{x},{y}\n", farRows)))
        );

        string run = Evolve(folder, "run", ["--data", data, "--generations", "4", .. Readable]);

        string[] lines = Predict(run, folder.Write("new.csv", $"x\n1\n50\n96\n{x}\n"));
        Assert.Equal([2, 100, 192, y], lines[1..].Select(Number), (left, right) => Math.Abs(left - right) < 0.05);
    }

    [Fact]
    public void Evolve_TableThatAllowsFewReadableModels_StillEnds()
    {
        string data = folder.Write("rows.csv", "x,y\n1,3\n2,5\n3,4\n4,9\n7,11\n");

        string run = Evolve(folder, "run", "--data", data, "--use", "x", "--generations", "4", "--population", "8");

        Assert.Single(Json("explain", run)["experts"]!);
    }

    [Fact]
    public void Explain_Stream_ScoresAndPredictsByTheRulesAsPrinted()
    {
        string Rows(int first, int count, int offset) =>
            "x,y\n"
            + string.Concat(
                Enumerable.Range(first, count).Select(row => $"{row * 7 % 31},{(3 * (row * 7 % 31)) + offset}\n")
            );
        string[] data =
        [
            "--data",
            folder.Write("rows.csv", Rows(0, 200, 0)),
            "--test",
            folder.Write("test.csv", Rows(200, 2000, 10)),
        ];
        string run = Evolve(folder, "run", [.. data, "--stream", "--generations", "1", .. Readable]);

        Assert.Equal(10, (double)Json("explain", run)["test"]!["rmse"]!, tolerance: 0.01);
        Assert.Equal(30_000, Number(Predict(run, folder.Write("far.csv", "x\n10000\n"))[1]), tolerance: 0.1);
    }

    [Fact]
    public void Explain_HostileNames_StayText()
    {
        string data = folder.Write("rows.csv", Hostile.Table);
        string run = Evolve(folder, "run", ["--data", data, "--generations", "3", .. Readable]);

        string text = Run("explain", run).Succeeded().Output;
        string[] lines = Predict(run, data, "--experts");

        Assert.Contains("""score("=HYPERLINK(\"x\",1)") = """, text, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', text);
        Assert.All(lines[1..], line => Assert.Matches("""^"('=|</script>).*,[A-P]$""", line));
    }

    [Theory]
    [InlineData("--no-gates")]
    [InlineData("--weights", "inherited")]
    [InlineData("--max-parameters", "50")]
    public void Readable_WithAFlagThatItWouldIgnore_IsRefused(params string[] flag) =>
        AssertRefused(
            $"{flag[0]} cannot go with --readable",
            ["evolve", "--task", "xor", "--readable", "--out", folder["run"], .. flag]
        );

    public void Dispose() => folder.Dispose();
}
