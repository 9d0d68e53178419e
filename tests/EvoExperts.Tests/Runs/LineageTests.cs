using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>The stored ancestors of a run's champions.</summary>
public sealed class LineageTests : IDisposable
{
    private readonly Scratch folder = new();

    [Fact]
    public void Lineage_OfEveryGenerationsBest_IsMadeOfMembersThatTheSearchReallyHad()
    {
        Dictionary<string, PopulationMember> seen = [];
        var options = new SearchOptions
        {
            Task = "mux-6",
            Generations = 40,
            Population = 12,
            Steps = 200,
            MaxParameters = 150,
            FinalRounds = "0",
            Out = folder["run"],
        };
        Search.Run(
            options,
            new Watcher(progress =>
                progress.Members.ToList().ForEach(member => seen.TryAdd(member.Genome.Hash, member))
            )
        );
        using var run = SearchRun.Open(folder["run"]);

        List<JToken> all = [];
        foreach (GenerationSummary generation in run.History)
        {
            JObject inspected = JObject.Parse(run.InspectLineage(generation.Number).ToJson());
            JToken[] steps = [.. inspected["lineage"]!];
            Assert.Empty(steps[0]["parents"]!);
            Assert.Equal(inspected["champion"]!["hash"], steps[^1]["hash"]);
            Assert.Equal(steps[..^1].Select(step => step["hash"]), steps[1..].Select(step => step["parents"]![0]));
            all.AddRange(steps);
        }

        JToken[] ofNetworks = [.. all.Where(step => seen.ContainsKey((string)step["hash"]!))];
        Assert.Contains(ofNetworks, step => step["parents"]!.Count() == 2);
        Assert.All(ofNetworks, step =>
        {
            PopulationMember member = seen[(string)step["hash"]!];
            Assert.Equal(
                (member.Born, member.MadeBy, member.Fitness),
                ((int)step["generation"]!, (string)step["madeBy"]!, (double)step["fitness"]!)
            );
            Assert.All(step["parents"]!, parent => Assert.InRange(seen[(string)parent!].Born, 0, member.Born - 1));
        });
        Assert.InRange(seen.Values.DistinctBy(member => member.Species).Count(), 2, seen.Count - 1);
    }

    [Fact]
    public void Export_OfAGenerationOrAnAncestor_WritesThatGenome()
    {
        string run = Evolve(folder, "run", ["--task", "mux-6", .. Brief]);
        JToken founder = Json("inspect", run, "--lineage")["lineage"]![0]!;
        string Exported(string format, params string[] flags)
        {
            Run(["export", run, "--format", format, "--out", folder["out"], .. flags]).Succeeded();
            return File.ReadAllText(folder["out"]);
        }

        Run("inspect", run, "--generation", "0", "--out", folder["first.json"]).Succeeded();

        Assert.Equal(File.ReadAllText(folder["first.json"]), Exported("genome", "--generation", "0"));
        Assert.Equal(
            (int)founder["parameters"]!,
            Genome.Parse(Exported("genome", "--ancestor", (string)founder["hash"]!)).ParameterCount
        );
        Assert.NotEqual(Exported("csharp"), Exported("csharp", "--generation", "0"));
        AssertRefused(
            "no champion's lineage holds 'abc'",
            "export",
            run,
            "--ancestor",
            "abc",
            "--format",
            "dot",
            "--out",
            folder["out"]
        );
        AssertRefused(
            "has no trained weights",
            "export",
            run,
            "--ancestor",
            "abc",
            "--format",
            "onnx",
            "--out",
            folder["out"]
        );
        AssertRefused("generation", "export", run, "--generation", "3", "--format", "svg", "--out", folder["out"]);
    }

    [Fact]
    public void Run_WithoutStoredAncestors_SaysWhatIsMissingAndStoresThemOnceItGoesOn()
    {
        Repository.CopyFolder("tests/EvoExperts.Tests/Formats/v3/runs/table", folder["run"]);
        JObject before = Json("inspect", folder["run"], "--lineage");

        Run("resume", folder["run"], "--generations", $"{(int)before["generations"]! + 3}", "--final-rounds", "0")
            .Succeeded();

        Assert.All(before["lineage"]!, step => Assert.Null((string?)step["hash"]));
        Assert.Contains("An earlier release bred", $"{before["notices"]}", StringComparison.Ordinal);
        Assert.Empty(before["operators"]!);
        Assert.NotEmpty(Json("inspect", folder["run"], "--lineage")["operators"]!);
    }

    public void Dispose() => folder.Dispose();

    private sealed class Watcher(Action<SearchProgress> see) : IProgress<SearchProgress>
    {
        public void Report(SearchProgress value) => see(value);
    }
}
