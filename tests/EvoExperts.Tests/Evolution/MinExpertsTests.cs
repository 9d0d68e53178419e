using EvoExperts.Studies;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class MinExpertsTests : IDisposable
{
    private readonly Scratch folder = new();

    [Theory]
    [InlineData("--task", "piecewise", "--steps", "600")]
    [InlineData("--data", "rows.csv", "--steps", "600")]
    public void Evolve_WithMinExperts_EveryChampionKeepsThemLive(params string[] subject)
    {
        folder.Write("rows.csv", new Planted("single", seed: 1).Draw(150).Csv);
        string[] flags =
        [
            .. subject.Select(word => word == "rows.csv" ? folder[word] : word),
            "--max-parameters",
            "200",
        ];

        string path = Evolve(
            folder,
            "run",
            [.. flags, "--min-experts", "3", "--generations", "3", "--population", "8", .. FewFinalists]
        );

        using Run run = EvoExperts.Runs.Run.Open(path);
        Assert.All(run.Store.LoadPopulation()!.Members, member =>
            Assert.InRange(LiveExperts.Possible(member.Genome), 3, 99)
        );
        Assert.InRange(LiveExperts.ByTrial(run.Problem, run.Problem.Adopt(run.SavedChampion()))[0], 3, 99);
        Assert.True((bool)Json("replay", path)["exact"]!);
    }

    [Fact]
    public void Readable_WithMinExperts_PrintsThatManyWhereOneWouldDo()
    {
        string data = folder.Write("rows.csv", new Planted("single", seed: 1).Draw(200).Csv);

        string run = Evolve(
            folder,
            "run",
            "--data",
            data,
            "--readable",
            "--min-experts",
            "3",
            "--generations",
            "2",
            "--population",
            "4"
        );

        Assert.Equal(3, Json("explain", run)["experts"]!.Count());
    }

    [Fact]
    public void Readable_WithMoreExpertsThanTheRowsAllow_SaysSo()
    {
        string data = folder.Write("rows.csv", new Planted("single", seed: 1).Draw(60).Csv);

        Outcome outcome = Run(
            "evolve",
            "--data",
            data,
            "--readable",
            "--min-experts",
            "12",
            "--generations",
            "1",
            "--population",
            "2",
            "--out",
            folder["run"]
        );

        Assert.Contains("no rules with 12 experts", outcome.Succeeded().Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Evolve_WithMinExpertsThatCannotBe_IsRefused()
    {
        string[] search = ["evolve", "--task", "xor", "--min-experts", "3", "--out", folder["run"]];
        Genome two = PaperNetworks.TwoExperts();
        two.Save(folder["two.json"]);

        AssertRefused("--no-gates cannot go with --min-experts", [.. search, "--no-gates"]);
        AssertRefused("the smallest experts have", [.. search, "--max-parameters", "5"]);
        AssertRefused(
            "no competitive group of 3",
            "evolve",
            "--task",
            "bit-switch",
            "--min-experts",
            "3",
            "--from",
            folder["two.json"],
            "--out",
            folder["run"]
        );
    }

    public void Dispose() => folder.Dispose();
}
