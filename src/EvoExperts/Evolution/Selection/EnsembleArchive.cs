using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>
/// The candidates of a generation that predict best together. The model will be an ensemble, and the fittest alone are close
/// relatives that make the same errors. So these breed and are scored again, and a design stays for as long as it adds something.
/// </summary>
internal static class EnsembleArchive
{
    /// <summary>The fittest, and then always the one that lowers the error of their mean most.</summary>
    /// <param name="problem">Whose loss counts.</param>
    /// <param name="plan">By which they were scored.</param>
    /// <param name="candidates">Each with its predictions for the <see cref="Problem.PlacesCompared"/>.</param>
    /// <param name="size">How many are picked, at most.</param>
    /// <param name="threads">That try candidates at once.</param>
    /// <returns>Their ids, in the order in which they were picked.</returns>
    public static long[] Choose(
        Problem problem,
        TrainingPlan plan,
        IEnumerable<(Individual Member, float[] Predictions)> candidates,
        int size,
        int threads
    )
    {
        float[] truth = problem.Scored.Gather(problem.Scored.Truth, problem.PlacesCompared(plan));
        List<(Individual Member, float[] Predictions)> open = [.. candidates.Where(one => one.Member.HasScore)];
        List<long> picked = [];
        float[] mean = new float[truth.Length];

        double CostOf(int at)
        {
            (Individual member, float[] predictions) = open[at];
            if (picked.Count == 0)
                return member.Fitness;

            double error = problem.Loss.Mean(MeanWith(mean, picked.Count, predictions), truth, problem.OutputCount);
            double penalty = member.Fitness - member.Error;
            return error + (penalty / (picked.Count + 1));
        }

        while (picked.Count < size && open.Count > 0)
        {
            double[] costs = Cores.Map(open.Count, threads, CostOf);
            int best = Array.IndexOf(costs, costs.Min());
            mean = MeanWith(mean, picked.Count, open[best].Predictions);
            picked.Add(open[best].Member.Id);
            open.RemoveAt(best);
        }

        return [.. picked];
    }

    /// <summary>The mean of so many predictions and one more.</summary>
    public static float[] MeanWith(float[] mean, int count, float[] added)
    {
        float[] result = new float[mean.Length];
        for (int at = 0; at < mean.Length; at++)
            result[at] = ((mean[at] * count) + added[at]) / (count + 1);
        return result;
    }
}
