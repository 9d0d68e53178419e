using System.Text;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Environments in another process. Shell scripts stand in for them, so that the tests need only the SDK.</summary>
public sealed class EnvironmentTests : IDisposable
{
    private const string Greeting = """{"observations": 1, "low": [0, -1], "high": [5, 1], "maxSteps": 3}""";

    private static readonly string[] Small = ["--population", "2", "--steps", "9", "--final-rounds", "0"];

    private readonly Scratch folder = new();

    [ShellTheory]
    [InlineData("echo 'no such planet' >&2; exit 7", "exit code 7", "no such planet")]
    [InlineData("echo 'loading textures'", "protocol", "loading textures")]
    [InlineData("echo '{\"observations\": [[1]]}'", "each of the 16 slots", "[[1]]")]
    [InlineData("echo \"$answer\" | sed s/2.5/NaN/", "rewards[0]", "protocol")]
    [InlineData("sleep 600 & echo $! >> \"$ids\"; kill -9 $$", "ended without an answer", "exit code")]
    [InlineData("env -i sleep 600 & echo $! >> \"$ids\"; exit 3", "ended without an answer", "exit code 3")]
    [InlineData("cat /dev/zero", "a line of over 16 MB", "")]
    public void Resume_AnEnvironmentThatFails_SaysHowAndLosesNothing(string failure, string cause, string quoted)
    {
        string run = Evolve(folder, "run", ["--env", Script(""), "--generations", "1", .. Small]);

        Outcome failed = Run(
            "resume",
            run,
            "--generations",
            "3",
            "--env",
            Script($"[ $count -gt 12 ] && {{ {failure}; }}")
        );
        JObject resumed = Json("resume", run, "--env", Script(""), "--final-rounds", "0");

        Assert.Equal(1, failed.Code);
        Reading.AssertSays(failed.Log.Split("error: --env")[1], cause, quoted);
        Assert.Equal((3, 7.5), ((int)resumed["generations"]!, (double)resumed["model"]!["estimate"]!["meanReturn"]!));
        AssertNoneIsLeft();
    }

    [ShellTheory]
    [InlineData("replay")]
    [InlineData("resume")]
    public void Run_OfAnEnvironment_NeverStartsItsCommandByItself(string verb)
    {
        string run = Evolve(folder, "run", ["--env", Script(""), "--generations", "0", .. Small]);
        int started = File.ReadAllLines(folder["ids"]).Length;

        AssertRefused("again with --env", verb, run);
        AssertRefused("'env'", "evolve", "--config", folder.Write("config.json", """{"env": "true"}"""));
        AssertRefused("'gym'", "evolve", "--config", folder.Write("config.json", """{"gym": "CartPole-v1"}"""));
        Assert.Equal(0, Run("report", run).Code);
        Assert.True((bool)Json("explain", run)["served"]!);
        Assert.Equal(started, File.ReadAllLines(folder["ids"]).Length);
        Assert.Equal(["action1", "action2"], Model.Load(run).Outputs);
    }

    [ShellTheory]
    [InlineData("sleep 600 & echo $! >> \"$ids\"; wait")]
    public void Environment_ThatHangs_IsEndedWithItsChildren(string hang)
    {
        using (
            var env = new CommandEnvironment(new ShellLaunch(Script(hang)), _ => { })
            {
                Patience = TimeSpan.FromSeconds(2),
            }
        )
        {
            var failure = Assert.Throws<EnvironmentFailedException>(() => new RandomEpisodes(env.Task));
            Reading.AssertSays(failure.Message, "no answer for 2 s");
        }

        AssertNoneIsLeft();
    }

    [ShellTheory]
    [InlineData("[ $count -gt 1 ] && sleep 600")]
    public void Search_WhoseFirstStepNeverEnds_SaysThatItIsAtWorkAndStopsWithAModel(string hang)
    {
        Outcome outcome = Run("evolve", "--env", Script(hang), "--time", "4s", "--threads", "1", "--out", folder["run"])
            .Succeeded();

        Reading.AssertSays(outcome.Log + outcome.Output, "playing: 0 steps so far", "has learned nothing");
        Assert.Equal([2.5, 0], Model.Load(folder["run"]).Act(1));
        AssertNoneIsLeft();
    }

