using System.Diagnostics;
using System.Net;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace EvoExperts.Cluster;

/// <summary>Asks a lead for work until it is stopped or refused. When the lead is away, it waits for it.</summary>
internal sealed class Worker(IPEndPoint lead, ClusterKey key, Action<string> notify)
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);
    private readonly Lock fetching = new();
    private volatile Held held = new("", null, null);
    private volatile bool metStranger;

    public required string Name { get; init; }

    public required Func<string, ITask> LoadTask { get; init; }

    public int Threads { get; init; } = 1;

    public int VectorBits { get; init; }

    public string Build { get; init; } = Delivery.ThisBuild;

    public async Task Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            notify($"Waiting for a search at {lead}.");
            try
            {
                await Serve(stop);
            }
            catch (Exception error) when (error is not InputException)
            {
                // Orleans reports a lead that has gone in many ways, and all have one remedy.
                if (metStranger)
                    throw new InputException($"the search at {lead} has another key, so each refuses the other. Copy its key file to this machine.", error);
                await Task.Delay(RetryDelay, CancellationToken.None);
            }
        }
    }

    private async Task Serve(CancellationToken stop)
    {
        using IHost host = Hosts.Builder().UseOrleansClient(client => client
            .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = Addresses.ClusterName)
            .Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromSeconds(6))
            .UseStaticClustering(lead)
            .UseTls(tls => key.Configure(tls, () => metStranger = true))
            .UseConnectionRetryFilter(async (_, token) =>
            {
                await Task.Delay(RetryDelay, token);
                return !metStranger;
            })).Build();
        await host.StartAsync(stop);
        notify($"Joined the search at {lead} as {Name}, with {Words.Count(Threads, "thread")}.");
        ILeadGrain grain = host.Services.GetRequiredService<IClusterClient>().GetGrain<ILeadGrain>(0);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task[] threads = [.. Enumerable.Range(0, Threads).Select(thread => Task.Factory.StartNew(() => Work(grain, thread, ending.Token), ending.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        Task first = await Task.WhenAny(threads);
        await ending.CancelAsync();
        await Task.WhenAll(threads).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    private void Work(ILeadGrain grain, int thread, CancellationToken stop)
    {
        var delivery = new Delivery(Build, Name, thread, "", 0, 0, []);
        while (true)
        {
            Held mine = held;
            Assignment assignment = grain.Exchange(delivery with { Problem = mine.Hash }).WaitAsync(stop).GetAwaiter().GetResult();
            if (assignment.Refusal is { } refusal)
                throw new InputException($"refused: {Words.Printable(refusal)}");
            if (assignment.Problem != mine.Hash)
                Fetch(grain, assignment.Problem, stop);
            long start = Stopwatch.GetTimestamp();
            Result[] results = [.. assignment.Jobs.Zip(assignment.Genomes, (job, genome) =>
            {
                Score score = mine.Evaluator!.Evaluate(GenomeCodec.Decode(genome), mine.Plan! with { DropAbove = assignment.DropAbove, VectorBits = VectorBits, Stop = stop });
                return new Result(job, score.Error, score.EarlyError, score.Work, score.Failure, score.Heritage);
            })];
            double speed = results.Length == 0 ? delivery.Speed : results.Sum(result => result.Work) / Stopwatch.GetElapsedTime(start).TotalSeconds;
            delivery = delivery with { Round = assignment.Round, Results = results, Speed = speed };
        }
    }

    private void Fetch(ILeadGrain grain, string hash, CancellationToken stop)
    {
        lock (fetching)
        {
            if (held.Hash == hash)
                return;
            using var bytes = new MemoryStream();
            while (grain.Fetch(Build, hash, (int)bytes.Length).WaitAsync(stop).GetAwaiter().GetResult() is { Length: > 0 } part)
                bytes.Write(part);
            var package = new ProblemPackage(bytes.ToArray());
            (LocalEvaluator evaluator, TrainingPlan plan) = package.Hash == hash ? package.Open(LoadTask) : throw new IOException("The search changed while its data was sent.");
            held = new Held(hash, evaluator, plan);
            notify($"Received the problem: {Words.Count(bytes.Length, "byte")}.");
        }
    }

    private sealed record Held(string Hash, LocalEvaluator? Evaluator, TrainingPlan? Plan);
}
