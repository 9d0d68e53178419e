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
    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(6);

    private readonly Lock fetching = new();
    private volatile Held held = new(Hash: "", Evaluator: null);
    private volatile bool metStranger;

    public required string Name { get; init; }

    public required Func<string, SearchOptions, SearchOptions> LoadTask { get; init; }

    /// <summary>As the worker's own command line has named it.</summary>
    public CommandEnvironment? Environment { get; init; }

    public int Threads { get; init; } = 1;

    public int VectorBits { get; init; }

    public string Build { get; init; } = Delivery.ThisBuild;

    public async Task Run(CancellationToken stop)
    {
        using var download = new Download(notify);
        while (!stop.IsCancellationRequested)
        {
            notify($"Waiting for a search at {lead}.");
            try
            {
                await Serve(download, stop);
            }
            catch (Exception error) when (error is not InputException)
            {
                // Orleans reports a lead that has gone in many ways, and all have one remedy.
                if (metStranger)
                    throw KeysDiffer(error);
                if (error is TimeoutException or IOException)
                    notify(
                        error is IOException ? $"Starting again. {error.Message}" : "The search did not answer in time."
                    );
                await Task.Delay(RetryDelay, CancellationToken.None);
            }
        }
    }

    /// <summary>The work runs on dedicated threads, which may block on a call.</summary>
    private static T Wait<T>(Task<T> call, CancellationToken stop) => call.WaitAsync(stop).GetAwaiter().GetResult();

    private InputException KeysDiffer(Exception cause)
    {
        const string Remedy = "Copy its key file to this machine.";
        return new InputException($"the search at {lead} has another key, so each refuses the other. {Remedy}", cause);
    }

    private async Task Serve(Download download, CancellationToken stop)
    {
        using IHost host = Hosts.Builder().UseOrleansClient(ConfigureClient).Build();
        await host.StartAsync(stop);
        notify($"Joined the search at {lead} as {Name}, with {Words.Count(Threads, "thread")}.");

        IClusterClient client = host.Services.GetRequiredService<IClusterClient>();
        ILeadGrain grain = client.GetGrain<ILeadGrain>(0);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);

        // An environment's processes share one training, so that it ends as soon as the lead's.
        Task[] threads =
        [
            .. Enumerable
                .Range(0, Environment is null ? Threads : 1)
                .Select(thread => StartThread(() => Work(grain, download, thread, ending.Token), ending.Token)),
        ];

        // A thread only ends by throwing. The first to do so stops the rest, and its exception is the one that counts.
        Task first = await Task.WhenAny(threads);
        await ending.CancelAsync();
        await Task.WhenAll(threads).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    private void ConfigureClient(IClientBuilder client)
    {
        client.Configure<ClusterOptions>(Hosts.NameCluster);
        client.Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = ResponseTimeout);
        client.UseStaticClustering(lead);
        client.UseTls(tls => key.Configure(tls, NoteStranger));
        client.UseConnectionRetryFilter((_, token) => ShouldRetry(token));
    }

    private void NoteStranger() => metStranger = true;

    private async Task<bool> ShouldRetry(CancellationToken token)
    {
        await Task.Delay(RetryDelay, token);
        return !metStranger;
    }

    private static Task StartThread(Action work, CancellationToken stop) =>
        Task.Factory.StartNew(work, stop, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Work(ILeadGrain grain, Download download, int thread, CancellationToken stop)
    {
        var delivery = new Delivery(Build, Name, thread, Problem: "", Speed: 0, Round: 0, Results: []);
        while (true)
        {
            Held mine = held;
            Assignment assignment = Wait(grain.Exchange(delivery with { Problem = mine.Hash }), stop);
            if (assignment.Refusal is { } refusal)
                throw new InputException($"refused: {Words.Printable(refusal)}");
            if (assignment.Problem != mine.Hash)
                Fetch(grain, download, assignment.Problem, stop);

            long start = Stopwatch.GetTimestamp();
            Result[] results = Evaluate(assignment, mine, stop);
            long work = results.Sum(result => result.Work);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

            double speed = work == 0 ? delivery.Speed : Speeds.Smoothed(delivery.Speed, work / seconds);
            delivery = delivery with { Round = assignment.Round, Results = results, Speed = speed };
        }
    }

    private Result[] Evaluate(Assignment assignment, Held problem, CancellationToken stop)
    {
        return Array.ConvertAll(assignment.Orders, Fulfil);

        // The lead hands out jobs only for the problem that is held, so its evaluator is there.
        Result Fulfil(Order order)
        {
            TrainingPlan plan = order.ToPlan() with { VectorBits = VectorBits, Stop = stop };
            return Result.Of(order.Job, problem.Evaluator!.Evaluate(GenomeCodec.Decode(order.Genome), plan));
        }
    }

    private void Fetch(ILeadGrain grain, Download download, string hash, CancellationToken stop)
    {
        lock (fetching)
        {
            if (held.Hash == hash)
                return;

            using FileStream fetched = download.Complete(hash, offset => Wait(grain.Fetch(Build, hash, offset), stop));
            long length = fetched.Length;
            held = new Held(hash, ProblemPackage.Open(fetched, hash, LoadTask, Environment));
            notify($"Received the problem: {Words.Count(length, "byte")}.");
        }
    }

    private sealed record Held(string Hash, LocalEvaluator? Evaluator);
}
