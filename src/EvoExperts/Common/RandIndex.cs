namespace EvoExperts;

internal static class RandIndex
{
    /// <summary>How two ways to part the same items agree: 1 if wholly, and about 0 by chance (Hubert and Arabie 1985).</summary>
    public static double Adjusted<TFirst, TSecond>(TFirst[] first, TSecond[] second)
        where TFirst : notnull
        where TSecond : notnull
    {
        double inBoth = PairsWithin(first.Zip(second));
        double inFirst = PairsWithin(first);
        double inSecond = PairsWithin(second);
        double byChance = inFirst * inSecond / Math.Max(1, Pairs(first.Length));
        double most = (inFirst + inSecond) / 2;
        return most == byChance ? 1 : (inBoth - byChance) / (most - byChance);
    }

    private static double Pairs(int count) => count * (count - 1.0) / 2;

    private static double PairsWithin<T>(IEnumerable<T> labels)
        where T : notnull => labels.CountBy(label => label).Sum(part => Pairs(part.Value));
}
