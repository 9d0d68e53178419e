namespace EvoExperts.Data;

/// <summary>The features that one column offers. Evolution picks among their families.</summary>
internal static class FeatureMaker
{
    private const int MostValuesSorted = 10_007;

    // Keeps differences and squares finite.
    private const double LargestValue = 1e100;

    // The bulk of a column lies between these quantiles. A wild value is more than some widths of the bulk beyond it.
    private const double BulkStart = 0.02;
    private const double BulkEnd = 0.98;
    private const double TameWidths = 3;

    // Any curve through two values is a straight line, which the plain feature gives already.
    private const int FewestValuesForCurve = 3;

    private const int RankBins = 16;
    private const int CoarseBins = 4;
    private const int FineBinsOfSmallSample = 16;
    private const int FineBinsOfLargeSample = 32;
    private const int LargeSample = 4000;

    // A column with no more values than this gets a fine knot at each.
    private const int MostValuesAsKnots = 32;

    // These heights put ranks, each family of ramps as a whole, and waves on about the scale of a standardised value.
    private const double RankHeight = 3.4;
    private const double RampsHeight = 2.5;
    private const double WaveHeight = 1.5;

    private const double DaysInYear = 365.2425;
    private const double DaysInWeek = 7;
    private const double DaysToShowSeasons = 60;
    private const int QuartersInTurn = 4;

    public static IEnumerable<Feature> For(Field field, int column, double[] values, bool isStream)
    {
        IEnumerable<Feature> features =
            field.Kind == FieldKind.Category
                ? Levels(field, column)
                : Numeric(field, column, SortedSample(values), isStream);
        if (!values.Contains(double.NaN))
            return features;

        return features.Append(new Feature($"{field.Name} missing", FeatureKind.Missing, column));
    }

    public static IEnumerable<Feature> Levels(Field field, int column)
    {
        foreach ((int index, string level) in field.Levels.Index())
            yield return new Feature($"{field.Name}={level}", FeatureKind.Level, column) { Level = index };
    }

    public static IEnumerable<Feature> RankWavesOf(Field field, int column, double[] values) =>
        RankWaves.For(field.Name, column, SortedSample(values), values.Length);

    /// <summary>Moments that a few wild values cannot ruin: those far beyond the bulk are pulled in first.</summary>
    public static Moments RobustMoments(double[] values)
    {
        double[] sorted = SortedSample(values);
        if (sorted.Length == 0)
            return Moments.Identity;

        double low = Quantile(sorted, BulkStart);
        double high = Quantile(sorted, BulkEnd);
        double reach = high > low ? TameWidths * (high - low) : double.PositiveInfinity;
        return Moments.Of(sorted.Select(value => Math.Clamp(value, low - reach, high + reach)));
    }

    private static List<Feature> Numeric(Field field, int column, double[] sorted, bool isStream)
    {
        List<Feature> features = [new Feature(field.Name, FeatureKind.Scaled, column)];
        if (field.Kind == FieldKind.Date)
            features.AddRange(Cycles(field.Name, column, sorted));

        // Steps over a stream's first dates would be level ever after.
        if (field.Kind == FieldKind.Date && isStream && field.Style != DateStyle.Clock)
            return [.. features, .. Timetable.For(field.Name, column, sorted)];

        double[] distinct = [.. sorted.Distinct()];
        if (!isStream && distinct.Length > 1)
            features.AddRange(Rescalings.For(field.Name, column, sorted));
        if (distinct.Length < FewestValuesForCurve)
            return features;

        if (!isStream)
            features.Add(Rank(field.Name, column, sorted));

        double[] coarse = Knots(sorted, CoarseBins);
        features.AddRange(Ramps(field.Name, column, sorted, coarse, Family.Coarse));

        double[] fine = FineKnots(sorted, distinct);
        if (fine.Length > coarse.Length)
            features.AddRange(Ramps(field.Name, column, sorted, fine, Family.Fine));

        return features;
    }

    private static Feature Rank(string name, int column, double[] sorted)
    {
        double[] knots = Knots(sorted, RankBins);
        double[] heights = [.. knots.Select(knot => RankHeight * (MidRank(sorted, knot) - 0.5))];
        return new Feature($"{name} rank", FeatureKind.Curve, column, Family.Rank) { Knots = knots, Heights = heights };
    }

