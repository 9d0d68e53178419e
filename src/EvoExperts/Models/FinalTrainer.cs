using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>A training to be done.</summary>
internal readonly record struct Job(Genome Genome, long Steps)
{
    public long Work => Steps * LaneNetwork.WorkPerStep(Genome);
}

/// <summary>A finalist, trained for some number of steps.</summary>
internal sealed record Entry(Genome Genome, long Steps, Fit Fit)
{
    public Job Job => new(Genome, Steps);
}

/// <summary>Trains finalists, each time with a seed that nothing has had before.</summary>
/// <param name="problem">What is learned.</param>
/// <param name="search">The plan by which the search trained its candidates.</param>
/// <param name="threads">How many finalists train at once.</param>
/// <param name="stop">Abandons the trainings that are under way.</param>
internal sealed class FinalTrainer(Problem problem, TrainingPlan search, int threads, CancellationToken stop)
{
    private const int SureAttempts = 9;
    private const double RateCutAfterFailure = 3;
    private int trainings;

    /// <summary>Does those of the jobs, taken in order, that fit into the work. Failed ones are left out.</summary>
    public List<Entry> Train(IEnumerable<Job> wanted, long work, Stage stage)
    {
        // The largest go first, so that no core is left waiting for a late giant.
        Job[] jobs = [.. Affordable(wanted, work).OrderByDescending(job => job.Work)];
        int first = trainings;
        trainings += jobs.Length;
        Entry?[] entries = Cores.Map(jobs.Length, threads, at => TryTrain(jobs[at], stage, first + at, stop));
        return [.. entries.OfType<Entry>()];
    }

    /// <summary>Cannot be stopped, and lowers the rate until the training succeeds.</summary>
    public Entry TrainSurely(Job job)
    {
        for (int attempt = 0; attempt < SureAttempts; attempt++)
        {
            Entry? entry = TryTrain(job, Stage.Final, trainings, CancellationToken.None);
            trainings++;
            if (entry is not null)
                return entry;

            LearningGenes genes = job.Genome.Learning;
            job = job with { Genome = job.Genome.With(genes with { Rate = genes.Rate / RateCutAfterFailure }) };
        }

        throw new SearchFailedException(
            "the champion fails when it is trained again, even on other seeds and at a far lower rate."
        );
    }

    private static IEnumerable<Job> Affordable(IEnumerable<Job> jobs, long work)
    {
        foreach (Job job in jobs)
        {
            if (job.Work > work || job.Steps > Limits.Steps)
                continue;

            work -= job.Work;
            yield return job;
        }
    }

    private Entry? TryTrain(Job job, Stage stage, int number, CancellationToken cancellation)
    {
        long seed = SeededRandom.Derive(search.Seed, Purpose.FinalModel, number);
        var plan = new TrainingPlan(seed, job.Steps, stage)
        {
            // Inherited weights have seen all but their own folds, so those must stay the same.
            SearchSeed = job.Genome.TrialWeights is null ? seed : search.SearchSeed,
            VectorBits = search.VectorBits,
            Stop = cancellation,
        };
        return problem.TryTrain(job.Genome, plan) is { } fit ? new Entry(job.Genome, job.Steps, fit) : null;
    }
}
