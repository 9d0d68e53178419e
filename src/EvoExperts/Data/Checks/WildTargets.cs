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

    // In a stream, so many wild values in a row are a new level.
    private const int ShortestShift = 3;

    /// <summary>As <see cref="TameExtent"/>, for values in their order in time.</summary>
    public static Extent? TameExtentOfStream(double[] values)
    {
        if (TameExtent(values) is not { } tame)
            return null;

        double[] finite = [.. values.Where(double.IsFinite)];
        Extent grown = tame;
        int inARow = 0;
        for (int at = 0; at < finite.Length; at++)
        {
            inARow = tame.IsBeyond(finite[at], widths: 0) ? inARow + 1 : 0;
            if (inARow < ShortestShift)
                continue;

            double[] shifted = finite[(at + 1 - ShortestShift)..(at + 1)];
            grown = grown.Including(shifted.Min()).Including(shifted.Max());
        }

        return grown;
    }

    /// <summary>The extent of the values that are not wild; null if all are missing.</summary>
    public static Extent? TameExtent(double[] values)
    {
        double[] finite = values.Contains(double.NaN) ? [.. values.Where(double.IsFinite)] : values;
        if (finite.Length < FewestRows)
            return Extent.Of(values);

        double[] sample = [.. finite.Thinned(MostValuesSorted).Order()];
        int margin = Math.Max(1, sample.Length / RowsPerWildRow);
        double middleHalf = sample[sample.Length * 3 / 4] - sample[sample.Length / 4];
        double ReachOf(Extent extent) =>
            Math.Clamp(extent.Width / Math.Max(middleHalf, double.Epsilon), LeastReach, MostReach);

        var core = new Extent(sample[margin], sample[^(margin + 1)]);
        HashSet<double> wild = [];
        Extent Grown(IEnumerable<double> nearestFirst)
        {
            Extent grown = core;
            foreach (double value in nearestFirst)
            {
                // Where nearly all are equal, the next value sets the scale.
                if (grown.Width > 0 && grown.IsBeyond(value, ReachOf(grown)))
                    wild.Add(value);
                else
                    grown = grown.Including(value);
            }

            return grown;
        }

        // Each end grows by itself, so that a slip at one does not excuse a slip at the other.
        Extent downwards = Grown(finite.Where(value => value < core.Low).OrderDescending());
        Extent upwards = Grown(finite.Where(value => value > core.High).Order());
        var tame = new Extent(downwards.Low, upwards.High);
        if (wild.Count > Math.Max(ValuesAlwaysAllowed, finite.Length / RowsPerWildValue))
            tame = Extent.Of(finite)!;

        return tame.Width > 0 && double.IsFinite(tame.Width) ? tame with { Reach = ReachOf(tame) } : tame;
    }
}
