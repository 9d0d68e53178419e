using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Runs that a release stored must open, replay, predict and resume for good.</summary>
public sealed class ReleasedRunTests : IDisposable
{
    private const string Samples = "tests/EvoExperts.Tests/Formats";
    private readonly Scratch folder = new();

    public static TheoryData<string> Runs =>
        [
            "v1/runs/classes",
            "v1/runs/stream",
            "v1/runs/inherited",
            "v1/runs/table-interrupted",
            "v1/runs/task-interrupted",
            "v2/runs/table",
            "v2/runs/task",
            "v2/runs/readable",
            "v3/runs/table",
            "v3/runs/large-table",
            "v3/runs/stream",
            "v3/runs/inherited",
            "v4/runs/awkward",
            "v4/runs/groups",
            "v5/runs/bundled",
            "v5/runs/memory",
            "v5/runs/latch",
            "v5/runs/policy",
            "v5/runs/td-policy",
            "v5/runs/readable-policy",
            "v5/runs/readable",
            "v6/runs/bent",
            "v6/runs/forecast",
            "v6/runs/lineage",
            "v6/runs/lines",
            "v6/runs/next-month",
            "v6/runs/rivals",
            "v6/runs/shops",
            "v6/runs/turns",
        ];

    [Theory]
    [MemberData(nameof(Runs))]
    public void Run_Released_OpensAndReplaysEveryGeneration(string sample)
    {
        string run = Copy(sample);
        int last = LastGeneration(run);

        Assert.Equal(last + 1, Json("inspect", run)["history"]!.Count());
        Assert.Equal(0, Run("report", run).Code);
        for (int generation = 0; generation <= last; generation++)
            Assert.True((bool)Json("replay", run, "--generation", $"{generation}")["exact"]!);
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void Run_Released_PredictsAsItDid(string sample)
    {
        string run = Copy(sample);

        Assert.Equal(File.ReadAllLines(folder["run/predictions.csv"]), Predict(run, folder["run/rows.csv"]));
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void Run_Released_ResumesAndKeepsItsHistory(string sample)
    {
        string run = Copy(sample);
        JToken[] before = [.. Json("inspect", run)["history"]!];
        int further = LastGeneration(run) + 2;

        JObject resumed = Json(["resume", run, "--generations", $"{further}", .. FewFinalists]);

        Assert.Equal(further, (int)resumed["generations"]!);
        Assert.True((bool)resumed["model"]!["complete"]!);
        Assert.Equal(before, Json("inspect", run)["history"]!.Take(before.Length), JToken.EqualityComparer);
        Assert.True((bool)Json("replay", run)["exact"]!);
    }

    [Fact]
    public void ReadableModel_Version2_NamesItsExperts()
    {
        string[] lines = Predict(
            Path.Combine(Copy("v2/runs/readable"), "model.json"),
            folder["run/rows.csv"],
            "--experts"
        );

        Assert.Equal(["A", "B"], lines[1..].Select(line => line.Split(',')[1]).Distinct().Order());
    }

    [Theory]
    [InlineData("v5/runs/readable")]
    [InlineData("v6/runs/bent")]
    [InlineData("v6/runs/lines")]
    [InlineData("v6/runs/turns")]
    public void ReadableRun_Released_PrintsTheRulesThatItDid(string sample)
    {
        string run = Copy(sample);
        JObject then = JObject.Parse(File.ReadAllText(folder["run/explain.json"]));

        JObject ofTheRun = Json("explain", run);
        JObject ofTheModel = Json("explain", folder["run/model.json"]);

        Assert.All(then.Properties(), key => Assert.Equal($"{key.Value}", $"{ofTheRun[key.Name]}"));
        Assert.All(["when", "formula"], key =>
            Assert.Equal(then["experts"]!.Values<string>(key), ofTheModel["experts"]!.Values<string>(key))
        );
    }

    [Fact]
    public void Decisions_Released_AreAsTheyWere()
    {
        string run = Copy("v6/runs/next-month");

        Assert.Equal(
            File.ReadAllLines(folder["run/decisions.csv"]),
            Predict(run, folder["run/rows.csv"], "--interval", "0.9", "--reasons")
        );
        Assert.Equal($"{JObject.Parse(File.ReadAllText(folder["run/evaluation.json"]))}", $"{Json("evaluate", run)}");
    }

    [Fact]
    public void Lineage_Released_IsToldAsItWas()
    {
        string run = Copy("v6/runs/lineage");
        JObject then = JObject.Parse(File.ReadAllText(folder["run/lineage.json"]));

        JObject now = Json("inspect", run, "--lineage");

        Assert.All(then.Properties(), key => Assert.Equal($"{key.Value}", $"{now[key.Name]}"));
        using var opened = SearchRun.Open(run);
        Assert.All(then["lineage"]!, step =>
            Assert.Equal((int)step["parameters"]!, opened.Ancestor((string)step["hash"]!).ParameterCount)
        );
    }

    [Theory]
    [InlineData("v1/runs/classes", "Finished")]
    [InlineData("v1/runs/task-interrupted", "Interrupted")]
    public void Life_ReleasedRun_IsReadFromItsFacts(string sample, string phase)
    {
        using Run run = EvoExperts.Runs.Run.Open(Copy(sample));

        Assert.Equal(phase, RunStatus.Read(run, run.Generation(null).Number).Phase.ToString());
    }

    public void Dispose() => folder.Dispose();

    private static int LastGeneration(string run) => (int)Json("inspect", run)["generations"]!;

    private string Copy(string sample)
    {
        Repository.CopyFolder($"{Samples}/{sample}", folder["run"]);
        return folder["run"];
    }
}
