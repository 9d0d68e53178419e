using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Newtonsoft.Json.Linq;

namespace EvoExperts.GymTests;

/// <summary>The tool and its adapter against real Gymnasium. Python finds the synthetic environments in the current folder.</summary>
public sealed class GymTests : IDisposable
{
    private static readonly string Python = Environment.GetEnvironmentVariable("GYM_PYTHON") ?? "python3";

    private readonly Scratch folder = new();

    [Theory]
    [InlineData("start", "-1", "1")]
    [InlineData("multi", "[-1,6]", "[0,5]")]
    [InlineData("binary", "[0,1]", "[1,0]")]
    [InlineData("integers", "[-2,1]", "[3,0]")]
    public void Act_InASpaceOfWholeNumbers_GivesTheBestActionAsTheEnvironmentWritesIt(
        string kind,
        string first,
        string second
    )
    {
        string[] answers = LearnAndAct(kind);

        Assert.Equal([$$"""{"action":{{first}}}""", $$"""{"action":{{second}}}"""], answers);
    }

    [Theory]
    [InlineData("unbounded", new[] { 3.0, -2 }, 0.2)]
    [InlineData("doubles", new[] { 0.1, 0.3, 0.3, 0.1 }, 0.01)]
    public void Act_InASpaceOfRealNumbers_ComesNearTheBestAction(string kind, double[] best, double tolerance)
    {
        double[] numbers = [.. LearnAndAct(kind).SelectMany(line => JObject.Parse(line)["action"]!.Values<double>())];

        Assert.Equal(best, numbers, (expected, given) => Math.Abs(expected - given) < tolerance);
    }

    [Fact]
    public void Search_OfAnEnvironmentThatPrintsEverywhere_IsNotDisturbed()
    {
        Outcome loud = Tool.Run([
            "evolve",
            .. Cued("start", "loud=True"),
            "--generations",
            "1",
            "--steps",
            "50",
            "--out",
            folder["run"],
            "--json",
        ]);

        Assert.Equal(1, (int)loud.Json()["generations"]!);
        Assert.All(["while it is imported", "from Python", "from the descriptor"], line =>
            Assert.Contains(line, loud.Log, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("must be Discrete, MultiDiscrete", "spaces_under_test:Cued-v0", "kind=nested")]
    [InlineData("doesn't exist", "NoSuchPlace-v0")]
    [InlineData("colour", "CartPole-v1", "colour=red")]
    public void Search_OfAnEnvironmentThatCannotBeServed_SaysWhyAndLeavesNoRun(
        string cause,
        string name,
        params string[] arguments
    )
    {
        Outcome outcome = Tool.Run(["evolve", .. Gym(name, arguments), "--out", folder["run"]]);

        Assert.Contains(cause, outcome.Log.Split("error: --gym")[1], StringComparison.Ordinal);
        Assert.False(Directory.Exists(folder["run"]));
    }

    [Fact]
    public void Hints_AfterASearchWithAnArgument_RunAsPrinted()
    {
        Outcome search = Tool.Run([
                "evolve",
                .. Gym("LunarLander-v3", "continuous=True"),
                "--generations",
                "1",
                "--out",
                folder["run"],
            ])
            .Succeeded();
        IEnumerable<string> hints = search
            .Output.Split("Next:")[1]
            .Trim()
            .Split('\n')
            .Select(line => line.Trim().Split("  ")[0]);
        string tool = $"evoexperts() {{ '{Tool.Dotnet}' '{Tool.Assembly}' \"$@\" </dev/null; }}";

        Assert.All(hints, hint =>
            Tool.RunProgram("sh", "-c", $"{tool}; {hint.Replace("10m", "1s", StringComparison.Ordinal)}").Succeeded()
        );
        Assert.Equal("GIF89a"u8.ToArray(), File.ReadAllBytes(folder["run/episode.gif"])[..6]);
        Assert.Equal(["action1", "action2"], Models.Model.Load(folder["run"]).Outputs);
        Assert.Contains(
            "continuous=True",
            Tool.Run(["resume", folder["run"], .. Gym("LunarLander-v3")]).Log,
            StringComparison.Ordinal
        );
    }

    // Its world remembers earlier episodes, and which those are depends on the processes.
    [Fact]
    public void Search_OfAWalkerThatIsKilledAndHelpedByAWorker_EndsWithTheSameModel()
    {
        string[] walker = Gym("BipedalWalker-v3", "max_episode_steps=40");
        string[] search = ["evolve", .. walker, "--steps", "600", "--generations", "100000"];
        Tool.Run("cluster-key", folder["key"]).Succeeded();
        string[] cluster = [FreeAddress(), "--key", folder["key"], "--threads", "1"];
        using (var worker = new Background(["worker", "--join", .. cluster, .. walker]))
        using (var lead = new Background([.. search, "--listen", .. cluster, "--out", folder["shared"]]))
            lead.WaitFor("workers: ");

        string[] ending = ["--generations", $"{(int)Tool.Json("inspect", folder["shared"])["generations"]! + 1}"];
        Tool.Run(["resume", folder["shared"], .. walker, .. ending]).Succeeded();
        Tool.Run([.. search[..^2], .. ending, "--threads", "3", "--out", folder["alone"]]).Succeeded();

        Assert.Equal(File.ReadAllText(folder["alone/model.json"]), File.ReadAllText(folder["shared/model.json"]));
        Assert.Equal(
            $"{Tool.Json("inspect", folder["alone"])["history"]}",
            $"{Tool.Json("inspect", folder["shared"])["history"]}"
        );
    }

    public void Dispose() => folder.Dispose();

    private static string FreeAddress()
    {
        using var free = new TcpListener(IPAddress.Loopback, 0);
        free.Start();
        return free.LocalEndpoint.ToString()!;
    }

    private static string[] Gym(string name, params string[] arguments) =>
        ["--gym", name, "--python", Python, .. arguments.SelectMany(argument => new[] { "--gym-arg", argument })];

    private static string[] Cued(string kind, params string[] arguments) =>
        Gym("spaces_under_test:Cued-v0", [$"kind={kind}", .. arguments]);

    /// <summary>What act answers to each of the two cues.</summary>
    private string[] LearnAndAct(string kind)
    {
        Tool.Run([
                "evolve",
                .. Cued(kind),
                "--max-environment-steps",
                "40000",
                "--threads",
                "1",
                "--out",
                folder["run"],
            ])
            .Succeeded();
        var start = new ProcessStartInfo(Tool.Dotnet, [Tool.Assembly, "act", folder["run"]])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        using Process act = Process.Start(start)!;
        act.StandardInput.Write("{\"observation\": [1, 0, 1]}\n{\"observation\": [0, 1, 1]}\n");
        act.StandardInput.Close();
        return act.StandardOutput.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
    }
}
