using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Evolution;

/// <summary>What a search learns from training one candidate.</summary>
/// <param name="Error">Infinite if the candidate failed or was dropped early.</param>
/// <param name="EarlyError">After a quarter of the training; 0 where that is not measured.</param>
/// <param name="Work">In the units of <see cref="Workload.PerStep"/>.</param>
/// <param name="Failure">Why it failed, if it did.</param>
/// <param name="TrainedWeights">Its trained weights, if the plan keeps them.</param>
internal sealed record Evaluation(double Error, double EarlyError, long Work, string? Failure, float[]? TrainedWeights)
{
    public EpisodeCount Played { get; init; }

    /// <summary>Of a finalist, unless it failed or was stopped.</summary>
    public Fit? Fit { get; init; }

    public bool WasStopped { get; init; }
}

/// <summary>One training, which any thread or machine may do.</summary>
internal sealed record TrainingJob(Genome Genome, TrainingPlan Plan)
{
    public long Work => Plan.Steps * Workload.PerStep(Genome);
}

internal interface IEvaluator
{
    /// <summary>They are started in their order.</summary>
    Evaluation[] Evaluate(IReadOnlyList<TrainingJob> jobs);
}

internal static class Evaluators
{
    /// <summary>The largest go first, so that no core is left waiting for a late giant.</summary>
    public static Evaluation[] Evaluate(this IEvaluator evaluator, IReadOnlyList<Genome> genomes, TrainingPlan plan)
    {
        TrainingJob[] jobs = [.. genomes.Select((genome, at) => new TrainingJob(genome, plan.For(at)))];
        return evaluator.Evaluate(jobs, [.. Enumerable.Range(0, jobs.Length).OrderByDescending(at => jobs[at].Work)]);
    }

    /// <summary>Starts them in the given order, and returns their scores in their own.</summary>
    public static Evaluation[] Evaluate(this IEvaluator evaluator, TrainingJob[] jobs, int[] order)
    {
        Evaluation[] scores = evaluator.Evaluate(Array.ConvertAll(order, at => jobs[at]));
        Array.Sort([.. order], scores);
        return scores;
    }
}

internal sealed class LocalEvaluator(Problem problem, int threads) : IEvaluator
{
    private const string Diverged = "training diverged, or a sample was not a finite number";

    public Evaluation[] Evaluate(IReadOnlyList<TrainingJob> jobs) =>
        Cores.Map(jobs.Count, threads, at => Evaluate(jobs[at].Genome, jobs[at].Plan));

    public Evaluation Evaluate(Genome genome, TrainingPlan plan) =>
        plan.Stage == Stage.Search ? ScoreCandidate(genome, plan) : TrainFinalist(genome, plan);

    // A model is made of what is done, so a stop throws nothing here.
    private Evaluation TrainFinalist(Genome genome, TrainingPlan plan)
    {
        if (problem.TryTrain(genome, plan) is not { } fit)
            return Unscored(work: 0, Diverged) with { WasStopped = plan.Stop.IsCancellationRequested };
        return new Evaluation(fit.Error, fit.EarlyError, fit.Work, Failure: null, TrainedWeights: null)
        {
            Played = fit.Played,
            Fit = fit,
        };
    }

    private Evaluation ScoreCandidate(Genome genome, TrainingPlan plan)
    {
        try
        {
            Fit fit = problem.Train(genome, plan);
            if (!double.IsFinite(fit.Error))
                return Unscored(fit.Work, Diverged) with { Played = fit.Played };
            if (fit.Dropped)
                return Unscored(fit.Work, failure: null);

            float[]? trainedWeights = fit.TrainedWeights ?? fit.Learner?.Genome.TrialWeights;
            return new Evaluation(fit.Error, fit.EarlyError, fit.Work, Failure: null, trainedWeights)
            {
                Played = fit.Played,
            };
        }
        catch (EnvironmentFailedException)
        {
            // Ctrl+C ends the environment's process too. Any other failure is no fault of the candidate.
            plan.Stop.ThrowIfCancellationRequested();
            throw;
        }
        catch (Exception error) when (!plan.Stop.IsCancellationRequested && error is not OutOfMemoryException)
        {
            // A user's task or loss may throw anything.
            string kind = error.GetType().Name;
            string message = Words.Printable(error.Message);
            return Unscored(work: 0, $"{kind}: {message}");
        }
    }

    private static Evaluation Unscored(long work, string? failure) =>
        new(double.PositiveInfinity, EarlyError: 0, work, failure, TrainedWeights: null);
}
