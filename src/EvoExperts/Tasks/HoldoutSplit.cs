using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>
/// Picks the rows that the search neither learns nor is scored on. They choose nothing, so they give the estimate.
/// </summary>
internal static class HoldoutSplit
{
    // A smaller table needs every row, and an estimate from a fifth of it would say nothing.
    private const int LeastRows = 50;
    private const int RowsPerHoldoutRow = 5;
    private const int MostHoldoutRows = 4000;

    // An interval needs the spread between several holdout groups, even if they are large.
    private const int LeastGroups = 15;
    private const int HoldoutGroupsWanted = 20;

    // A group with over a fifth of the rows stays open, or the search could be left with few.
    private const int RowsPerRowOfAHoldoutGroup = 5;

    public static int CountFor(int rows) => rows < LeastRows ? 0 : Math.Min(MostHoldoutRows, rows / RowsPerHoldoutRow);

    /// <summary>
    /// One row, or group, from each stretch of the rows by their targets, so that both parts are alike. No seed has a say, so
    /// that they stay holdout for a search that starts from another's champion.
    /// </summary>
    public static int[] Of(RawTable table)
    {
        int[] ranked = table.RankedByTarget;
        int count = CountFor(table.Rows);
        if (table.Groups is not { } groups)
            return OneOfEachStretch(ranked, count);

        var sizes = groups.CountBy(group => group).ToDictionary();
        bool MayBeHeldOut(int group) => (long)sizes[group] * RowsPerRowOfAHoldoutGroup <= table.Rows;

        int[] rankedGroups = [.. ranked.Select(row => groups[row]).Distinct().Where(MayBeHeldOut)];
        if (count == 0 || rankedGroups.Length < LeastGroups)
            return [];

        int forSoManyRows = (int)((long)rankedGroups.Length * count / table.Rows);
        int forAnInterval = Math.Min(HoldoutGroupsWanted, rankedGroups.Length / RowsPerHoldoutRow);
        HashSet<int> isHoldout = [.. OneOfEachStretch(rankedGroups, Math.Max(forSoManyRows, forAnInterval))];
        return [.. ranked.Where(row => isHoldout.Contains(groups[row]))];
    }

    /// <summary>The rows, in their order, without the holdout ones.</summary>
    public static int[] SearchRowsOf(IEnumerable<int> rows, int[] holdoutRows)
    {
        HashSet<int> holdout = [.. holdoutRows];
        return [.. rows.Where(row => !holdout.Contains(row))];
    }

    private static int[] OneOfEachStretch(int[] ranked, int count)
    {
        SeededRandom random = SeededRandom.For(0, Purpose.HoldoutSplit);
        int StartOf(int stretch) => (int)((long)stretch * ranked.Length / count);
        int OneOf(int stretch) => ranked[StartOf(stretch) + random.Next(StartOf(stretch + 1) - StartOf(stretch))];
        return [.. Enumerable.Range(0, count).Select(OneOf)];
    }
}
