namespace EvoExperts.Data;

/// <summary>The features that one column offers. Evolution picks among their families.</summary>
internal static class FeatureMaker
{
    private const int MostValuesSorted = 10_007;
    private const double DaysInYear = 365.2425;

    public static IEnumerable<Feature> For(Field field, int column, double[] values, bool isStream)
    {
        double[] sorted = SortedSample(values);
        IEnumerable<Feature> features = field.Kind == FieldKind.Category ? Levels(field, column) : Numeric(field, column, sorted, isStream);
        return values.Contains(double.NaN) ? features.Append(new Feature($"{field.Name} missing", FeatureKind.Missing, column)) : features;
    }

    public static IEnumerable<Feature> Levels(Field field, int column) =>
        field.Levels.Select((level, index) => new Feature($"{field.Name}={level}", FeatureKind.Level, column) { Level = index });

    /// <summary>Moments that a few wild values cannot ruin: those far beyond the bulk are pulled in first.</summary>
    public static Moments RobustMoments(double[] values)
    {
        double[] sorted = SortedSample(values);
        if (sorted.Length == 0)
            return Moments.Identity;
        double low = Quantile(sorted, 0.02), high = Quantile(sorted, 0.98), reach = high > low ? 3 * (high - low) : double.PositiveInfinity;
        return Moments.Of(sorted.Select(value => Math.Clamp(value, low - reach, high + reach)));
    }

    private static IEnumerable<Feature> Numeric(Field field, int column, double[] sorted, bool isStream)
    {
        yield return new Feature(field.Name, FeatureKind.Scaled, column);
        if (field.Kind == FieldKind.Date)
        {
            foreach (Feature cycle in Cycles(field.Name, column, sorted))
                yield return cycle;
        }

        double[] distinct = [.. sorted.Distinct()];
        if (distinct.Length < 3)
            yield break;
        if (!isStream)
            yield return Rank(field.Name, column, sorted);
        double[] coarse = Knots(sorted, 4), fine = distinct.Length <= 32 ? distinct : Knots(sorted, sorted.Length < 4000 ? 16 : 32);
        foreach (Feature ramp in Ramps(field.Name, column, sorted, coarse, Family.Coarse))
            yield return ramp;
        foreach (Feature ramp in fine.Length > coarse.Length ? Ramps(field.Name, column, sorted, fine, Family.Fine) : [])
            yield return ramp;
    }

    private static Feature Rank(string name, int column, double[] sorted)
    {
        double[] knots = Knots(sorted, 16);
        double MidRank(double knot) => (sorted.Count(value => value < knot) + sorted.Count(value => value <= knot)) / (2.0 * sorted.Length);
        return new Feature($"{name} rank", FeatureKind.Curve, column, Family.Rank) { Knots = knots, Heights = [.. knots.Select(knot => 3.4 * (MidRank(knot) - 0.5))] };
    }

    // Centred steps between quantiles. They let a network bend sharply along one column, as a tree does.
    private static IEnumerable<Feature> Ramps(string name, int column, double[] sorted, double[] knots, Family family)
    {
        double height = 2.5 / Math.Sqrt(knots.Length - 1);
        for (int at = 1; at < knots.Length && knots.Length > 2; at++)
        {
            (double from, double to) = (knots[at - 1], knots[at]);
            double mean = sorted.Average(value => Math.Clamp((value - from) / (to - from), 0, 1));
            yield return new Feature($"{name} step {at}/{knots.Length - 1}{(family == Family.Fine ? " fine" : "")}", FeatureKind.Curve, column, family)
            {
                Knots = [from, to],
                Heights = [-mean * height, (1 - mean) * height],
            };
        }
    }

    // Two triangle waves a quarter turn apart place a date in its year, week or day.
    private static IEnumerable<Feature> Cycles(string name, int column, double[] sorted)
    {
        double span = sorted.Length == 0 ? 0 : sorted[^1] - sorted[0];
        (string Name, double Days, bool Shown)[] cycles = [("year", DaysInYear, span > 60), ("week", 7, span > 7), ("day", 1, !sorted.All(double.IsInteger))];
        return from cycle in cycles
               where cycle.Shown
               from phase in Enumerable.Range(0, 2)
               select new Feature($"{name} {cycle.Name} cycle {phase + 1}", FeatureKind.Curve, column)
               {
                   Period = cycle.Days,
                   Knots = [.. Enumerable.Range(0, 5).Select(quarter => quarter * cycle.Days / 4)],
                   Heights = phase == 0 ? [0, 1.5, 0, -1.5, 0] : [1.5, 0, -1.5, 0, 1.5],
               };
    }

    private static double[] Knots(double[] sorted, int bins) => [.. Enumerable.Range(0, bins + 1).Select(at => Quantile(sorted, (double)at / bins)).Distinct()];

    private static double Quantile(double[] sorted, double share) => sorted[(int)Math.Round(share * (sorted.Length - 1))];

    private static double[] SortedSample(double[] values)
    {
        int stride = (values.Length / MostValuesSorted) + 1;
        double[] sample = [.. Enumerable.Range(0, (values.Length + stride - 1) / stride).Select(at => Math.Clamp(values[at * stride], -1e100, 1e100) + 0.0).Where(double.IsFinite)];
        Array.Sort(sample);
        return sample;
    }
}
