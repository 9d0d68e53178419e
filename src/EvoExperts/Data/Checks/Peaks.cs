namespace EvoExperts.Data;

/// <summary>Tells targets that stand far out and are real from slips: an input explains them, or in a stream they recur.</summary>
internal static class Peaks
{
    private const int FewestExplained = 2;
    private const int FewestRecurring = 4;

    // An input explains peaks if it singles out at most so many rows for each.
    private const int MostRowsForAPeak = 2;

    // A stream that has not come back after so many rows has shifted.
    private const int RowsOfAPeak = 3;

    // A model that has met one peak early on doubts no later ones. So a row also stands out by so many widths of the bulk.
    private const double ShareBesideTheBulk = 0.1;
    private const double WidthsOfASpike = 3;

    private const double MostOfAUsualPeak = 30;

    /// <summary>The real ones among the values that would be left out or shrugged off.</summary>
    /// <param name="schema">With the kinds of the inputs.</param>
    /// <param name="rows">In their order in time, if they have one.</param>
    /// <param name="values">Of one target.</param>
    /// <param name="tame">Their extent without what looks mistyped.</param>
    /// <param name="isStream">Whether the rows are one.</param>
    public static double[] Among(Schema schema, RawTable rows, double[] values, Extent tame, bool isStream)
    {
        IEnumerable<int> farOut = Enumerable
            .Range(0, values.Length)
            .Where(row => tame.IsBeyond(values[row], widths: 0));
        int[] suspects =
        [
            .. farOut.Union(
                isStream ? rows.EachBlock().SelectMany(own => Spikes(values.At(own)).Select(at => own[at])) : []
            ),
        ];
        if (suspects is [] && !isStream)
            return [];

        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        double median = sorted[sorted.Length / 2];

        // In a series that is mostly zero, all else is a peak.
        bool isIntermittent = isStream && 2 * sorted.AsSpan().Count(median) > sorted.Length;
        IEnumerable<double> bursts = sorted.Where(value =>
            isIntermittent && value != median && !tame.IsBeyond(value, widths: 0)
        );

        bool AreReal(int[] side) =>
            (isStream && Recur(values.At(side)))
            || schema.Inputs.Zip(rows.Inputs).Any(input => Explains(input.First, input.Second, side));

        // One of real peaks can be mistyped too.
        int[] Alike(IEnumerable<int> side)
        {
            int[] byHeight = [.. side.OrderBy(row => Math.Abs(values[row] - median))];
            double usual = Math.Abs(values[byHeight[(byHeight.Length - 1) / 2]] - median);
            return Array.FindAll(byHeight, row => Math.Abs(values[row] - median) <= MostOfAUsualPeak * usual);
        }

        var sides = suspects.GroupBy(row => values[row] > median, (_, side) => Alike(side));
        return [.. sides.Where(AreReal).SelectMany(side => values.At(side)), .. bursts];
    }

    // The likes of -999 recur too.
    private static bool Recur(double[] peaks) => peaks.Length >= FewestRecurring && !peaks.All(CellNotices.IsRoundMark);

    private static bool Explains(Field input, double[] values, int[] peaks)
    {
        double[] there = values.At(peaks);
        if (peaks.Length < FewestExplained || input.Kind == FieldKind.Date || !there.All(double.IsFinite))
            return false;

        (double least, double most) = (there.Min(), there.Max());
        bool SinglesOut(Func<double, bool> test) => values.Count(test) <= MostRowsForAPeak * peaks.Length;
        if (input.Kind == FieldKind.Category || least == most)
            return there.Distinct().Count() < there.Length && SinglesOut(there.Contains);
        return SinglesOut(value => value >= least) || SinglesOut(value => value <= most);
    }

    /// <summary>The rows of a sequence that stand far out, or that a model would not believe, and after which it comes back.</summary>
    private static IEnumerable<int> Spikes(double[] values)
    {
        double[] sorted = [.. values.Where(double.IsFinite).DefaultIfEmpty().Order()];
        var bulk = new Extent(
            FeatureMaker.Quantile(sorted, ShareBesideTheBulk),
            FeatureMaker.Quantile(sorted, 1 - ShareBesideTheBulk)
        );

        var follower = new StreamTarget(IsChange: false);
        Moments level = default;
        for (int row = 0; row + RowsOfAPeak < values.Length; row++)
        {
            double later = values[row + RowsOfAPeak];
            bool comesBack = Math.Abs(later - level.Mean) < Math.Abs(later - values[row]);
            bool isShruggedOff = !follower.TryTake(values[row], ref level, last: double.NaN);
            if (comesBack && (isShruggedOff || bulk.IsBeyond(values[row], WidthsOfASpike)))
                yield return row;
        }
    }
}
