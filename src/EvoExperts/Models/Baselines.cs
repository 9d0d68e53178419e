using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>What one gets without a search, scored as the model is.</summary>
internal static class Baselines
{
    public static JObject Of(Problem problem, long seed, int threads)
    {
        var baselines = new JObject { ["constant"] = Scorecard.Of(problem, Constant(problem)) };
        double[] rates = [0.003, 0.015, 0.08];
        Genome linear = problem.Linear(new LearningGenes { FanInScaled = true, ErrorClip = 6, Decay = 1e-4 });
        long steps = problem is StreamProblem ? 2 * problem.Scored.Rows.Length : Math.Clamp(Finals.QuickWork / 8 / LaneNetwork.WorkPerStep(linear), 1000, 40_000);
        Fit?[] fits = Cores.Map(rates.Length, threads, at => problem.TryTrain(linear.With(linear.Learning with { Rate = rates[at] }), new TrainingPlan(seed, steps, Stage.Final)));
        if (fits.OfType<Fit>().MinBy(fit => fit.Error) is { } best)
            baselines["linear"] = Scorecard.Of(problem, best.Predictions);
        return baselines;
    }

    private static float[] Constant(Problem problem)
    {
        float[] truth = problem.Scored.Truth;
        float[] means = [.. Enumerable.Range(0, problem.OutputCount).Select(output => (float)truth.Where((_, at) => at % problem.OutputCount == output).Average(value => (double)value))];
        return [.. truth.Select((_, at) => means[at % means.Length])];
    }
}
