using EvoExperts.Tasks;

namespace EvoExperts.Models;

/// <summary>A weighted mean of finalists, by greedy selection with replacement (Caruana et al. 2004).</summary>
internal sealed record Blend((Entry Entry, double Weight)[] Parts, float[] Predictions, double Error)
{
    // An entry's weight is its share of this many picks.
    private const int Picks = 12;

    public static Blend Choose(Problem problem, List<Entry> entries)
    {
        List<Entry> picked = [];
        float[] mean = new float[problem.Scored.Truth.Length];
        float[] trial = new float[mean.Length];

        double ErrorWith(Entry entry)
        {
            AddToMean(mean, picked.Count, entry.Fit.Predictions, result: trial);
            return ErrorOf(problem, trial);
        }

        int picks = entries.Count == 1 ? 1 : Picks;
        while (picked.Count < picks)
        {
            Entry best = entries.MinBy(ErrorWith)!;
            AddToMean(mean, picked.Count, best.Fit.Predictions, result: mean);
            picked.Add(best);
        }

        return new Blend(Shares(picked), mean, ErrorOf(problem, mean));
    }

    private static double ErrorOf(Problem problem, float[] predictions) =>
        problem.Loss.Mean(predictions, problem.Scored.Truth, problem.OutputCount);

    private static void AddToMean(float[] mean, int count, float[] added, float[] result)
    {
        for (int at = 0; at < mean.Length; at++)
            result[at] = ((mean[at] * count) + added[at]) / (count + 1);
    }

    /// <summary>Each entry with its share of the picks, the largest first.</summary>
    private static (Entry Entry, double Weight)[] Shares(List<Entry> picked)
    {
        var tallies = picked.CountBy(entry => entry).OrderByDescending(tally => tally.Value);
        return [.. tallies.Select(tally => (tally.Key, (double)tally.Value / picked.Count))];
    }
}
