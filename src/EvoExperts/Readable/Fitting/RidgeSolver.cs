using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>Ridge regression on columns of a <see cref="Design"/> that come and go, by updating the inverse of their products.</summary>
internal sealed class RidgeSolver(Design design)
{
    // Even the least ridge keeps this share of a column's squares, since the errors of an updated inverse grow with the square of its condition.
    private const double LeastShare = 1e-6;

    private readonly int stride = design.Stride;
    private readonly double[] inverse = new double[design.Stride * design.Stride];
    private readonly double[] projection = new double[design.Stride];
    private readonly List<int> taken = [];

    /// <summary>By column; 0 for one that is not taken.</summary>
    public double[] Weights { get; } = new double[design.Stride];

    /// <summary>By how much the squares would rise without a column that is taken.</summary>
    public double Worth(int column) => Weights[column] * Weights[column] / inverse[(column * stride) + column];

    /// <summary>By how much the squares would fall with a further column.</summary>
    /// <param name="products">Its sums of products with all columns.</param>
    /// <param name="squares">That with itself.</param>
    /// <param name="ridge">How strongly its weight is pulled to 0.</param>
    public double Gain(ReadOnlySpan<double> products, double squares, double ridge)
    {
        double agreement = Agreement(products);
        return agreement * agreement / Unexplained(products, squares, ridge);
    }

    [MethodImpl(Jit.Hot)]
    public void Take(int column, ReadOnlySpan<double> products, double ridge)
    {
        double unexplained = Unexplained(products, products[column], ridge);
        projection[column] = -1;
        Vectors.AddMultiple(Weights, projection, -Agreement(products) / unexplained);
        taken.Add(column);
        AddOuterProduct(1 / unexplained);
    }

    [MethodImpl(Jit.Hot)]
    public void Drop(int column)
    {
        RowOf(column).CopyTo(projection);
        double pivot = projection[column];
        Vectors.AddMultiple(Weights, projection, -Weights[column] / pivot);
        AddOuterProduct(-1 / pivot);

        // Rounding leaves traces, which a later column in this place would inherit.
        Weights[column] = 0;
        RowOf(column).Clear();
        taken.Remove(column);
        foreach (int other in taken)
            RowOf(other)[column] = 0;
    }

    private Span<double> RowOf(int column) => inverse.AsSpan(column * stride, stride);

    private double Agreement(ReadOnlySpan<double> products) =>
        products[Design.Response] - Vectors.Dot(Weights, products);

    /// <summary>What the taken columns leave of a column's squares. Its regression on them stays in the projection.</summary>
    [MethodImpl(Jit.Hot)]
    private double Unexplained(ReadOnlySpan<double> products, double squares, double ridge)
    {
        Array.Clear(projection);
        foreach (int column in taken)
            Vectors.AddMultiple(projection, RowOf(column), products[column]);

        design.Count(taken.Count);
        return Math.Max(0, squares - Vectors.Dot(projection, products)) + ridge + (LeastShare * squares);
    }

    [MethodImpl(Jit.Hot)]
    private void AddOuterProduct(double factor)
    {
        foreach (int column in taken)
            Vectors.AddMultiple(RowOf(column), projection, factor * projection[column]);

        design.Count(taken.Count);
    }
}
