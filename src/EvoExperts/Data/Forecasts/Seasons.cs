namespace EvoExperts.Data;

/// <summary>After how many rows a stream repeats itself, as hourly rows do after a day and after a week.</summary>
/// <param name="Short">1 if it never does.</param>
/// <param name="Long">A multiple of that after which it repeats itself even better, or 0.</param>
internal readonly record struct Seasons(int Short, int Long)
{
    /// <summary>Half as long again as a year of days, or a week of quarter hours.</summary>
    public const int MostLag = 1100;

    // The search costs the rows times the lags.
    private const int MostRowsOfASeries = 10_000;
    private const int MostRows = 60_000;

    // A dip must be deeper than noise, or the wandering of a random walk, would make it.
    private const double LeastDepth = 0.03;
    private const double DepthOfNoise = 1.5;
    private const double DepthOfAWalk = 0.6;

    // The multiples of a season dip too, so the first is taken that goes into the deepest and is nearly as deep.
    private const double NearlyAsDeep = 0.7;
    private const int RowsPerRowOfSlack = 25;

    /// <summary>A season shows as a dip in the mean absolute difference between rows, by how far they are apart.</summary>
    public static Seasons Of(double[][] series)
    {
        double[][] latest = [.. series.Select(own => own[Math.Max(0, own.Length - MostRowsOfASeries)..])];
        int stride = 1 + (int)(latest.Sum(own => own.LongLength) / MostRows);
        (double[] differences, int rows) = MeanDifferences(latest.Where((_, at) => at % stride == 0));

        int season = FirstDip(differences, rows);

        // Lags in seasons pass more easily, which suits: a long season that is none only adds some inputs.
        int multiple = season > 1 ? FirstDip([.. differences.Where((_, lag) => lag % season == 0)], rows) : 1;
        return new Seasons(season, multiple > 1 ? season * multiple : 0);
    }

    /// <summary>The fewest whole seasons that lead from a row so far ahead to one that is known.</summary>
    public int RowsBack(int step) => RoundedUp(step, Short);

    public int LongRowsBack(int step) => RoundedUp(step, Long);

    private static int RoundedUp(int step, int season) => (step + season - 1) / season * season;

    /// <summary>By the lag, from 0 on. Each series counts in its own unit, and by its rows.</summary>
    private static (double[] Differences, int Rows) MeanDifferences(IEnumerable<double[]> series)
    {
        double[][] all = [.. series.OrderBy(own => own.Length)];

        // A lag that only some series reach would be in other units than the rest.
        int lags = all is [] ? 0 : Math.Min(MostLag, all[all.Length / 2].Length / 2);
        double[] sums = new double[lags + 1];
        int rows = 0;
        foreach (double[] own in all.Where(own => own.Length >= 2 * lags))
        {
            double[] differences = [0, .. Enumerable.Range(1, lags).Select(lag => MeanDifference(own, lag))];
            double unit = differences.Average();
            if (!(unit > 0))
                continue;

            rows += own.Length;
            for (int lag = 1; lag <= lags; lag++)
                sums[lag] += own.Length * differences[lag] / unit;
        }

        return (sums, rows);
    }

    // Around its mean, so that a steady trend hides no season.
    private static double MeanDifference(double[] values, int lag)
    {
        double MeanOf(double centre, bool isAbsolute)
        {
            (double sum, int count) = (0, 0);
            for (int row = lag; row < values.Length; row++)
            {
                double difference = values[row] - values[row - lag] - centre;
                if (double.IsFinite(difference))
                    (sum, count) = (sum + (isAbsolute ? Math.Abs(difference) : difference), count + 1);
            }

            return sum / Math.Max(1, count);
        }

        return MeanOf(centre: MeanOf(centre: 0, isAbsolute: false), isAbsolute: true);
    }

    /// <summary>1 if there is none.</summary>
    /// <param name="differences">By the lag.</param>
    /// <param name="rows">On how many they were measured.</param>
    private static int FirstDip(double[] differences, int rows)
    {
        // As many lags on either side, over which the steady rise of a random walk cancels.
        double[] Around(int lag)
        {
            int reach = Math.Min(lag / 2, differences.Length - 1 - lag);
            return differences[(lag - reach)..(lag + reach + 1)];
        }

        double DepthAt(int lag) => 1 - (differences[lag] / Around(lag).Average());

        double ByChance(int lag) =>
            Math.Max(LeastDepth, (DepthOfNoise + (DepthOfAWalk * Math.Sqrt(lag))) / Math.Sqrt(rows));

        (int Lag, double Depth)[] dips =
        [
            .. from lag in Enumerable.Range(2, Math.Max(0, differences.Length - 3))
            where differences[lag] == Around(lag).Min() && DepthAt(lag) > ByChance(lag)
            select (lag, DepthAt(lag)),
        ];
        if (dips is [])
            return 1;

        (int deepest, double depth) = dips.MaxBy(dip => dip.Depth);
        return dips.First(dip => dip.Depth >= NearlyAsDeep * depth && GoesInto(dip.Lag, deepest)).Lag;
    }

    // A long season need not be a whole number of rows, as a year is not of weeks.
    private static bool GoesInto(int lag, int multiple) =>
        Math.Abs(Math.IEEERemainder(multiple, lag)) <= lag / RowsPerRowOfSlack;
}
