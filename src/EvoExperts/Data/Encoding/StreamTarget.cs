namespace EvoExperts.Data;

/// <summary>
/// How a stream follows one target that is a number. A value that is far from all before it is shrugged off, and the
/// second in a row is a shift.
/// </summary>
/// <param name="IsChange">Whether the networks predict its change from the row before, and not its level.</param>
internal record struct StreamTarget(bool IsChange)
{
    private const int FewestRows = 20;

    // A wild value is so many spreads from what was expected, and so many widths outside all values so far.
    private const double WildSpreads = 8;
    private const double WildWidths = 0.25;

    // After a shift, the old spread counts for so many rows.
    private const double RowsOfTheOldSpread = 6;

    public Moments Changes { get; set; }

    public Extent? Seen { get; set; }

    public long Rows { get; set; }

    /// <summary>The value of the row before, if it was shrugged off.</summary>
    public double? Doubted { get; set; }

    /// <summary>The centre and spread in which the next value is given to the networks.</summary>
    /// <param name="level">Of all values since the last shift.</param>
    /// <param name="last">The value of the row before, or NaN.</param>
    public readonly Moments Unit(Moments level, double last) =>
        IsChange && double.IsFinite(last) ? new Moments(1, last, Changes.Spread * Changes.Spread) : level;

    public readonly bool IsWild(double value, Moments unit) =>
        Rows >= FewestRows
        && Seen?.IsBeyond(value, WildWidths) == true
        && Math.Abs(unit.Standardise(value)) > WildSpreads;

    /// <summary>Returns the value to remember, which is NaN if there is none or it is shrugged off.</summary>
    public double Take(double value, ref Moments level, double last)
    {
        if (!double.IsFinite(value))
            return double.NaN;

        bool isWild = IsWild(value, Unit(level, last));
        double? doubted = Doubted;
        Doubted = isWild && doubted is null ? value : null;
        if (Doubted is not null)
            return double.NaN;

        if (isWild)
            level = Restarted(level, doubted!.Value, value);
        else
            level.Add(value);

        Moments changes = Changes;
        changes.AddChange(value - last);
        Changes = changes;
        Rows++;
        if (Seen is null || Seen.IsBeyond(value, widths: 0))
            Seen = new Extent(Math.Min(Seen?.Low ?? value, value), Math.Max(Seen?.High ?? value, value));
        return value;
    }

    private static Moments Restarted(Moments level, double first, double second)
    {
        Moments pair = Moments.Of([first, second]);
        double variance =
            (pair.Squares + (RowsOfTheOldSpread * level.Spread * level.Spread)) / (pair.Count + RowsOfTheOldSpread);
        return new Moments(RowsOfTheOldSpread, pair.Mean, RowsOfTheOldSpread * variance);
    }
}
