using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class CommandLineTests : IDisposable
{
    private readonly Scratch folder = new();

    [Theory]
    [InlineData("either --task NAME or --data FILE", "evolve")]
    [InlineData("Did you mean 'evolve'", "evolv")]
    [InlineData("Did you mean '--population'", "evolve", "--populaton", "5")]
    [InlineData("Did you mean 'mux-11'", "evolve", "--task", "mux11")]
    [InlineData("--time: 'soon' is not a time", "evolve", "--task", "xor", "--time", "soon")]
    [InlineData(
        "--population: 1,000,000 is not between 2 and 10,000",
        "evolve",
        "--task",
        "xor",
        "--population",
        "1000000"
    )]
    [InlineData("--rule: 'hopfield' is not one of", "evolve", "--task", "xor", "--rule", "hopfield")]
    [InlineData("--lags needs --stream", "evolve", "--data", "rows.csv", "--lags", "2")]
    [InlineData("absent.csv: no such file", "evolve", "--data", "absent.csv")]
    [InlineData("--listen and --key go together", "evolve", "--task", "xor", "--listen", "127.0.0.1:7400")]
    [InlineData("absent: no such run folder", "resume", "absent")]
    [InlineData("predict needs --data", "predict", "absent")]
    public void Command_BadInput_ExitsWith2AndNamesTheCause(string words, params string[] arguments) =>
        AssertRefused(words, arguments);

    [Fact]
    public void Train_GenomeThatDoesNotFit_SaysHow()
    {
        string genome = Repository.At("genomes/paper-two-experts.json");
        AssertRefused("8 inputs, but 2 are needed", "train", genome, "--task", "xor");
        AssertRefused(
            "soft selection needs the gradient rule",
            "train",
            genome,
            "--task",
            "bit-switch",
            "--rule",
            "em",
            "--selection",
            "soft"
        );
    }

    [Fact]
    public void Config_DefaultFileWithChanges_IsUsedAndFlagsOverrideIt()
    {
        JObject config = Run("config").Json();
        (config["task"], config["population"], config["generations"], config["steps"], config["rule"]) = (
            "xor",
            6,
            5,
            100,
            "evolve"
        );
        string run = Evolve(
            folder,
            "run",
            "--config",
            folder.Write("config.json", config.ToString()),
            "--generations",
            "1"
        );
        JToken settings = Json("inspect", run)["settings"]!;
        Assert.Equal(
            (6, 1, true),
            ((int)settings["population"]!, (int)settings["generations"]!, (bool)settings["evolveRules"]!)
        );
        AssertRefused(
            "line 2, populaton: unknown key 'populaton'. Did you mean 'population'?",
            "evolve",
            "--config",
            folder.Write("typo.json", "{\n\"populaton\": 3 }")
        );
    }

    [Fact]
    public void Inspect_AnyGeneration_ShowsItsBestAndWhatChanged()
    {
        JObject evolved = Json(["evolve", "--task", "mux-6", "--out", folder["run"], .. Brief]),
            inspected = Json("inspect", folder["run"]);
        Assert.Equal(evolved["champion"], inspected["champion"]);
        Assert.Equal(
            inspected["history"]![0]!["hash"],
            Json("inspect", folder["run"], "--generation", "0")["champion"]!["hash"]
        );
        Assert.Contains("Born in generation", Run("inspect", folder["run"]).Output, StringComparison.Ordinal);
        Assert.Contains(
            "member 9 gates 15, 16, 17, 18, 19",
            Run("inspect", Repository.At("genomes/paper-two-experts.json")).Output,
            StringComparison.Ordinal
        );
        AssertRefused("it has 0 to 2", "inspect", folder["run"], "--generation", "3");
    }

    [Fact]
    public void CommandsPage_NamesEveryCommandAndFlag()
    {
        string page = File.ReadAllText(Repository.At("docs/commands.md"));
        string[] verbs =
        [
            .. Run("--help")
                .Output.Split("Commands:")[1]
                .Split('\n')
                .Where(line => line is [' ', ' ', not ' ', ..])
                .Select(line => line.Trim().Split(' ')[0]),
        ];
        IEnumerable<string> flags = verbs
            .SelectMany(verb => Run(verb, "--help").Output.Split('\n'))
            .Where(line => line.StartsWith("  --", StringComparison.Ordinal))
            .Select(line => line.Trim().Split(' ')[0]);
        Assert.Equal(19, verbs.Length);
        Assert.DoesNotContain(verbs.Concat(flags), word => !page.Contains(word, StringComparison.Ordinal));
    }

    public void Dispose() => folder.Dispose();
}
