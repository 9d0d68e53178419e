namespace EvoExperts.Data;

/// <summary>Spots rare levels that look like slips of the keyboard. They stay levels, since they may be meant.</summary>
internal static class Slips
{
    private const int MostRowsOfASlip = 2;
    private const int FewestRowsOfAUsualLevel = 20;
    private const int MostSlipsBesideTwoClasses = 2;

    // Among more levels, or shorter ones, two are often alike by chance.
    private const int MostLevels = 64;
    private const int ShortestWord = 5;
    private const int LongestWord = 40;

    /// <summary>The values of a single row each, in a column that otherwise has just two.</summary>
    public static Level[] BesideTwoClasses(Level[] levels)
    {
        Level[] strays = [.. levels.Where(level => level.Count == 1)];
        bool restAreTwo = levels.Length == strays.Length + 2 && levels.Count(IsUsual) == 2;
        return restAreTwo && strays.Length <= MostSlipsBesideTwoClasses ? strays : [];
    }

    /// <summary>Null if no level looks like a slip.</summary>
    public static string? Notice(Table table, Column column, Level[] levels, bool isTarget)
    {
        if (levels.Length > MostLevels || column.DeclaredLevels is not null)
            return null;

        bool IsSlip(Level level) =>
            level.Count <= MostRowsOfASlip && levels.Any(usual => IsUsual(usual) && AreAlike(level.Name, usual.Name));
        IEnumerable<Level> strays = isTarget ? BesideTwoClasses(levels) : [];
        string[] slips = [.. levels.Where(IsSlip).Union(strays).Select(level => level.Name)];
        if (slips.Length == 0)
            return null;

        string kind = isTarget ? "class" : "level";
        return $"In {Words.Quote(column.Name)}, {Words.List(slips.Select(Words.Quote))} may be mistyped, in "
            + $"{table.Name(column.RowsWhere(slips.Contains))}. Each is a {kind} of its own, unless --missing names it.";
    }

    private static bool IsUsual(Level level) => level.Count >= FewestRowsOfAUsualLevel;

    // Signs and digits tell real levels apart, as in A+ and A-, or zone1 and zone2.
    private static bool AreAlike(string one, string other)
    {
        static string Letters(string text) => string.Concat(text.Where(char.IsLetter)).ToUpperInvariant();
        static bool IsWord(string text) =>
            Letters(text).Length is >= ShortestWord and <= LongestWord && !text.Any(char.IsDigit);

        return IsWord(one) && IsWord(other) && Words.EditDistance(Letters(one), Letters(other)) <= 1;
    }
}
