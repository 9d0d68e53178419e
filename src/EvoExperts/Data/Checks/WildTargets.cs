namespace EvoExperts.Data;

/// <summary>
/// Tells a mistyped target from a long tail: it lies beyond a gap that is several times as wide as all the rest.
/// </summary>
internal static class WildTargets
{
    private const int FewestRows = 20;
    private const int MostValuesSorted = 20_000;

    // At either end, one row in so many can be wild. They must be a few slips, or one mark that is repeated.
    private const int RowsPerWildRow = 20;
    private const int RowsPerWildValue = 100;
    private const int ValuesAlwaysAllowed = 3;

    // The gap, in widths of the rest. It is their width over that of their middle half, within these bounds.
    private const double LeastReach = 3;
    private const double MostReach = 20;

    /// <summary>The extent of the values that are not wild; null if all are missing.</summary>
    public static Extent? TameExtent(double[] values)
    {
        double[] finite = values.Contains(double.NaN) ? [.. values.Where(double.IsFinite)] : values;
        if (finite.Length < FewestRows)
            return Extent.Of(values);

        int stride = (finite.Length / MostValuesSorted) + 1;
        double[] sample = [.. finite.Where((_, at) => at % stride == 0).Order()];
        int margin = Math.Max(1, sample.Length / RowsPerWildRow);
        double middleHalf = sample[sample.Length * 3 / 4] - sample[sample.Length / 4];
        double ReachOf(Extent extent) =>
            Math.Clamp(extent.Width / Math.Max(middleHalf, double.Epsilon), LeastReach, MostReach);

        var tame = new Extent(sample[margin], sample[^(margin + 1)]);
        double[] outside = [.. finite.Where(value => tame.IsBeyond(value, widths: 0))];
        double median = sample[sample.Length / 2];
        Array.Sort(Array.ConvertAll(outside, value => Math.Abs(value - median)), outside);

        HashSet<double> wild = [];
        foreach (double value in outside)
        {
            // Where nearly all are equal, the next value sets the scale.
            if (tame.Width > 0 && tame.IsBeyond(value, ReachOf(tame)))
                wild.Add(value);
            else
                tame = new Extent(Math.Min(tame.Low, value), Math.Max(tame.High, value));
        }

        if (wild.Count > Math.Max(ValuesAlwaysAllowed, finite.Length / RowsPerWildValue))
            tame = Extent.Of(finite)!;

        return tame.Width > 0 && double.IsFinite(tame.Width) ? tame with { Reach = ReachOf(tame) } : tame;
    }
}
