using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>A training to be done.</summary>
internal readonly record struct FinalistJob(Genome Genome, long Steps, int Trials)
{
    /// <summary>The error of the shorter training that it is meant to improve on.</summary>
    public double ErrorBefore { get; init; } = double.PositiveInfinity;

    /// <summary>See <see cref="Problem.StepCost"/>.</summary>
    public double StepCost { get; init; } = 1;

    public long Work => (long)(Workload.Of(Genome, Steps, Trials) * StepCost);
}

/// <summary>A finalist, trained for some number of steps.</summary>
internal sealed record TrainedFinalist(FinalistJob Job, Fit Fit)
{
    /// <summary>Of how many trainings its predictions are the mean.</summary>
    public int Trainings { get; init; } = 1;

    public Genome Genome => Job.Genome;
}

/// <summary>Trains finalists in rounds, each on folds and with seeds that nothing has had before.</summary>
/// <param name="problem">What is learned.</param>
/// <param name="search">The plan by which the search last trained its candidates.</param>
/// <param name="budget">Says how many trainings each round gets.</param>
/// <param name="hardware">Who trains the finalists, and how many at once.</param>
/// <param name="stop">Abandons the trainings that are under way.</param>
internal sealed class FinalTrainer(
    Problem problem,
    TrainingPlan search,
    ITrainingBudget budget,
    Hardware hardware,
    CancellationToken stop
)
{
    private const int SureAttempts = 9;
    private const double RateCutAfterFailure = 3;

    // Sure trainings stand outside the rounds.
    private const int NoRound = -1;

    private readonly List<string> failures = [];

    /// <summary>For each round so far, what was done of its jobs.</summary>
    public List<TrainingQuota> Rounds { get; } = [];

    /// <summary>Null unless a training failed.</summary>
    public string? FailureNotice =>
        failures.Count == 0
            ? null
            : $"{Words.Count(failures.Count, "training")} of finalists failed and had to be left out. The last: {failures[^1]}.";

    /// <summary>The factor by which a sure training had to lower the rate.</summary>
    public double RateCut { get; private set; } = 1;

    public long Work { get; private set; }

    /// <summary>An entry for each of the first jobs, as many as were allowed and done; null where one failed.</summary>
    public TrainedFinalist?[] Train(TrainingRequest request, Stage stage, bool keepsWeights = true)
    {
        int round = Rounds.Count;
        TrainingQuota quota = stop.IsCancellationRequested ? new TrainingQuota(0) : budget.Answer(request);
        FinalistJob[] jobs = quota.Of(request.Jobs);

        TrainingJob JobFor(FinalistJob job, int at) =>
            new(job.Genome, PlanFor(job, stage, round, at) with { KeepsWeights = keepsWeights, Stop = stop });
        TrainedFinalist? TrainedFor(Fit fit, int at) => fit.Failure is null ? new TrainedFinalist(jobs[at], fit) : null;

        int[] order = Schedule.Of(jobs, hardware.Threads);
        Fit[] fits = hardware.EvaluatorFor(problem).Evaluate([.. jobs.Select(JobFor)], order);

        // What follows a stopped job is given up too, so that one count says what was done.
        TrainedFinalist?[] finalists = [.. fits.TakeWhile(fit => !fit.WasStopped).Select(TrainedFor)];
        Rounds.Add(quota with { Count = finalists.Length });
        failures.AddRange(fits.Take(finalists.Length).Select(fit => fit.Failure).OfType<string>());
        Work += jobs.Take(finalists.Length).Sum(job => job.Work);
        return finalists;
    }

    /// <summary>Cannot be stopped, and lowers the rate until the training succeeds.</summary>
    public TrainedFinalist TrainSurely(FinalistJob job)
    {
        for (int attempt = 0; attempt < SureAttempts; attempt++)
        {
            if (problem.TryTrain(job.Genome, PlanFor(job, Stage.Final, NoRound, attempt)) is { } fit)
                return new TrainedFinalist(job, fit);

            LearningGenes genes = job.Genome.Learning;
            job = job with { Genome = job.Genome.With(genes with { Rate = genes.Rate / RateCutAfterFailure }) };
            RateCut *= RateCutAfterFailure;
        }

        throw new SearchFailedException(
            "the champion fails when it is trained again, even on other seeds and at a far lower rate."
        );
    }

    private TrainingPlan PlanFor(FinalistJob job, Stage stage, int round, int number)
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