    [ShellTheory]
    [InlineData("--from")]
    public void Search_FromAGenome_SaysThatItTrainsWholeNetworks(string flag)
    {
        string first = Evolve(folder, "first", ["--env", Script(""), "--generations", "0", .. Small]);

        JObject result = Json([
            "evolve",
            "--env",
            Script(""),
            flag,
            first,
            "--generations",
            "0",
            "--out",
            folder["run"],
            .. Small,
        ]);

        Reading.AssertSays($"{result["notices"]}", "every network learns from nothing");
        Assert.True((bool)Json("replay", folder["run"], "--env", Script(""))["exact"]!);
    }

    [Theory]
    [InlineData("is not one name", "--gym", "LunarLander-v3 continuous=True")]
    [InlineData("KEY=VALUE", "--gym", "LunarLander-v3", "--gym-arg", "continuous")]
    [InlineData("given twice", "--gym", "LunarLander-v3", "--gym-arg", "a=1", "--gym-arg", "a=2")]
    [InlineData("continuous=True", "--gym", "LunarLander-v3", "continuous=True")]
    [InlineData("go with --gym", "--task", "cartpole", "--python", "python3")]
    [InlineData("not both", "--gym", "CartPole-v1", "--env", "true")]
    [InlineData("cannot be started", "--gym", "CartPole-v1", "--python", "no-such-python")]
    public void Gym_NamedAmiss_IsRefused(string cause, params string[] flags) =>
        AssertRefused(cause, ["evolve", .. flags]);

    [Fact]
    public void Lines_OfAnyLengths_AreReadWholeOrInBoundedParts() => Property.HoldsForSeeds(100, random =>
        {
            int most = random.Between(1, 9000);
            string[] lines =
            [
                .. Enumerable.Range(0, 6).Select(at => new string((char)('a' + at), random.Next(2 * most))),
            ];
            var reader = new BoundedLines(
                new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', lines) + "\n")),
                most
            );

            string read = "";
            while (reader.Next() is { } part)
            {
                Assert.InRange(part.Length, 0, most);
                read += reader.WasCut ? part : part + "\n";
            }

            Assert.Equal(string.Join('\n', lines) + "\n", read);
        });

    public void Dispose() => folder.Dispose();

    private static bool IsRunning(string id)
    {
        // An ended process may wait to be collected. A bare Linux has no ps.
        string script = OperatingSystem.IsLinux() ? $"sed 's/.*) //' /proc/{id}/stat" : $"ps -o stat= -p {id}";
        string state = Tool.RunProgram("sh", "-c", script).Output.Trim();
        return state.Length > 0 && !state.StartsWith('Z');
    }

    private void AssertNoneIsLeft() => Assert.DoesNotContain(File.ReadAllLines(folder["ids"]), IsRunning);

    /// <summary>Every step earns 2.5. The given line runs before each answer.</summary>
    private string Script(string beforeEachAnswer)
    {
        static string Slots(string entry) => $"[{string.Join(',', Enumerable.Repeat(entry, 16))}]";

        string answer =
            $$"""{"observations": {{Slots("[1]")}}, "rewards": {{Slots("2.5")}}, "terminated": {{Slots("false")}}, "truncated": {{Slots("false")}} }""";
        string[] lines =
        [
            $"ids='{folder["ids"]}'; answer='{answer}'; count=0",
            $"echo $$ >> \"$ids\"; echo '{Greeting}'",
            "while read -r request; do",
            "count=$((count + 1))",
            beforeEachAnswer,
            "echo \"$answer\"",
            "done",
        ];
        return $"sh '{folder.Write("environment.sh", string.Join('\n', lines))}'";
    }

    private sealed class ShellTheoryAttribute : TheoryAttribute
    {
        public ShellTheoryAttribute() => Skip = OperatingSystem.IsWindows() ? "It needs a POSIX shell." : null;
    }
}
