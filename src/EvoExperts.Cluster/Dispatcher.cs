using System.Collections.Concurrent;
using System.Diagnostics;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Runs;
using EvoExperts.Tasks;

namespace EvoExperts.Cluster;

/// <summary>Shares each generation between the lead's own threads and whichever workers ask.</summary>
internal sealed class Dispatcher(Action<string> notify) : ISharedEvaluator
{
    private const int FetchBytes = 1 << 20;
    private const double LongestBatchSeconds = 2;
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);
    private readonly ConcurrentDictionary<(string Worker, int Thread), (double Speed, long Seen)> speeds = [];
    private readonly ConcurrentDictionary<string, bool> said = [];
    private volatile TaskCompletionSource nextRound = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile Round? round;
    private volatile Offer? offer;

    public IReadOnlyDictionary<string, int> LastShares { get; private set; } = new Dictionary<string, int>();

    public void Serve(Run run, int threads) => offer = new Offer(ProblemPackage.Of(run), new LocalEvaluator(run.Problem, threads), threads);

    public void NotifyOnce(string notice)
    {
        if (said.TryAdd(notice, true))
            notify(notice);
    }

    public Score[] Evaluate(IReadOnlyList<Genome> genomes, TrainingPlan plan)
    {
        Offer served = offer ?? throw new InvalidOperationException("No run is being served.");
        using Round current = Open(genomes, plan);
        try
        {
            Cores.Map(served.Threads, served.Threads, thread => WorkLocally(current, served.Evaluator, thread));
        }
        finally
        {
            round = null;
        }

        LastShares = current.Shares;
        return current.Scores;
    }

    /// <summary>Offers the genomes to the workers, and wakes those that wait.</summary>
    public Round Open(IReadOnlyList<Genome> genomes, TrainingPlan plan)
    {
        (Round opened, TaskCompletionSource waiting) = (new Round(genomes, plan), nextRound);
        (round, nextRound) = (opened, new(TaskCreationOptions.RunContinuationsAsynchronously));
        waiting.SetResult();
        return opened;
    }

    public async Task<Assignment> Exchange(Delivery delivery)
    {
        if (delivery.Build != Delivery.ThisBuild)
        {
            NotifyOnce($"Refused the worker {Words.Quote(delivery.Worker)}, which runs {Words.Quote(delivery.Build)}.");
            return new Assignment($"the search runs {Delivery.ThisBuild}, and this worker {delivery.Build}. Install the same release on both.", "", 0, 0, [], []);
        }

        NotifyOnce($"The worker {Words.Quote(delivery.Worker)} has joined.");
        speeds[(delivery.Worker, delivery.Thread)] = (delivery.Speed, Environment.TickCount64);
        if (round is { } open && open.Id == delivery.Round)
        {
            foreach (Result result in delivery.Results)
                open.Finish(result.Job, new Score(result.Error, result.EarlyError, result.Work, result.Failure, result.Heritage), delivery.Worker);
        }

        Task next = nextRound.Task;
        if (Assign(delivery) is { } assignment)
            return assignment;
        await next.WaitAsync(LongestWait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return Assign(delivery) ?? new Assignment(null, delivery.Problem, 0, 0, [], []);
    }

    public byte[] Fetch(string build, string hash, int offset) => offer?.Package is { } package && build == Delivery.ThisBuild && hash == package.Hash
        ? package.Bytes[offset..Math.Min(package.Bytes.Length, offset + FetchBytes)] : [];

    private Assignment? Assign(Delivery delivery)
    {
        if (offer?.Package.Hash is { } hash && hash != delivery.Problem)
            return new Assignment(null, hash, 0, 0, [], []);
        double all = speeds.Values.Where(thread => Environment.TickCount64 - thread.Seen < 30_000).Sum(thread => thread.Speed);
        return round is { } open && open.TakeRemote(delivery.Speed / Math.Max(1, all), delivery.Speed * LongestBatchSeconds) is { Length: > 0 } jobs
            ? new Assignment(null, delivery.Problem, open.Id, open.Plan.DropAbove, jobs, [.. jobs.Select(job => open.Genomes[job].Bytes)]) : null;
    }

    private bool WorkLocally(Round current, LocalEvaluator evaluator, int thread)
    {
        while (current.TakeLocal() is (int job, CancellationToken stop))
        {
            try
            {
                long start = Stopwatch.GetTimestamp();
                Score score = evaluator.Evaluate(current.Genomes[job], current.Plan with { Stop = stop });
                speeds[("", thread)] = (score.Work / Stopwatch.GetElapsedTime(start).TotalSeconds, Environment.TickCount64);
                current.Finish(job, score, worker: null);
            }
            catch (Exception) when (stop.IsCancellationRequested && !current.Plan.Stop.IsCancellationRequested)
            {
                // A worker was first.
            }
        }

        return true;
    }

    private sealed record Offer(ProblemPackage Package, LocalEvaluator Evaluator, int Threads);
}
