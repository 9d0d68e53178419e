using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>
/// A would-be champion is trained again on more seeds, and its error is the mean of all. Without this, a search on a
/// generated task drifts towards networks that learn on its sixteen seeds and get stuck on one in thirty others.
/// </summary>
internal sealed class Confirmation(Problem problem, TrainingPlan plan, IEvaluator evaluator)
{
    /// <summary>
    /// The mean error, and the work it took. It stops as soon as <paramref name="hasLost"/> is true of the mean so far.
    /// </summary>
    public (double Error, long Work) Run(Genome genome, int born, double firstError, Func<double, bool> hasLost)
    {
        // Early champions fall within a generation anyway, so the number of seeds grows with the generation of birth.
        int wanted = Math.Min(problem.Strategy.ChampionTrainings(plan.Steps), born | 1);
        double sum = firstError;
        int done = 1;
        long work = 0;
        while (done < wanted && !hasLost(sum / done))
        {
            // Each round doubles the evidence, so a loser costs little.
            int count = Math.Min(done + 1, wanted - done);
            Fit[] fits = evaluator.Evaluate([
                .. Enumerable.Range(done, count).Select(number => JobFor(genome, number)),
            ]);
            sum += fits.Sum(fit => fit.Error);
            work += fits.Sum(fit => fit.Work);
            done += count;
        }

        return (sum / done, work);
    }

    private TrainingJob JobFor(Genome genome, int number)
    {
        long seed = SeededRandom.Derive(plan.Seed, Purpose.Trials, number);
        return new TrainingJob(genome, plan with { Seed = seed, KeepsWeights = false });
    }
}
