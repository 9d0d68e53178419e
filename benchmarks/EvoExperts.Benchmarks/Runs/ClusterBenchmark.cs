using EvoExperts.Evolution;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using EvoExperts.Testing;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>A lead and its workers as separate processes on loopback.</summary>
internal static class ClusterBenchmark
{
    public static void Speed(string[] arguments)
    {
        using var folder = new Scratch();
        string[] flags = ["--data", GenerationBenchmark.TableOrSynthetic(arguments, folder), "--threads", "1"];
        double alone = GenerationBenchmark.Time(folder["0"], flags).Seconds;
        Measure.Header(
            "workers",
            "seconds",
            "times the lead alone",
            "remote evaluations",
            "same history, champion and model",
            "loopback bytes for each"
        );
        Measure.Row(0, alone, 1, 0, "", "");
        foreach (int workers in new[] { 1, 3 })
        {
            using var keys = new Scratch();
            using var cluster = new LoopbackCluster(keys);
            for (int worker = 1; worker <= workers; worker++)
                cluster.Worker($"worker-{worker}");
            double before = LoopbackBytes();
            (double seconds, JObject result) = GenerationBenchmark.Time(
                folder[$"{workers}"],
                [.. flags, .. cluster.Flags]
            );
            long remote = (long)result["remoteEvaluations"]!;
            Measure.Row(
                workers,
                seconds,
                alone / seconds,
                $"{remote} of {result["evaluations"]}",
                Killer.Fingerprint(folder["0"]) == Killer.Fingerprint(folder[$"{workers}"]),
                (LoopbackBytes() - before) / remote
            );
        }

        LeadCost(folder["0"]);
    }

    /// <summary>The lead's processor time for a remote evaluation: breeding and selecting, and then sending and receiving.</summary>
    private static void LeadCost(string folder)
    {
        using Run run = Run.Open(folder);
        Population population = run.Store.LoadPopulation()!;
        Genomes.Genome[] genomes = [.. population.Members.Select(member => member.Genome)];
        var evolver = new Evolver(run.Problem, run.Settings, new Hardware(Threads: 1, Cluster: new Unscored()));
        double breeding =
            Measure.MedianSeconds(() => PopulationCodec.Encode(evolver.Next(population, CancellationToken.None)))
            / genomes.Length;
        double training =
            Measure.Seconds(() => new LocalEvaluator(run.Problem, 1).Evaluate(genomes, evolver.Plan)) / genomes.Length;

        using var keys = new Scratch();
        using var cluster = new LoopbackCluster(keys);
        using var lead = new Cluster.Lead(
            Cluster.Addresses.Parse(cluster.Address),
            Cluster.ClusterKey.Load(cluster.Key),
            _ => { }
        );
        lead.Dispatcher.Serve(run, threads: 1);
        Background worker = cluster.Worker("only");
        worker.WaitFor("Received");
        double Exchange()
        {
            using Cluster.Round round = lead.Dispatcher.Open([
                .. genomes.Select(genome => new TrainingJob(genome, evolver.Plan)),
            ]);
            TimeSpan before = Environment.CpuUsage.TotalTime;
            while (round.Fits.Any(score => score is null))
                Thread.Sleep(200);
            return (Environment.CpuUsage.TotalTime - before).TotalSeconds / genomes.Length;
        }

        double sending = Measure.Median(Enumerable.Range(0, 5).Select(_ => Exchange()).ToArray());
        Measure.Header("for each evaluation", "ms");
        Measure.Row("training, on a worker", 1000 * training);
        Measure.Row("breeding, selecting and encoding, on the lead", 1000 * breeding);
        Measure.Row("sending and receiving, on the lead", 1000 * sending);
    }

    // Linux only; it counts all loopback traffic, so nothing else should be using it.
    private static double LoopbackBytes() =>
        !File.Exists("/proc/net/dev")
            ? double.NaN
            : long.Parse(
                File.ReadLines("/proc/net/dev")
                    .First(line => line.Trim().StartsWith("lo:", StringComparison.Ordinal))
                    .Split([' ', ':'], StringSplitOptions.RemoveEmptyEntries)[1],
                System.Globalization.CultureInfo.InvariantCulture
            );

    private sealed class Unscored : IEvaluator
    {
        public Fit[] Evaluate(IReadOnlyList<TrainingJob> jobs) =>
            [.. jobs.Select(_ => new Fit(1, 0) { EarlyError = 1 })];
    }
}
