namespace EvoExperts.Data;

/// <summary>Other scales for a numeric column, each a single feature.</summary>
internal static class Rescalings
{
    private const double SkewnessOfALongTail = 1;
    private const int LogPieces = 32;

    // The logarithm starts this share of a typical value before the least one; less for a column that is all positive.
    private const double HeadStart = 0.25;
    private const double HeadStartOfPositives = 0.02;

    // An even spread over this height has about the spread of a standardised value.
    private const double RangeHeight = 3;

    /// <param name="name">The column's.</param>
    /// <param name="column">Its place in a raw row.</param>
    /// <param name="sorted">A sample of its values, not all alike.</param>
    public static IEnumerable<Feature> For(string name, int column, double[] sorted)
    {
        Feature? log = Skewness(sorted) > SkewnessOfALongTail ? Logarithm(sorted) : null;
        Feature curve = log ?? Curve([sorted[0], sorted[^1]], [0, 1]);
        Moments moments = Moments.Of(sorted.Select(value => (double)curve.Apply([value], default)));

        Feature Scaled(Family family, double factor)
        {
            double Height(double height) => Math.Clamp((height - moments.Mean) * factor, -Feature.Clip, Feature.Clip);
            return curve with
            {
                Name = $"{name} {Words.Of(family)}",
                Column = column,
                Family = family,
                Heights = [.. curve.Heights.Select(Height)],
            };
        }

        if (log is not null)
            yield return Scaled(Family.Log, 1 / moments.Spread);
        yield return Scaled(Family.Range, RangeHeight);
    }

    private static Feature Curve(double[] knots, double[] heights) =>
        new("", FeatureKind.Curve, Column: 0) { Knots = knots, Heights = heights };

    private static double Skewness(double[] values)
    {
        Moments moments = Moments.Of(values);
        return values.Select(value => moments.Standardise(value)).Average(score => score * score * score);
    }

    /// <summary>Rises from 0 to 1 over the sample. Null if its values are too close for knots between them.</summary>
    private static Feature? Logarithm(double[] sorted)
    {
        double least = sorted[0];
        double[] higher = [.. sorted.Where(value => value > least)];
        double typical = higher[higher.Length / 2];
        double origin = least > 0 ? -HeadStartOfPositives * typical : least - (HeadStart * (typical - least));

        double ratio = (sorted[^1] - origin) / (least - origin);
        if (!double.IsFinite(ratio))
            return null;

        double span = PortableMath.Log(ratio);
        double[] heights = [.. Enumerable.Range(0, LogPieces + 1).Select(piece => (double)piece / LogPieces)];
        double[] knots = [.. heights.Select(height => origin + ((least - origin) * PortableMath.Exp(height * span)))];
        bool rises = knots.Zip(knots.Skip(1)).All(pair => pair.First < pair.Second);
        return rises ? Curve(knots, heights) : null;
    }
}
