using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>A basis function, and by how much it would lower a regression's squares.</summary>
internal readonly record struct Proposal(Basis Basis, double Gain)
{
    public double NetGain(double price) => Gain - (price * Basis.Complexity);
}

/// <summary>
/// What a regression would gain from each factor on one input, alone or times a partner. One pass over the rows serves
/// all the knots, since a hinge is a straight line between two of them.
/// </summary>
internal sealed class KnotScan
{
    // A bend that fewer rows reach would follow their noise, and could be far off just beyond them.
    private const int LeastRows = 10;

    private readonly BentRegression regression;
    private readonly KnotGrid grid;
    private readonly int input;
    private readonly Basis? partner;
    private readonly int[] knots;

    // For the rows between each two of the knots.
    private readonly Sums[] stretches;

    /// <param name="regression">As it stands.</param>
    /// <param name="grid">The input's.</param>
    /// <param name="input">What the factors read.</param>
    /// <param name="partner">What they are multiplied by, if anything.</param>
    /// <param name="knots">Places in the grid, in rising order.</param>
    public KnotScan(BentRegression regression, KnotGrid grid, int input, Basis? partner, int[] knots)
    {
        this.regression = regression;
        this.grid = grid;
        this.input = input;
        this.partner = partner;
        this.knots = knots;
        stretches = [.. Enumerable.Range(0, knots.Length + 1).Select(_ => new Sums(regression.Design.Stride))];
        AddRows();
    }

    public IEnumerable<Proposal> Proposals()
    {
        int stride = regression.Design.Stride;
        var below = new Sums(stride);
        var above = new Sums(stride);
        foreach (Sums stretch in stretches)
            above.Add(stretch, 1);

        Factor? straight = partner is null ? new Factor(input) : grid.Straight;
        if (straight is { } whole && Propose(whole, above) is { } line)
            yield return line;

        foreach ((int at, int knot) in knots.Index())
        {
            below.Add(stretches[at], 1);
            above.Add(stretches[at], -1);
            if (Propose(new Factor(input, Shape.Above, grid.Knots[knot]), above) is { } rising)
                yield return rising;

            if (Propose(new Factor(input, Shape.Below, grid.Knots[knot]), below) is { } falling)
                yield return falling;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void AddRows()
    {
        Design design = regression.Design;
        Sums[] ofBin = new Sums[grid.Knots.Length + 1];
        for (int bin = 0, passed = 0; bin < ofBin.Length; bin++)
        {
            ofBin[bin] = stretches[passed];
            if (passed < knots.Length && knots[passed] == bin)
                passed++;
        }

        int reached = 0;
        for (int at = 0; at < design.Rows.Length; at++)
        {
            int row = design.Rows[at];
            ReadOnlySpan<float> inputs = design.Data[row];
            double scale = partner is { } others ? others.At(inputs) : 1;
            if (scale == 0)
                continue;

            Span<double> columns = design[at];
            ofBin[grid.Bins[row]].Add(columns, scale * columns[Design.Bias], inputs[input]);
            reached++;
        }

        design.Count((2 * reached) + (design.Rows.Length / 2));
    }

    private Proposal? Propose(Factor factor, Sums sums)
    {
        var basis = Basis.Product(factor, partner);
        if (!basis.IsPlain && sums.RowsOffZero(factor) < LeastRows)
            return null;

        // Its sign makes no difference to what it gains.
        double knot = factor.Knot;
        double[] products = [.. sums.TimesInput];
        Vectors.AddMultiple(products, sums.Alone, -knot);
        double squares = sums.SquaresOfInput - (2 * knot * sums.Input) + (knot * knot * sums.Weight);
        return new Proposal(basis, regression.Solver.Gain(products, Math.Max(0, squares), regression.Ridge.Of(basis)));
    }

    /// <summary>Over some rows: the partner's products with the design's columns and with itself, and the same times the input.</summary>
    private sealed class Sums(int stride)
    {
        private int rows;
        private int rowsWithInput;

        public double[] Alone { get; } = new double[stride];

        public double[] TimesInput { get; } = new double[stride];

        public double Weight { get; private set; }

        public double Input { get; private set; }

        public double SquaresOfInput { get; private set; }

        /// <summary>A level is 0 on most rows, and only the others count.</summary>
        public int RowsOffZero(Factor factor) => factor is { IsHinge: false, Knot: 0 } ? rowsWithInput : rows;

        [MethodImpl(Jit.Inline)]
        public void Add(ReadOnlySpan<double> columns, double scale, double input)
        {
            double scaled = scale * input;
            Vectors.AddMultiple(Alone, columns, scale);
            Vectors.AddMultiple(TimesInput, columns, scaled);
            Weight += scale * scale;
            Input += scale * scaled;
            SquaresOfInput += scaled * scaled;
            rows++;
            rowsWithInput += input == 0 ? 0 : 1;
        }

        public void Add(Sums other, int sign)
        {
            Vectors.AddMultiple(Alone, other.Alone, sign);
            Vectors.AddMultiple(TimesInput, other.TimesInput, sign);
            Weight += sign * other.Weight;
            Input += sign * other.Input;
            SquaresOfInput += sign * other.SquaresOfInput;
            rows += sign * other.rows;
            rowsWithInput += sign * other.rowsWithInput;
        }
    }
}
