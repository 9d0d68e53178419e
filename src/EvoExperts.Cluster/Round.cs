using EvoExperts.Evolution;
using EvoExperts.Tasks;

namespace EvoExperts.Cluster;

/// <summary>
/// Trainings that can run side by side. Once all are handed out, an idle thread of the lead repeats an unfinished one and the first
/// score counts. So a dead, frozen or slow worker costs time and nothing else, and nobody has to decide which of the
/// three it is.
/// </summary>
internal sealed class Round(IReadOnlyList<TrainingJob> jobs) : IDisposable
{
    private const int NoJob = -1;

    private readonly Lock changing = new();
    private readonly Queue<int> waiting = new(Enumerable.Range(0, jobs.Count));
    private readonly Fit?[] fits = new Fit?[jobs.Count];
    private readonly List<int> handedOut = [];
    private readonly Dictionary<int, CancellationTokenSource> local = [];

    /// <summary>
    /// Random, so that a score meant for a lead that has since been killed cannot pass for one of this round.
    /// </summary>
    public long Id { get; } = Random.Shared.NextInt64();

    public IReadOnlyList<TrainingJob> Jobs => jobs;

    /// <summary>For each score that came from a worker, its name and the work.</summary>
    public List<(string Worker, long Work)> Remote { get; } = [];

    public Fit[] Fits => [.. fits.Select(fit => fit!)];

    /// <summary>
    /// The next job for one of the lead's threads; the token ends it when another's score comes first.
    /// </summary>
    public (int Job, CancellationToken Stop)? TakeLocal()
    {
        lock (changing)
        {
            if (!waiting.TryDequeue(out int job))
                job = handedOut.LastOrDefault(IsWorthRepeating, NoJob);
            if (job == NoJob)
                return null;

            var stop = CancellationTokenSource.CreateLinkedTokenSource(jobs[job].Plan.Stop);
            local[job] = stop;
            return (job, stop.Token);
        }
    }

    /// <summary>
    /// Half of a thread's fair share of what is left, so that batches shrink towards the end; one job at least.
    /// </summary>
    public int[] TakeRemote(double shareOfSpeed, double mostWork)
    {
        lock (changing)
        {
            double fairShare = waiting.Sum(Cost) * shareOfSpeed;
            double workLeft = Math.Min(mostWork, fairShare / 2);

            List<int> batch = [];
            while (waiting.TryPeek(out int job))
            {
                workLeft -= Cost(job);
                bool fits = workLeft >= 0;
                if (!fits && batch.Count > 0)
                    break;
                batch.Add(waiting.Dequeue());
            }

            handedOut.AddRange(batch);
            return [.. batch];
        }
    }

    public void Finish(int job, Fit fit, string? worker)
    {
        lock (changing)
        {
            bool isOpen = job >= 0 && job < fits.Length && fits[job] is null;
            if (!isOpen)
                return;

            // An exception on a worker may be that machine's own, so the lead finds out for itself.
            bool threwOnWorker = worker is not null && fit is { Failure: not null, Work: 0 };
            if (threwOnWorker)
                return;

            fits[job] = fit;
            if (worker is null)
                return;

            Remote.Add((worker, fit.Work));
            local.GetValueOrDefault(job)?.Cancel();
        }
    }

    public void Dispose()
    {
        lock (changing)
        {
            foreach (CancellationTokenSource source in local.Values)
                source.Dispose();
            local.Clear();
        }
    }

    private bool IsWorthRepeating(int job) => fits[job] is null && !local.ContainsKey(job);

    private long Cost(int job) => jobs[job].Work;
}
