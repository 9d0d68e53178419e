using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Evolution;

/// <summary>One training, which any thread or machine may do.</summary>
internal sealed record TrainingJob(Genome Genome, TrainingPlan Plan)
{
    public long Work => Plan.Steps * Workload.PerStep(Genome);
}

internal interface IEvaluator
{
    /// <summary>They are started in their order.</summary>
    Fit[] Evaluate(IReadOnlyList<TrainingJob> jobs);
}

internal static class Evaluators
{
    /// <summary>The largest go first, so that no core is left waiting for a late giant.</summary>
    public static Fit[] Evaluate(this IEvaluator evaluator, IReadOnlyList<Genome> genomes, TrainingPlan plan)
    {
        TrainingJob[] jobs = [.. genomes.Select((genome, at) => new TrainingJob(genome, plan.For(at)))];
        return evaluator.Evaluate(jobs, [.. Enumerable.Range(0, jobs.Length).OrderByDescending(at => jobs[at].Work)]);
    }

    /// <summary>Starts them in the given order, and returns their scores in their own.</summary>
    public static Fit[] Evaluate(this IEvaluator evaluator, TrainingJob[] jobs, int[] order)
    {
        Fit[] fits = evaluator.Evaluate(jobs.At(order));
        Array.Sort([.. order], fits);
        return fits;
    }
}

internal sealed class LocalEvaluator(Problem problem, int threads) : IEvaluator
{
    public Fit[] Evaluate(IReadOnlyList<TrainingJob> jobs) =>
        Cores.Map(jobs.Count, threads, at => Evaluate(jobs[at].Genome, jobs[at].Plan));

    public Fit Evaluate(Genome genome, TrainingPlan plan)
    {
        Fit fit = problem.Evaluate(genome, plan);

        // A final model is made of what is done, but a generation is whole or abandoned.
        if (plan.Stage != Stage.Search)
            return fit;
        if (fit.WasStopped)
            plan.Stop.ThrowIfCancellationRequested();
        if (fit.Dropped)
            return new Fit(double.PositiveInfinity, fit.Work);

        // All of a generation's predictions and learners would fill the memory.
        float[] compared =
            fit.Predictions is [] || problem.PlacesCompared(plan) is not [_, ..] places
                ? []
                : problem.Scored.Gather(fit.Predictions, places);
        float[]? weights = fit.TrainedWeights ?? fit.Learner?.Genome.TrialWeights;
        return fit with { TrainedWeights = weights, Predictions = compared, Learner = null };
    }
}
