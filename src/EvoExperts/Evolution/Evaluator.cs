using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Evolution;

/// <summary>What a search learns from training one candidate.</summary>
/// <param name="Error">Infinite if the candidate failed or was dropped early.</param>
/// <param name="EarlyError">After a quarter of the training; 0 where that is not measured.</param>
/// <param name="Work">In the units of <see cref="LaneNetwork.WorkPerStep"/>.</param>
/// <param name="Failure">Why it failed, if it did.</param>
/// <param name="Heritage">Its trained weights, if the plan keeps them.</param>
internal sealed record Score(double Error, double EarlyError, long Work, string? Failure, float[]? Heritage)
{
    public Tally Played { get; init; }
}

internal interface IEvaluator
{
    Score[] Evaluate(IReadOnlyList<Genome> genomes, TrainingPlan plan);
}

internal sealed class LocalEvaluator(Problem problem, int threads) : IEvaluator
{
    private const string Diverged = "training diverged, or a sample was not a finite number";

    /// <summary>So that no core is left waiting for a late giant.</summary>
    public static int[] LargestFirst(IReadOnlyList<Genome> genomes) =>
        [.. Enumerable.Range(0, genomes.Count).OrderByDescending(at => LaneNetwork.WorkPerStep(genomes[at]))];

    public Score[] Evaluate(IReadOnlyList<Genome> genomes, TrainingPlan plan)
    {
        int[] order = LargestFirst(genomes);
        Score[] scores = Cores.Map(order.Length, threads, at => Evaluate(genomes[order[at]], plan.For(order[at])));

        // Sorting by the genomes' indices puts the scores back in the caller's order.
        Array.Sort(order, scores);
        return scores;
    }

    public Score Evaluate(Genome genome, TrainingPlan plan)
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
