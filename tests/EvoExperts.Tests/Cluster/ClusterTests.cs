using EvoExperts.Cluster;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Separate processes, on loopback only.</summary>
public sealed class ClusterTests : IDisposable
{
    private readonly Scratch folder = new();
    private readonly LoopbackCluster cluster;

    public ClusterTests() => cluster = new LoopbackCluster(folder);

    [Fact]
    public void Search_WorkersAndLeadComeAndGo_EndsAsOnOneMachine()
    {
        string[] flags =
        [
            "--data",
            folder.Write("rows.csv", Synthetic.Mixed(200, 1)),
            "--steps",
            "1000",
            "--max-parameters",
            "400",
            "--population",
            "12",
        ];
        cluster.SurviveTrouble(folder["shared"], flags, out Background survivor);
        JObject result = Json(cluster.Ending(folder["shared"]));
        Assert.Equal(
            Killer.Fingerprint(Evolve(folder, "alone", ["--generations", $"{result["generations"]}", .. flags])),
            Killer.Fingerprint(folder["shared"])
        );
        Assert.Equal(3, result["workers"]!.Count());
        Assert.InRange((long)result["remoteEvaluations"]!, 3, (long)result["evaluations"]!);
        Assert.Equal(2, survivor.Log.Split("Received the problem").Length);
    }

    [Fact]
    public void Search_OnAStreamWithAWorker_EndsAsOnOneMachine()
    {
        string data = folder.Write("rows.csv", Sequences.Csv(Sequences.Rows("narma-10", 600, seed: 1)));
        string[] flags = ["--data", data, "--stream", "--lags", "1", "--max-parameters", "300", "--population", "12"];
        cluster.ShareWork(folder["shared"], flags);
        JObject result = Json(cluster.Ending(folder["shared"]));
        string alone = Evolve(folder, "alone", ["--generations", $"{result["generations"]}", .. flags]);

        Assert.Equal(Killer.Fingerprint(alone), Killer.Fingerprint(folder["shared"]));
        Assert.True(Model.Load(alone).Ensemble.HasMemory);
        Assert.InRange((long)result["remoteEvaluations"]!, 3, long.MaxValue);
    }

    [Fact]
    public void Search_OnAControlTaskWithAWorker_EndsAsOnOneMachine()
    {
        string[] flags = ["--task", "pendulum", "--steps", "30000", "--population", "8", "--max-parameters", "20"];
        cluster.ShareWork(folder["shared"], flags);

        JObject shared = Json([.. cluster.Ending(folder["shared"]), "--final-rounds", "0"]);
        JObject alone = Json([
            "evolve",
            "--out",
            folder["alone"],
            .. flags,
            "--generations",
            $"{shared["generations"]}",
            "--final-rounds",
            "0",
        ]);

        Assert.Equal(Killer.Fingerprint(folder["alone"]), Killer.Fingerprint(folder["shared"]));
        Assert.Equal((long)alone["episodes"]!, (long)shared["episodes"]!);
        Assert.InRange((long)shared["remoteEvaluations"]!, 1, long.MaxValue);
    }

    [Fact]
    public async Task Worker_OtherKeyOrArithmetic_IsRefusedAndSeesNoData()
    {
        using Background lead = cluster.Lead("evolve", "--task", "xor", "--time", "1h", "--out", folder["run"]);
        lead.WaitFor("generation 0");
        Run("cluster-key", folder["other.key"]).Succeeded();
        Outcome stranger = Tool.Run("worker", "--join", cluster.Address, "--key", folder["other.key"]);
        Assert.Equal(2, stranger.Code);
        Assert.Contains("has another key", stranger.Log, StringComparison.Ordinal);

        List<string> said = [];
        var dated = new Worker(Addresses.Parse(cluster.Address), ClusterKey.Load(cluster.Key), said.Add)
        {
            Name = "old",
            Build = "arithmetic 0",
            LoadTask = (_, _) => throw new InvalidOperationException(),
        };
        Assert.Contains(
            "Install the same release",
            (await Assert.ThrowsAsync<InputException>(() => dated.Run(CancellationToken.None))).Message,
            StringComparison.Ordinal
        );
        Assert.DoesNotContain("Received", stranger.Log + string.Concat(said), StringComparison.Ordinal);
        Assert.Null(Json("inspect", folder["run"])["remoteEvaluations"]);
    }

    [Fact]
    public async Task Lead_ClientThatTrustsAnyoneButHasAnotherKey_IsRefused()
    {
        using Background lead = cluster.Lead("evolve", "--task", "xor", "--time", "1h", "--out", folder["run"]);
        lead.WaitFor("Workers can join");
        Run("cluster-key", folder["other.key"]).Succeeded();
        var other = new Orleans.Connections.Security.TlsOptions();
        ClusterKey.Load(folder["other.key"]).Configure(other, () => { });
        using var socket = new System.Net.Sockets.TcpClient();
        await socket.ConnectAsync(Addresses.Parse(cluster.Address));
        using var tls = new System.Net.Security.SslStream(
            socket.GetStream(),
            false,
            (_, shown, _, _) => shown is not null,
            (_, _, _, _, _) => other.LocalCertificate!
        );
        int received = 0;
        await Record.ExceptionAsync(async () =>
        {
            await tls.AuthenticateAsClientAsync(Addresses.ClusterName);
            received = await tls.ReadAsync(new byte[1]);
        });
        lead.WaitFor("Refused a node that has another key");
        Assert.Equal(0, received);
    }

    [Fact]
    public void Round_FasterWorker_GetsALargerBatch()
    {
        TrainingJob[] jobs =
        [
            .. Enumerable.Repeat(new TrainingJob(Studies.PaperNetworks.TwoExperts(), new TrainingPlan(1, 100)), 100),
        ];
        using Round first = new(jobs),
            second = new(jobs);
        Assert.Equal(
            (40, 5),
            (first.TakeRemote(0.801, double.MaxValue).Length, second.TakeRemote(0.101, double.MaxValue).Length)
        );
    }

    public void Dispose()
    {
        cluster.Dispose();
        folder.Dispose();
    }
}
