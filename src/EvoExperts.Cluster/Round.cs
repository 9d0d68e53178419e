using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Cluster;

/// <summary>
/// One generation's jobs. Once all are handed out, an idle thread of the lead repeats an unfinished one and the first score counts.
/// So a dead, frozen or slow worker costs time and nothing else, and nobody has to decide which of the three it is.
/// </summary>
internal sealed class Round(IReadOnlyList<Genome> genomes, TrainingPlan plan) : IDisposable
{
    private readonly Lock changing = new();
    private readonly Queue<int> waiting = new(LocalEvaluator.LargestFirst(genomes));
    private readonly Score?[] scores = new Score?[genomes.Count];
    private readonly List<int> handedOut = [];
    private readonly Dictionary<int, CancellationTokenSource> local = [];

    /// <summary>Random, so that a score meant for a lead that has since been killed cannot pass for one of this round.</summary>
    public long Id { get; } = Random.Shared.NextInt64();

    public IReadOnlyList<Genome> Genomes => genomes;

    public TrainingPlan Plan => plan;

    public Dictionary<string, int> Shares { get; } = [];

    public Score[] Scores => [.. scores.Select(score => score!)];

    /// <summary>The next job for one of the lead's threads; the token ends it when another's score comes first.</summary>
    public (int Job, CancellationToken Stop)? TakeLocal()
    {
        lock (changing)
        {
            int job = waiting.TryDequeue(out int next) ? next : handedOut.LastOrDefault(open => scores[open] is null && !local.ContainsKey(open), -1);
            return job < 0 ? null : (job, (local[job] = CancellationTokenSource.CreateLinkedTokenSource(plan.Stop)).Token);
        }
    }

    /// <summary>Half of a thread's fair share of what is left, so that batches shrink towards the end; one job at least.</summary>
    public int[] TakeRemote(double shareOfSpeed, double mostWork)
    {
        lock (changing)
        {
            double work = Math.Min(mostWork, waiting.Sum(Cost) * shareOfSpeed / 2);
            List<int> batch = [];
            while (waiting.TryPeek(out int job) && ((work -= Cost(job)) >= 0 || batch.Count == 0))
                batch.Add(waiting.Dequeue());
            handedOut.AddRange(batch);
            return [.. batch];
        }
    }

    public void Finish(int job, Score score, string? worker)
    {
        lock (changing)
        {
            // An exception on a worker may be that machine's own, so the lead finds out for itself.
            if ((uint)job >= scores.Length || scores[job] is not null || (worker is not null && score is { Failure: not null, Work: 0 }))
                return;
            scores[job] = score;
            if (worker is null)
                return;
            Shares[worker] = Shares.GetValueOrDefault(worker) + 1;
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

    private long Cost(int job) => plan.Steps * LaneNetwork.WorkPerStep(genomes[job]);
}
