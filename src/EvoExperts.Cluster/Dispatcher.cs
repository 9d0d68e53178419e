using System.Collections.Concurrent;
using System.Diagnostics;
using EvoExperts.Evolution;
using EvoExperts.Runs;
using EvoExperts.Tasks;

namespace EvoExperts.Cluster;

/// <summary>Shares trainings between the lead's own threads and whichever workers ask.</summary>
internal sealed class Dispatcher(Action<string> notify) : ISharedEvaluator
{
    // Small enough to pass a link of a few kilobytes a second within the time that a fetch is given.
    private const int FetchBytes = 1 << 18;
    private const double LongestBatchSeconds = 2;

    // A thread that has been silent for this long no longer counts when the work is shared out.
    private const int SilenceMilliseconds = 30_000;

    // The final rounds are planned to end with the time, so a thread below this share of the lead's speed sits them out.
    private const double LeastSpeedForFinalists = 0.6;

    // What stands for a worker's name when the thread is the lead's own.
    private const string LeadName = "";

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<(string Worker, int Thread), (double Speed, long Seen)> speeds = [];
    private readonly ConcurrentDictionary<string, bool> said = [];
    private readonly List<(string Worker, long Work)> remote = [];
    private volatile TaskCompletionSource nextRound = NewSignal();
    private volatile Round? round;
    private volatile Offer? offer;

    // Null while any thread may work.
    private volatile HashSet<(string Worker, int Thread)>? enlisted;

    /// <summary>The threads that have not fallen silent.</summary>
    private Dictionary<(string Worker, int Thread), double> Heard =>
        speeds
            .Where(thread => Environment.TickCount64 - thread.Value.Seen < SilenceMilliseconds)
            .ToDictionary(thread => thread.Key, thread => thread.Value.Speed);

    public int EnlistFastThreads()
    {
        IEnumerable<double> own = speeds
            .Where(thread => thread.Key.Worker == LeadName)
            .Select(thread => thread.Value.Speed);
        double least = LeastSpeedForFinalists * own.DefaultIfEmpty().Average();
        var fast = Heard.Where(thread => thread.Key.Worker != LeadName && thread.Value >= least);
        enlisted = [.. fast.Select(thread => thread.Key)];
        return enlisted.Count;
    }

    public Shares TakeShares()
    {
        var shares = new Shares(remote.CountBy(done => done.Worker).ToDictionary(), remote.Sum(done => done.Work));
        remote.Clear();
        return shares;
    }

    public void Serve(Run run, int threads)
    {
        ProblemPackage package = ProblemPackage.Of(run);
        var evaluator = new LocalEvaluator(run.Problem, threads);

        // The threads of a search of lines share the slots of one training.
        offer = new Offer(package, evaluator, run.Options.GrowsLines ? 1 : threads);
        enlisted = null;
    }

    public void NotifyOnce(string notice)
    {
        if (said.TryAdd(notice, true))
            notify(notice);
    }

    public Fit[] Evaluate(IReadOnlyList<TrainingJob> jobs)
    {
        Offer served = offer ?? throw new InvalidOperationException("No run is being served.");
        using Round current = Open(jobs);
        try
        {
            Cores.Map(served.Threads, served.Threads, thread => WorkLocally(current, served.Evaluator, thread));
        }
        finally
        {
            round = null;
        }

        remote.AddRange(current.Remote);
        return current.Fits;
    }

    /// <summary>Offers the trainings to the workers, and wakes those that wait.</summary>
    public Round Open(IReadOnlyList<TrainingJob> jobs)
    {
        var opened = new Round(jobs);
        TaskCompletionSource waiting = nextRound;

        round = opened;
        nextRound = NewSignal();
        waiting.SetResult();
        return opened;
    }

    public async Task<Assignment> Exchange(Delivery delivery)
    {
        if (delivery.Build != Delivery.ThisBuild)
            return Refuse(delivery);

        NotifyOnce($"The worker {Words.Quote(delivery.Worker)} has joined.");
        RecordSpeed(delivery.Worker, delivery.Thread, delivery.Speed);
        AcceptResults(delivery);

        // Taken before looking for jobs, so that a round which opens in between still ends the wait.
        Task next = nextRound.Task;
        if (Assign(delivery) is { } assignment)
            return assignment;

        await next.WaitAsync(LongestWait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return Assign(delivery) ?? NoJobs(delivery.Problem);
    }

    public byte[] Fetch(string build, string hash, long offset)
    {
        ProblemPackage? package = offer?.Package;
        if (package is null || build != Delivery.ThisBuild || hash != package.Hash)
            return [];

        return package.Read(offset, FetchBytes);
    }

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private static Assignment NoJobs(string problem) => new(Refusal: null, problem, Round: 0, Orders: []);

    private Assignment Refuse(Delivery delivery)
    {
        NotifyOnce($"Refused the worker {Words.Quote(delivery.Worker)}, which runs {Words.Quote(delivery.Build)}.");

        string refusal =
            $"the search runs {Delivery.ThisBuild}, and this worker {delivery.Build}. "
            + "Install the same release on both.";
        return NoJobs(problem: "") with { Refusal = refusal };
    }

    private void RecordSpeed(string worker, int thread, double speed) =>
        speeds[(worker, thread)] = (speed, Environment.TickCount64);

    private void AcceptResults(Delivery delivery)
    {
        if (round is not { } open || open.Id != delivery.Round)
            return;

        foreach (Result result in delivery.Results)
            open.Finish(result.Job, result.ToFit(), delivery.Worker);
    }

    /// <summary>A batch of jobs, or the problem that the worker must fetch first; null if there is neither.</summary>
    private Assignment? Assign(Delivery delivery)
    {
        if (offer?.Package.Hash is { } hash && hash != delivery.Problem)
            return NoJobs(hash);

        double shareOfSpeed = delivery.Speed / Math.Max(1, Heard.Values.Sum());
        double mostWork = delivery.Speed * LongestBatchSeconds;
        if (round is not { } open || enlisted?.Contains((delivery.Worker, delivery.Thread)) == false)
            return null;

        int[] jobs = open.TakeRemote(shareOfSpeed, mostWork);
        if (jobs.Length == 0)
            return null;

        Order[] orders = Array.ConvertAll(jobs, job => Order.Of(job, open.Jobs[job]));
        return new Assignment(Refusal: null, delivery.Problem, open.Id, orders);
    }

    private bool WorkLocally(Round current, LocalEvaluator evaluator, int thread)
    {
        while (current.TakeLocal() is (int number, CancellationToken stop))
        {
            TrainingJob job = current.Jobs[number];
            try
            {
                long start = Stopwatch.GetTimestamp();
                Fit fit = evaluator.Evaluate(job.Genome, job.Plan with { Stop = stop });
                double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

                double speedBefore = speeds.GetValueOrDefault((LeadName, thread)).Speed;
                if (fit.Work > 0)
                    RecordSpeed(LeadName, thread, Speeds.Smoothed(speedBefore, fit.Work / seconds));
                current.Finish(number, fit, worker: null);
            }
            catch (Exception) when (stop.IsCancellationRequested && !job.Plan.Stop.IsCancellationRequested)
            {
                // A worker was first.
            }
        }

        return true;
    }

    private sealed record Offer(ProblemPackage Package, LocalEvaluator Evaluator, int Threads);
}
