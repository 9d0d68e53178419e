using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Evolution;

/// <summary>What a search learns from training one candidate.</summary>
/// <param name="Error">Infinite if the candidate failed or was dropped early.</param>
/// <param name="EarlyError">After a quarter of the training; 0 where that is not measured.</param>
/// <param name="Work">In the units of <see cref="Workload.PerStep"/>.</param>
/// <param name="Failure">Why it failed, if it did.</param>
/// <param name="Heritage">Its trained weights, if the plan keeps them.</param>
internal sealed record Score(double Error, double EarlyError, long Work, string? Failure, float[]? Heritage)
{
    public Tally Played { get; init; }

    /// <summary>Of a finalist, unless it failed or was stopped.</summary>
    public Fit? Fit { get; init; }

    public bool WasStopped { get; init; }
}

/// <summary>One training, which any thread or machine may do.</summary>
internal sealed record Lesson(Genome Genome, TrainingPlan Plan)
{
    public long Work => Plan.Steps * Workload.PerStep(Genome);
}

internal interface IEvaluator
{
    /// <summary>They are started in their order.</summary>
    Score[] Evaluate(IReadOnlyList<Lesson> lessons);
}

internal static class Evaluators
{
    /// <summary>The largest go first, so that no core is left waiting for a late giant.</summary>
    public static Score[] Evaluate(this IEvaluator evaluator, IReadOnlyList<Genome> genomes, TrainingPlan plan)
    {
        Lesson[] lessons = [.. genomes.Select((genome, at) => new Lesson(genome, plan.For(at)))];
        return evaluator.Evaluate(
            lessons,
            [.. Enumerable.Range(0, lessons.Length).OrderByDescending(at => lessons[at].Work)]
        );
    }

    /// <summary>Starts them in the given order, and returns their scores in their own.</summary>
    public static Score[] Evaluate(this IEvaluator evaluator, Lesson[] lessons, int[] order)
    {
        Score[] scores = evaluator.Evaluate(Array.ConvertAll(order, at => lessons[at]));
        Array.Sort([.. order], scores);
        return scores;
    }
}

internal sealed class LocalEvaluator(Problem problem, int threads) : IEvaluator
{
    private const string Diverged = "training diverged, or a sample was not a finite number";

    public Score[] Evaluate(IReadOnlyList<Lesson> lessons) =>
        Cores.Map(lessons.Count, threads, at => Evaluate(lessons[at].Genome, lessons[at].Plan));

    public Score Evaluate(Genome genome, TrainingPlan plan) =>
        plan.Stage == Stage.Search ? ScoreCandidate(genome, plan) : TrainFinalist(genome, plan);

    // A model is made of what is done, so a stop throws nothing here.
    private Score TrainFinalist(Genome genome, TrainingPlan plan)
    {
        if (problem.TryTrain(genome, plan) is not { } fit)
            return Unscored(work: 0, Diverged) with { WasStopped = plan.Stop.IsCancellationRequested };
        return new Score(fit.Error, fit.EarlyError, fit.Work, Failure: null, Heritage: null)
        {
            Played = fit.Played,
            Fit = fit,
        };
    }

    private Score ScoreCandidate(Genome genome, TrainingPlan plan)
    {
        try
        {
            Fit fit = problem.Train(genome, plan);
            if (!double.IsFinite(fit.Error))
                return Unscored(fit.Work, Diverged) with { Played = fit.Played };
            if (fit.Dropped)
                return Unscored(fit.Work, failure: null);

            float[]? heritage = fit.Heritage ?? fit.Learner?.Genome.TrialWeights;
            return new Score(fit.Error, fit.EarlyError, fit.Work, Failure: null, heritage) { Played = fit.Played };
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

    private static Score Unscored(long work, string? failure) =>
        new(double.PositiveInfinity, EarlyError: 0, work, failure, Heritage: null);
}
