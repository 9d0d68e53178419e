using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class RepeatabilityTests : IDisposable
{
    // Some of every kind of round.
    private static readonly string[] ShortFinal = ["--final-rounds", "3,2,0,1,0,2,2"];

    private readonly Scratch folder = new();

    [Fact]
    public void Evolve_AnyThreadsAndWidth_GivesTheSameBits()
    {
        string[] flags =
        [
            "--data",
            folder.Write("rows.csv", Synthetic.Mixed(120, 1)),
            "--rule",
            "evolve",
            .. Brief[..^2],
            .. ShortFinal,
        ];
        string Fingerprint(string threads, string bits) =>
            Killer.Fingerprint(Evolve(folder, threads + bits, ["--threads", threads, "--vector-bits", bits, .. flags]));
        Assert.Single(new[] { Fingerprint("1", "512"), Fingerprint("2", "256"), Fingerprint("3", "128") }.Distinct());
    }

    [Theory]
    [InlineData("--task", "regimes", "--weights", "evolved")]
    [InlineData("--task", "latch", "--rule", "evolve")]
    [InlineData("--data", "rows.csv", "--weights", "inherited")]
    [InlineData("--data", "rows.csv", "--stream", "--lags", "1")]
    public void ResumeAndReplay_AfterTheRunIsMoved_AreExact(params string[] subject)
    {
        string data = folder.Write("rows.csv", Synthetic.Regression(120, 5, 1));
        string[] flags = [.. subject.Select(word => word == "rows.csv" ? data : word), .. Brief[2..^2], .. ShortFinal];
        string whole = Evolve(folder, "whole", ["--generations", "5", .. flags]);
        Directory.Move(Evolve(folder, "part", ["--generations", "2", .. flags]), folder["moved"]);
        File.Delete(data);
        Assert.Equal(5, (int)Json(["resume", folder["moved"], "--generations", "5", .. ShortFinal])["generations"]!);
        Assert.Equal(Killer.Fingerprint(whole), Killer.Fingerprint(folder["moved"]));
        Assert.All(Enumerable.Range(0, 6), generation =>
            Assert.True((bool)Json("replay", whole, "--generation", $"{generation}", "--vector-bits", "128")["exact"]!)
        );
    }

    [Fact]
    public void Evolve_KilledAtRandomMoments_EndsAsIfUndisturbed()
    {
        string[] flags =
        [
            "--task",
            "mux-6",
            "--steps",
            "300",
            "--max-parameters",
            "150",
            "--generations",
            "80",
            "--threads",
            "1",
        ];
        Assert.InRange(Killer.KillAndResume(folder["killed"], flags, kills: 6, longestWaitMilliseconds: 1500), 1, 6);
        Assert.Equal(Killer.Fingerprint(Evolve(folder, "calm", flags)), Killer.Fingerprint(folder["killed"]));
    }

    [Fact]
    public void Replay_OtherArithmeticOrFitness_FailsAndSaysWhy()
    {
        string run = Evolve(folder, "run", ["--task", "xor", .. Brief]);
        using (Database store = Database.Open(Path.Combine(run, "run.db"), forWriting: true))
            store.Execute(
                "UPDATE generations SET fitness = fitness * 1.0000001; UPDATE facts SET value = json_set(value, '$.arithmetic', 0) WHERE name = 'origin'"
            );
        Outcome replay = Run("replay", run);
        Assert.Equal(1, replay.Code);
        Assert.Contains("arithmetic 0", replay.Log, StringComparison.Ordinal);
        Assert.Equal(0, Run("inspect", run).Code);
    }

    public void Dispose() => folder.Dispose();
}
