using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>
/// The mean of a network's weights over a stream's last rows. A rate that never falls leaves the very last weights
/// leaning towards the very last rows, which a model that learns no further would keep for good.
/// </summary>
/// <param name="end">The row after the last that is learned.</param>
internal sealed class WeightAverage(int end)
{
    private const int RowsPerAveragedRow = 10;
    private const int MostRows = 2000;
    private const int Snapshots = 32;

    private readonly int stride = Math.Max(1, Math.Min(MostRows, end / RowsPerAveragedRow) / Snapshots);
    private float[] mean = [];
    private int count;

    public void Note(LaneNetwork network, int row)
    {
        (int stridesLeft, int rest) = Math.DivRem(end - 1 - row, stride);
        if (rest != 0 || stridesLeft >= Snapshots)
            return;

        float[] weights = network.Snapshot().TrialWeights!;
        count++;
        if (count == 1)
            mean = weights;
        for (int at = 0; at < mean.Length; at++)
            mean[at] += (weights[at] - mean[at]) / count;
    }

    public Learner Apply(Learner learner) => learner with { Genome = learner.Genome.WithTrialWeights(mean) };
}
