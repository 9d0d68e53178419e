namespace EvoExperts.Data;

/// <summary>A running mean and spread (Welford's method).</summary>
internal record struct Moments(double Count, double Mean, double Squares)
{
    // Keeps the squares finite.
    private const double Largest = 1e100;

    // The size of changes is that of about so many of the last rows.
    private const double RowsOfChanges = 200;

    // Once some rows have settled a spread, a value counts as no further out than so many of those.
    private const double RowsThatSettle = 20;
    private const double TameSpreads = 12;

    public static Moments Identity => new(1, 0, 1);

    public readonly double Spread => Squares > 0 ? Math.Sqrt(Squares / Count) : 1;

    /// <summary>How many leading digits all its values share, as timestamps do.</summary>
    public readonly int SharedDigits => (int)Math.Log10(Math.Max(1, Math.Abs(Mean) / Spread));

    public static Moments Of(IEnumerable<double> values)
    {
        Moments moments = default;
        foreach (double value in values)
            moments.Add(value);

        return moments;
    }

    public readonly double Standardise(double value) => (value - Mean) / Spread;

    /// <summary>Pulled in, if it is so far out that it would ruin these moments.</summary>
    public readonly double Tamed(double value) =>
        Count >= RowsThatSettle && Squares > 0
            ? Math.Clamp(value, Mean - (TameSpreads * Spread), Mean + (TameSpreads * Spread))
            : value;

    /// <summary>In place of <see cref="Add"/>, for differences: the mean stays 0, and old ones fade.</summary>
    public void AddChange(double change)
    {
        if (!double.IsFinite(change))
            return;

        double variance = Count > 0 ? Squares / Count : 0;
        double size = Math.Min(Math.Abs(Tamed(change)), Largest);

        Count = Math.Min(Count + 1, RowsOfChanges);
        Squares = (variance * (Count - 1)) + (size * size);
    }

    public void Add(double value)
    {
        if (!double.IsFinite(value))
            return;

        value = Math.Clamp(value, -Largest, Largest);
        double distance = value - Mean;

        Count++;
        Mean += distance / Count;
        Squares += distance * (value - Mean);
    }
}
