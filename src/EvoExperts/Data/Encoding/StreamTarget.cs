namespace EvoExperts.Data;

/// <summary>The values that a target has had between two shifts.</summary>
internal sealed record Regime(Moments Level, Extent Seen);

/// <summary>
/// How a stream follows one target that is a number. A value that is far from all before it is shrugged off, and the
/// second in a row is a shift. A return to where it was before is believed at once.
/// </summary>
/// <param name="IsChange">Whether the networks predict its change from the row before, and not its level.</param>
internal record struct StreamTarget(bool IsChange)
{
    // Fewer rows than these do not tell what is wild, and are no regime to return to.
    private const int FewestRows = 20;

    // A wild value is so many spreads from what was expected, and so many widths outside the values since the last shift.
    private const double WildSpreads = 8;
    private const double WildWidths = 0.25;

    // A value within so many widths of the former regime's is a return to it.
    private const double ReturningWidths = 1;

    // After a shift, the old spread counts for so many rows.
    private const double RowsOfTheOldSpread = 6;

    public Moments Changes { get; set; }

    /// <summary>Since the last shift.</summary>
    public Extent? Seen { get; set; }

    public Regime? Former { get; set; }

    /// <summary>The value of the row before, if it was shrugged off.</summary>
    public double? Doubted { get; set; }

    /// <summary>The centre and spread in which the next value is given to the networks.</summary>
    /// <param name="level">Of all values since the last shift.</param>
    /// <param name="last">The value of the row before, or NaN.</param>
    public readonly Moments Unit(Moments level, double last) =>
        IsChange ? new Moments(1, double.IsFinite(last) ? last : level.Mean, Changes.Spread * Changes.Spread) : level;

    public readonly bool IsWild(double value, Moments level, double last)
    {
        bool isSettled = level.Count >= FewestRows || Former is not null;
        if (!isSettled || Seen?.IsBeyond(value, WildWidths) != true)
            return false;

        Moments expected = double.IsFinite(last) ? Unit(level, last) : level;
        return Math.Abs(expected.Standardise(value)) > WildSpreads;
    }

    /// <summary>False if the value is missing or shrugged off. One that <paramref name="isBelieved"/> is never wild.</summary>
    public bool TryTake(double value, ref Moments level, double last, bool isBelieved = false)
    {
        if (!double.IsFinite(value))
            return false;

        double? doubted = Doubted;
        Doubted = null;
        if (isBelieved || !IsWild(value, level, last))
        {
            Moments changes = Changes;
            changes.AddChange(value - last);
            Changes = changes;
            level.Add(value);
        }
        else if (Former is { } former && !former.Seen.IsBeyond(value, ReturningWidths))
        {
            Shift(former, ref level);
        }
        else if (doubted is { } first)
        {
            Shift(NewRegime(level, first, value), ref level);
        }
        else
        {
            Doubted = value;
            return false;
        }

        if (Seen is null || Seen.IsBeyond(value, widths: 0))
            Seen = Seen?.Including(value) ?? new Extent(value, value);
        return true;
    }

    private void Shift(Regime next, ref Moments level)
    {
        if (level.Count >= FewestRows)
            Former = new Regime(level, Seen!);
        (level, Seen) = next;
    }

    private readonly Regime NewRegime(Moments level, double first, double second)
    {
        Moments pair = Moments.Of([first, second]);
        double oldSquares = RowsOfTheOldSpread * level.Spread * level.Spread;
        double variance = (pair.Squares + oldSquares) / (pair.Count + RowsOfTheOldSpread);
        double reach = Math.Max(Seen!.Width / 2, pair.Spread);
        return new Regime(
            new Moments(RowsOfTheOldSpread, pair.Mean, RowsOfTheOldSpread * variance),
            new Extent(pair.Mean - reach, pair.Mean + reach)
        );
    }
}
