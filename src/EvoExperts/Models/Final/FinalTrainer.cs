using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>A training to be done.</summary>
internal readonly record struct Job(Genome Genome, long Steps, int Trials)
{
    /// <summary>The error of the shorter training that it is meant to improve on.</summary>
    public double ErrorBefore { get; init; } = double.PositiveInfinity;

    /// <summary>See <see cref="Problem.Dearness"/>.</summary>
    public double Dearness { get; init; } = 1;

    public long Work => (long)(Workload.Of(Genome, Steps, Trials) * Dearness);
}

/// <summary>A finalist, trained for some number of steps.</summary>
internal sealed record Entry(Job Job, Fit Fit)
{
    /// <summary>Of how many trainings its predictions are the mean.</summary>
    public int Trainings { get; init; } = 1;

    public Genome Genome => Job.Genome;
}

/// <summary>Trains finalists in rounds, each on folds and with seeds that nothing has had before.</summary>
/// <param name="problem">What is learned.</param>
/// <param name="search">The plan by which the search last trained its candidates.</param>
/// <param name="allowance">Says how many trainings each round gets.</param>
/// <param name="threads">How many finalists train at once.</param>
/// <param name="stop">Abandons the trainings that are under way.</param>
internal sealed class FinalTrainer(
    Problem problem,
    TrainingPlan search,
    IAllowance allowance,
    int threads,
    CancellationToken stop
)
{
    private const int SureAttempts = 9;
    private const double RateCutAfterFailure = 3;

    // Sure trainings stand outside the rounds.
    private const int NoRound = -1;

    /// <summary>For each round so far, what was done of its jobs.</summary>
    public List<Grant> Rounds { get; } = [];

    /// <summary>Who trains the rounds.</summary>
    public IEvaluator Evaluator { get; init; } = new LocalEvaluator(problem, threads);

    public int Failures { get; private set; }

    /// <summary>The factor by which a sure training had to lower the rate.</summary>
    public double RateCut { get; private set; } = 1;

    public long Work { get; private set; }

    /// <summary>An entry for each of the first jobs, as many as were allowed and done; null where one failed.</summary>
    public Entry?[] Train(Wish wish, Stage stage, bool keepsWeights = true)
    {
        int round = Rounds.Count;
        Grant grant = stop.IsCancellationRequested ? new Grant(0) : allowance.Answer(wish);
        Job[] jobs = grant.Of(wish.Jobs);

        Lesson LessonFor(Job job, int at) =>
            new(job.Genome, PlanFor(job, stage, round, at) with { KeepsWeights = keepsWeights, Stop = stop });
        Entry? EntryFor(Score score, int at) => score.Fit is { } fit ? new Entry(jobs[at], fit) : null;

        Score[] scores = Evaluator.Evaluate([.. jobs.Select(LessonFor)], Schedule.Of(jobs, threads));

        // What follows a stopped job is given up too, so that one count says what was done.
        Entry?[] entries = [.. scores.TakeWhile(score => !score.WasStopped).Select(EntryFor)];
        Rounds.Add(grant with { Count = entries.Length });
        Failures += entries.Count(entry => entry is null);
        Work += jobs.Take(entries.Length).Sum(job => job.Work);
        return entries;
    }

    /// <summary>Cannot be stopped, and lowers the rate until the training succeeds.</summary>
    public Entry TrainSurely(Job job)
    {
        for (int attempt = 0; attempt < SureAttempts; attempt++)
        {
            if (problem.TryTrain(job.Genome, PlanFor(job, Stage.Final, NoRound, attempt)) is { } fit)
                return new Entry(job, fit);

            LearningGenes genes = job.Genome.Learning;
            job = job with { Genome = job.Genome.With(genes with { Rate = genes.Rate / RateCutAfterFailure }) };
            RateCut *= RateCutAfterFailure;
        }

        throw new SearchFailedException(
            "the champion fails when it is trained again, even on other seeds and at a far lower rate."
        );
    }

    private TrainingPlan PlanFor(Job job, Stage stage, int round, int number)
    {
        long SeedOf(int part) => SeededRandom.Derive(search.Seed, Purpose.FinalModel, round, part);
        return new TrainingPlan(SeedOf(number + 1), job.Steps, stage)
        {
            // Inherited weights have seen all but their own folds, so those must stay the same.
            SearchSeed = job.Genome.TrialWeights is null ? SeedOf(0) : search.SearchSeed,
            VectorBits = search.VectorBits,
        };
    }
}
