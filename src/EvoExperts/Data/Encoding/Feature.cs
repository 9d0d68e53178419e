namespace EvoExperts.Data;

internal enum FeatureKind
{
    /// <summary>The value less its mean, over its spread, clipped.</summary>
    Scaled,

    /// <summary>Straight lines between knots, and level beyond them.</summary>
    Curve,

    /// <summary>1 for one level of a category.</summary>
    Level,

    Missing,

    /// <summary>As <see cref="Scaled"/>, but in effect never clipped, and its scale never moves.</summary>
    Linear,

    /// <summary>A difference between a stream's rows, over the usual size that it has had of late, clipped.</summary>
    Change,
}

/// <summary>The kinds of input that a search adds and drops as a whole, column by column.</summary>
internal enum Family
{
    Plain,
    Rank,
    Coarse,
    Fine,

    /// <summary>For streams with lags: the distance from a moving average.</summary>
    Trend,

    /// <summary>For columns with a long upper tail. It turns their ratios into differences.</summary>
    Log,

    /// <summary>Scaled by its range and not its spread, so that a rare value is not made huge.</summary>
    Range,

    /// <summary>For columns along which the target keeps rising and falling, such as a place or a time.</summary>
    Waves,
}

/// <summary>One network input, computed from a row of raw values. A missing value gives 0.</summary>
internal sealed record Feature(string Name, FeatureKind Kind, int Column, Family Family = Family.Plain)
{
    public const double Clip = 6;

    /// <summary>Only keeps a network's sums finite.</summary>
    public const double LinearClip = 1e5;

    /// <summary>A column to subtract first, or -1.</summary>
    public int Minus { get; init; } = -1;

    /// <summary>For a cycle: the value is first taken modulo this.</summary>
    public double Period { get; init; }

    public double Level { get; init; }

    public double[] Knots { get; init; } = [];

    public double[] Heights { get; init; } = [];

    public double RawValue(ReadOnlySpan<double> raw) => Minus < 0 ? raw[Column] : raw[Column] - raw[Minus];

    public float Apply(ReadOnlySpan<double> raw, in Moments scale)
    {
        double value = RawValue(raw);
        if (!double.IsFinite(value))
            return Kind == FeatureKind.Missing ? 1 : 0;

        return Kind switch
        {
            FeatureKind.Scaled or FeatureKind.Change => (float)Math.Clamp(scale.Standardise(value), -Clip, Clip),
            FeatureKind.Linear => (float)Math.Clamp(scale.Standardise(value), -LinearClip, LinearClip),
            FeatureKind.Curve => (float)Interpolate(WithinPeriod(value)),
            FeatureKind.Level => value == Level ? 1 : 0,
            _ => 0,
        };
    }

    private double WithinPeriod(double value) => Period > 0 ? value - (Period * Math.Floor(value / Period)) : value;

    private double Interpolate(double value)
    {
        if (value <= Knots[0])
            return Heights[0];
        if (value > Knots[^1])
            return Heights[^1];

        int found = Knots.AsSpan().BinarySearch(value);
        int above = found >= 0 ? found : ~found;
        int below = above - 1;
        double rise = Heights[above] - Heights[below];
        double progress = (value - Knots[below]) / (Knots[above] - Knots[below]);
        return Heights[below] + (rise * progress);
    }
}
