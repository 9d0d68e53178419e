using MathNet.Numerics.Statistics;

namespace EvoExperts.Data;

/// <summary>What a stream's targets say about how to encode them. Only the start of each sequence has a say, which leaves out the holdout rows.</summary>
internal sealed class StreamTraits
{
    private const double ShareThatTells = 0.8;

    // The changes of independent rows have twice their variance. Clearly less, and the last value is worth starting from.
    private const double MostChangeVariance = 1.5;

    // Shorter sequences would spend much of their rows on finding their scales.
    private const int LeastRowsForOwnScales = 20;

    // Sequences differ in scale if the spreads at these percentiles are so many times each other.
    private const int LowPercentile = 10;
    private const int HighPercentile = 90;
    private const double UnlikeSpreads = 3;

    // Laid out as [target][sequence][row].
    private readonly double[][][] series;

    public StreamTraits(Schema schema, RawTable table)
    {
        int[][] starts =
        [
            .. schema.SequencesOf(table).Select(own => own[..(int)Math.Ceiling(own.Length * ShareThatTells)]),
        ];
        series = schema.Classifies ? [] : [.. table.Targets.Select(values => Array.ConvertAll(starts, values.At))];
    }

    /// <summary>Whether the sequences are long enough for scales of their own, and too unlike to share one.</summary>
    public bool AreUnlike => series.Any(DifferInScale);

    /// <summary>For each target, the mean of the median sequence.</summary>
    public double[] UsualLevels =>
        [.. series.Select(target => MomentsOf(target).Select(own => own.Mean).DefaultIfEmpty().Median())];

    /// <summary>The start of each sequence of each target.</summary>
    public IEnumerable<double[]> AllSeries => series.SelectMany(target => target);

    /// <param name="target">Its place among the targets.</param>
    /// <param name="hasOwnScales">If not, the change also tells a network which sequence's level it is at.</param>
    public bool ChangeServes(int target, bool hasOwnScales)
    {
        double[][] all = series[target];
        if (!hasOwnScales)
            return ChangeServes(all);

        double[][] varying = Array.FindAll(all, own => Moments.Of(own).Squares > 0);
        return 2 * varying.Count(own => ChangeServes([own])) > varying.Length;
    }

    private static bool ChangeServes(double[][] sequences)
    {
        Moments levels = Moments.Of(sequences.SelectMany(own => own));
        IEnumerable<double> changes = sequences.SelectMany(own => own.Zip(own.Skip(1), (last, next) => next - last));
        double variance = changes
            .Where(double.IsFinite)
            .Select(change => change * change)
            .DefaultIfEmpty(double.NaN)
            .Average();
        return variance < MostChangeVariance * levels.Squares / levels.Count;
    }

    private static Moments[] MomentsOf(double[][] sequences) =>
        [.. sequences.Select(Moments.Of).Where(own => own.Count > 0)];

    private static bool DifferInScale(double[][] sequences)
    {
        Moments[] all = MomentsOf(sequences);
        Moments[] varying = Array.FindAll(all, own => own.Squares > 0);
        if (all.Length < 2 || varying is [] || all.Select(own => own.Count).Median() < LeastRowsForOwnScales)
            return false;

        double[] spreads = Array.ConvertAll(varying, own => own.Spread);
        bool differInLevel = all.Select(own => own.Mean).PopulationStandardDeviation() > spreads.Median();
        return differInLevel || spreads.Percentile(HighPercentile) > UnlikeSpreads * spreads.Percentile(LowPercentile);
    }
}
