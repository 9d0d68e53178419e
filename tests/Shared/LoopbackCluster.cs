using System.Net;
using System.Net.Sockets;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Testing;

/// <summary>A key, a free port and the workers started for them.</summary>
internal sealed class LoopbackCluster : IDisposable
{
    private const int TurnsOfSharing = 3;

    private readonly List<Background> workers = [];

    public LoopbackCluster(Scratch folder)
    {
        Tool.Run("cluster-key", Key = folder["cluster.key"]).Succeeded();
        using var free = new TcpListener(IPAddress.Loopback, 0);
        free.Start();
        Address = free.LocalEndpoint.ToString()!;
    }

    public string Key { get; }

    public string Address { get; }

    public string[] Flags => ["--listen", Address, "--key", Key];

    public Background Lead(params string[] arguments) => new([.. arguments, .. Flags, "--threads", "1"]);

    public Background Worker(string name)
    {
        workers.Add(new Background("worker", "--join", Address, "--key", Key, "--threads", "1", "--name", name));
        workers[^1].WaitFor("Waiting");
        return workers[^1];
    }

    /// <summary>One worker is killed, one is frozen, one joins late, and the lead is killed and resumed; each once the step before has shown in the run.</summary>
    public void SurviveTrouble(string folder, string[] flags, out Background late)
    {
        (Background doomed, Background frozen) = (Worker("doomed"), Worker("frozen"));
        using (Background first = Lead(["evolve", "--generations", "1000000", "--out", folder, .. flags]))
        {
            first.WaitFor("generation 0");
            AwaitWork(folder, "doomed", first);
            AwaitWork(folder, "frozen", first);
            doomed.Kill();
            if (!OperatingSystem.IsWindows())
                frozen.Signal("STOP");
            late = Worker("late");
            AwaitWork(folder, "late", first);
        }

        using (Background second = Lead("resume", folder))
            AwaitWork(folder, "late", second);
    }

    /// <summary>Starts a search, and kills it once a worker has had a part in it.</summary>
    public void ShareWork(string folder, string[] flags)
    {
        Worker("helper");
        using Background lead = Lead(["evolve", "--generations", "1000000", "--out", folder, .. flags]);
        lead.WaitFor("generation 0");
        for (int turn = 0; turn < TurnsOfSharing; turn++)
            AwaitWork(folder, "helper", lead);
    }

    /// <summary>The command that ends such a search after one more generation.</summary>
    public string[] Ending(string folder)
    {
        using Run run = Run.Open(folder);
        return ["resume", folder, "--generations", $"{run.Generation(null).Number + 1}", .. Flags];
    }

    public void Dispose() => workers.ForEach(worker => worker.Dispose());

    private static void AwaitWork(string folder, string worker, Background lead)
    {
        long Done()
        {
            using Run run = Run.Open(folder);
            return run.Store.Workers().Find(known => known.Name == worker).Evaluations;
        }

        long before = Done();
        Background.WaitUntil(() => Done() > before, () => $"{worker} did no work: {lead.Log}");
    }
}
