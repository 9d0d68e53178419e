using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>
/// A would-be champion is trained again on more seeds, and its error is the mean of all. Without this, a search
/// on a generated task drifts towards networks that learn on its sixteen seeds and get stuck on one in thirty others.
/// </summary>
internal static class Confirmation
{
    /// <summary>The mean error, and the work it took. It stops as soon as <paramref name="hasLost"/> is true of the mean so far.</summary>
    /// <remarks>Early champions fall within a generation anyway, so the number of seeds grows with the generation of birth.</remarks>
    public static (double Error, long Work) Run(Problem problem, Genome genome, int born, TrainingPlan plan, double firstError, int threads, Func<double, bool> hasLost)
    {
        var evaluator = new LocalEvaluator(problem, threads);
        (double sum, int done, long work, int wanted) = (firstError, 1, 0, Math.Min(problem.ChampionTrainings(plan.Steps), born | 1));
        while (done < wanted && !hasLost(sum / done))
        {
            Score[] scores = Cores.Map(Math.Min(done + 1, wanted - done), threads, at =>
                evaluator.Evaluate(genome, plan with { Seed = SeededRandom.Derive(plan.Seed, Purpose.Trials, done + at), KeepsWeights = false }));
            (sum, done, work) = (sum + scores.Sum(score => score.Error), done + scores.Length, work + scores.Sum(score => score.Work));
        }

        return (sum / done, work);
    }
}
