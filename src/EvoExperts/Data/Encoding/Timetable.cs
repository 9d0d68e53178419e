namespace EvoExperts.Data;

/// <summary>An input for each hour of the day and each day of the week, which is how most streams repeat themselves.</summary>
internal static class Timetable
{
    private const int DaysInWeek = 7;
    private const double Height = 2;

    /// <param name="name">The column's.</param>
    /// <param name="column">Its place in the raw row.</param>
    /// <param name="sorted">Its first dates, in days.</param>
    public static IEnumerable<Feature> For(string name, int column, double[] sorted)
    {
        double[] gaps = [.. sorted.Zip(sorted.Skip(1), (one, next) => next - one).Where(gap => gap > 0).Order()];
        if (gaps.Length == 0)
            return [];

        double usualGap = gaps[gaps.Length / 2];
        int partsOfADay = (int)Math.Min(TimeSpan.HoursPerDay, Math.Round(1 / usualGap));
        bool showsWeeks = usualGap < DaysInWeek && sorted[^1] - sorted[0] > DaysInWeek;
        return
        [
            .. partsOfADay > 1 ? Peaks($"{name} day", column, period: 1, partsOfADay) : [],
            .. showsWeeks ? Peaks($"{name} week", column, DaysInWeek, DaysInWeek) : [],
        ];
    }

    /// <summary>Each rises from the middle of the one before, and falls to that of the next.</summary>
    private static IEnumerable<Feature> Peaks(string name, int column, double period, int count)
    {
        foreach (int peak in Enumerable.Range(0, count))
        {
            int[] corners = [.. (peak == 0 ? [0, 1, count - 1, count] : (int[])[peak - 1, peak, peak + 1]).Distinct()];
            yield return new Feature($"{name} part {peak + 1}/{count}", FeatureKind.Curve, column, Family.Waves)
            {
                Period = period,
                Knots = [.. corners.Select(corner => corner * period / count)],
                Heights = [.. corners.Select(corner => corner % count == peak ? Height : 0)],
            };
        }
    }
}
