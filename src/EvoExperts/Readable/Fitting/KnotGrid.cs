namespace EvoExperts.Readable;

/// <summary>Where one input's hinges may bend: at short numbers near its quantiles.</summary>
internal sealed class KnotGrid
{
    private const int Quantiles = 64;

    // The ends get further knots, since a long tail bends most where it has few rows.
    private const int EndHalvings = 2;

    // A knot may move by this share of the gap to its neighbour to become short; far less if many rows lie on it.
    private const double Leeway = 0.4;
    private const double LeewayOnAValue = 0.01;

    // A column that lies further from 0 than so many spreads makes a product that is all but its other factor.
    private const double FarthestOrigin = 4;

    public KnotGrid(EncodedRows data, Units units, int input, int[] searchRows)
    {
        double origin = units.Standardised(input, raw: 0);
        Straight = Math.Abs(origin) <= FarthestOrigin ? new Factor(input, Shape.Straight, origin) : null;
        float[] sorted = data.IsNumber(input) ? [.. searchRows.Select(row => data.Input(row, input)).Order()] : [];
        float[] marks = [.. MarksOf(sorted).Distinct().Order()];

        double ShortKnot(float mark, int at)
        {
            double below = at > 0 ? mark - marks[at - 1] : double.PositiveInfinity;
            double above = at + 1 < marks.Length ? marks[at + 1] - mark : double.PositiveInfinity;
            bool isCommon = sorted.AsSpan().Count(mark) * Quantiles >= sorted.Length;
            double leeway = Math.Min(below, above) * (isCommon ? LeewayOnAValue : Leeway);
            var finer = Digits.EverFiner(units.Raw(input, mark)).Select(raw => units.Standardised(input, raw));
            return finer.FirstOrDefault(knot => Math.Abs(knot - mark) <= leeway, mark);
        }

        Knots = marks.Length < 2 ? [] : [.. marks.Select(ShortKnot)];
        Bins = [.. Enumerable.Range(0, data.RowCount).Select(row => BinOf(data.Input(row, input)))];
    }

    /// <summary>Rising, and standardised. None unless the input is a quantity.</summary>
    public double[] Knots { get; }

    /// <summary>By row: how many knots lie below its value.</summary>
    public byte[] Bins { get; }

    /// <summary>The input in its own units, as a factor of a product; null if it makes a poor one.</summary>
    public Factor? Straight { get; }

    public byte BinOf(double value)
    {
        int found = Array.BinarySearch(Knots, value);
        return (byte)(found >= 0 ? found : ~found);
    }

    private static IEnumerable<float> MarksOf(float[] sorted)
    {
        if (sorted.Length == 0)
            return [];

        int last = sorted.Length - 1;
        IEnumerable<int> even = Enumerable.Range(0, Quantiles + 1).Select(at => at * last / Quantiles);
        int[] low = [.. Enumerable.Range(1, EndHalvings).Select(halvings => last / (Quantiles << halvings))];
        return even.Concat(low).Concat(low.Select(at => last - at)).Select(at => sorted[at]);
    }
}