    /// <summary>The share of the values below the knot, which is one of them. Those equal to it count half.</summary>
    private static double MidRank(double[] sorted, double knot)
    {
        int below = sorted.AsSpan().IndexOf(knot);
        int upTo = sorted.AsSpan().LastIndexOf(knot) + 1;
        return (below + upTo) / (2.0 * sorted.Length);
    }

    // Centred steps between quantiles. They let a network bend sharply along one column, as a tree does.
    private static IEnumerable<Feature> Ramps(string name, int column, double[] sorted, double[] knots, Family family)
    {
        int steps = knots.Length - 1;
        if (steps < 2)
            yield break;

        double height = RampsHeight / Math.Sqrt(steps);
        string suffix = family == Family.Fine ? " fine" : "";
        for (int step = 1; step <= steps; step++)
        {
            double from = knots[step - 1];
            double to = knots[step];
            double mean = MeanOfRamp(sorted, from, to);

            yield return new Feature($"{name} step {step}/{steps}{suffix}", FeatureKind.Curve, column, family)
            {
                Knots = [from, to],
                Heights = [-mean * height, (1 - mean) * height],
            };
        }
    }

    // Both knots are among the values, and only those between them need a look.
    private static double MeanOfRamp(double[] sorted, double from, double to)
    {
        int end = sorted.AsSpan().IndexOf(to);
        double sum = sorted.Length - end;
        foreach (double value in sorted.AsSpan(sorted.AsSpan().IndexOf(from)..end))
            sum += (value - from) / (to - from);

        return sum / sorted.Length;
    }

    private static List<Feature> Cycles(string name, int column, double[] sorted)
    {
        double days = sorted.Length == 0 ? 0 : sorted[^1] - sorted[0];
        bool hasTimesOfDay = !sorted.All(double.IsInteger);

        List<Feature> waves = [];
        if (days > DaysToShowSeasons)
            waves.AddRange(Waves($"{name} year", column, DaysInYear));

        if (days > DaysInWeek)
            waves.AddRange(Waves($"{name} week", column, DaysInWeek));

        if (hasTimesOfDay)
            waves.AddRange(Waves($"{name} day", column, period: 1));

        return waves;
    }

    // Two triangle waves a quarter turn apart place a date in its year, week or day.
    private static Feature[] Waves(string name, int column, double period)
    {
        IEnumerable<int> quarters = Enumerable.Range(0, QuartersInTurn + 1);

        Feature Wave(int number, double[] heights) =>
            new($"{name} cycle {number}", FeatureKind.Curve, column)
            {
                Period = period,
                Knots = [.. quarters.Select(quarter => quarter * period / QuartersInTurn)],
                Heights = heights,
            };

        double[] likeSine = [0, WaveHeight, 0, -WaveHeight, 0];
        double[] likeCosine = [WaveHeight, 0, -WaveHeight, 0, WaveHeight];
        return [Wave(1, likeSine), Wave(2, likeCosine)];
    }

    private static double[] FineKnots(double[] sorted, double[] distinct)
    {
        if (distinct.Length <= MostValuesAsKnots)
            return distinct;

        int bins = sorted.Length < LargeSample ? FineBinsOfSmallSample : FineBinsOfLargeSample;
        return Knots(sorted, bins);
    }

    private static double[] Knots(double[] sorted, int bins)
    {
        IEnumerable<double> edges = Enumerable.Range(0, bins + 1).Select(at => Quantile(sorted, (double)at / bins));
        return [.. edges.Distinct()];
    }

    public static double Quantile(double[] sorted, double share) =>
        sorted[(int)Math.Round(share * (sorted.Length - 1))];

    private static double[] SortedSample(double[] values)
    {
        IEnumerable<double> picked = values.Thinned(MostValuesSorted).Select(Bounded);

        double[] sample = [.. picked.Where(double.IsFinite)];
        Array.Sort(sample);
        return sample;
    }

    // Adding zero turns -0 into 0.
    private static double Bounded(double value) => Math.Clamp(value, -LargestValue, LargestValue) + 0.0;
}
