using EvoExperts.Tasks;

namespace EvoExperts.Models;

/// <summary>A weighted mean of finalists, by greedy selection with replacement (Caruana et al. 2004).</summary>
internal sealed record Blend((Entry Entry, double Weight)[] Parts, float[] Predictions, double Error)
{
    private const int Picks = 12;

    public static Blend Choose(Problem problem, List<Entry> entries)
    {
        double ErrorOf(float[] predictions) => problem.Loss.Mean(predictions, problem.Scored.Truth, problem.OutputCount);
        List<Entry> picked = [];
        float[] mean = new float[problem.Scored.Truth.Length], trial = new float[mean.Length];
        float[] With(Entry entry)
        {
            for (int at = 0; at < mean.Length; at++)
                trial[at] = ((mean[at] * picked.Count) + entry.Fit.Predictions[at]) / (picked.Count + 1);
            return trial;
        }

        while (picked.Count < (entries.Count == 1 ? 1 : Picks))
        {
            Entry best = entries.MinBy(entry => ErrorOf(With(entry)))!;
            With(best).CopyTo(mean, 0);
            picked.Add(best);
        }

        return new Blend([.. picked.CountBy(entry => entry).OrderByDescending(count => count.Value).Select(count => (count.Key, (double)count.Value / picked.Count))], mean, ErrorOf(mean));
    }
}
