namespace EvoExperts.Data;

/// <summary>Finds the columns along which the target rises and falls more often than a smooth curve could.</summary>
internal static class Roughness
{
    private const int MostColumns = 4;
    private const int MostRows = 20_000;
    private const int MostClasses = 4;

    private const int LeastBins = 32;
    private const int MostBins = 96;
    private const int LeastRowsInABin = 8;

    // Noise alone gives 1, and seldom more than 2.
    private const double Rough = 2.5;

    // The median of the square of a standard normal number.
    private const double MedianOfNoise = 0.455;

    /// <summary>The roughest few, as indices of inputs. Only the targets of the given rows are looked at.</summary>
    public static int[] RoughColumns(Schema schema, RawTable table, int[] rows)
    {
        int[] sample = [.. rows.Thinned(MostRows)];
        Func<int, double>[] targets = TargetsOf(schema.Targets[0], table.Targets[0]);

        double RoughnessOf(int column)
        {
            List<int[]> bins = Bins(table.Inputs[column], sample);
            return bins.Count < LeastBins ? 0 : targets.Average(target => Along(bins, target));
        }

        var rough = Enumerable
            .Range(0, schema.Inputs.Length)
            .Where(column => schema.Inputs[column].Kind != FieldKind.Category)
            .Select(column => (Column: column, Roughness: RoughnessOf(column)))
            .Where(found => found.Roughness > Rough);
        return [.. rough.OrderByDescending(found => found.Roughness).Take(MostColumns).Select(found => found.Column)];
    }

    /// <summary>A row's number; or for each of the first classes, whether the row is of it.</summary>
    private static Func<int, double>[] TargetsOf(Field target, double[] values)
    {
        if (target.Levels.Length == 0)
            return [row => values[row]];

        Func<int, double> IsOf(int level) => row => values[row] == level ? 1 : 0;
        return [.. Enumerable.Range(0, Math.Min(MostClasses, target.Width)).Select(IsOf)];
    }

    /// <summary>The rows by their values, in bins of about equal size that never part equal values.</summary>
    private static List<int[]> Bins(double[] values, int[] rows)
    {
        int[] sorted = [.. rows.Where(row => double.IsFinite(values[row]))];
        Array.Sort(values.At(sorted), sorted);
        int size = Math.Max(LeastRowsInABin, sorted.Length / MostBins);

        List<int[]> bins = [];
        int start = 0;
        for (int end = size; end <= sorted.Length; end++)
        {
            bool isBorder = end == sorted.Length || values[sorted[end]] > values[sorted[end - 1]];
            if (!isBorder || end - start < size)
                continue;

            bins.Add(sorted[start..end]);
            start = end;
        }

        return bins;
    }

    /// <summary>
    /// How far a typical bin's mean lies from the middle of its neighbours', against what noise would give.
    /// It takes the median, so that a few sharp bends do not count.
    /// </summary>
    private static double Along(List<int[]> bins, Func<int, double> target)
    {
        Moments[] moments = [.. bins.Select(bin => Moments.Of(bin.Select(target)))];
        static double Noise(Moments bin) => bin.Squares / (bin.Count - 1) / bin.Count;

        double Surprise(int at)
        {
            (Moments before, Moments own, Moments after) = (moments[at - 1], moments[at], moments[at + 1]);
            double gap = own.Mean - ((before.Mean + after.Mean) / 2);
            double noise = Noise(own) + ((Noise(before) + Noise(after)) / 4);
            return noise > 0 ? gap * gap / noise : 0;
        }

        double[] surprises = [.. Enumerable.Range(1, bins.Count - 2).Select(Surprise).Order()];
        return surprises[surprises.Length / 2] / MedianOfNoise;
    }
}
