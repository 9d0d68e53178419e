using EvoExperts.Evolution;
using EvoExperts.Tasks;

namespace EvoExperts.Models;

/// <summary>A weighted mean of finalists, by greedy selection with replacement (Caruana et al. 2004).</summary>
/// <param name="Parts">Each entry with its share of the picks, the largest first.</param>
/// <param name="Error">On the search rows.</param>
internal sealed record EnsembleSelection((TrainedFinalist TrainedFinalist, double Weight)[] Parts, double Error)
{
    // With many outputs only some of the rows are used, since every pick tries every entry on all these values.
    private const int MostValues = 100_000;
    private const int LeastRows = 1000;

    /// <summary>
    /// Only the search rows have a say. An entry is picked again only if that beats every new one by more than luck
    /// could, so few or noisy rows give a broad and even ensemble.
    /// </summary>
    public static EnsembleSelection Choose(
        Problem problem,
        IReadOnlyList<TrainedFinalist> finalists,
        int picks,
        int threads
    )
    {
        ScoredRows scored = problem.Scored;
        int[] places = ScoredRows.SpreadOver(
            scored.SearchPlaces,
            Math.Max(LeastRows, MostValues / problem.OutputCount)
        );
        float[] truth = scored.Gather(scored.Truth, places);
        float[][] predictions = [.. finalists.Select(trained => scored.Gather(trained.Fit.Predictions, places))];
        int[] timesPicked = new int[finalists.Count];
        float[] mean = new float[truth.Length];
        double ErrorOf(float[] mixed) => problem.Loss.Mean(mixed, truth, problem.OutputCount);

        for (int picked = 0; picked < picks; picked++)
        {
            double CostOf(int trained)
            {
                double error = ErrorOf(EnsembleArchive.MeanWith(mean, picked, predictions[trained]));
                return error + (timesPicked[trained] * problem.SelectionNoise(error) / (picked + 1));
            }

            double[] costs = Cores.Map(finalists.Count, threads, CostOf);
            int best = Array.IndexOf(costs, costs.Min());
            mean = EnsembleArchive.MeanWith(mean, picked, predictions[best]);
            timesPicked[best]++;
        }

        var parts = finalists.Zip(timesPicked, (trained, times) =>
            (TrainedFinalist: trained, Weight: (double)times / picks)
        );
        return new EnsembleSelection(
            [.. parts.Where(part => part.Weight > 0).OrderByDescending(part => part.Weight)],
            ErrorOf(mean)
        );
    }
}
