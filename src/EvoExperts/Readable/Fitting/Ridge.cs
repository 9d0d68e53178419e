namespace EvoExperts.Readable;

/// <summary>
/// How strongly weights are pulled to 0. It stands for the belief that a usual step of an input moves the output by a
/// usual amount, so it follows the middle half of the rows and not their wild values.
/// </summary>
internal sealed record Ridge(EncodedRows Data, double Strength)
{
    // Keeps the bias of an expert without rows a number.
    private const double OfBias = 1e-9;

    public double Of(Basis basis) =>
        Strength * VarianceOf(basis.First) * VarianceOf(basis.Second) * VarianceOf(basis.Third);

    /// <summary>A regression on the bias and all the bases, from their sums of products.</summary>
    public RidgeSolver Solve(Design design, Basis[] bases, double[] products)
    {
        var solver = new RidgeSolver(design);
        void Take(int column, double ridge) =>
            solver.Take(column, products.AsSpan(column * design.Stride, design.Stride), ridge);

        Take(Design.Bias, OfBias);
        foreach ((int at, Basis basis) in bases.Index())
            Take(Design.FirstBasis + at, Of(basis));

        return solver;
    }

    private double VarianceOf(Factor? factor) =>
        factor is { Input: var input } && Data.IsNumber(input) && Data.UsualVariances[input] is > 0 and var usual
            ? usual
            : 1;
}
