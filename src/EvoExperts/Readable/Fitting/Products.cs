using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>
/// The sums of products of some variables over rows: all that least squares needs to know of them. Sweeping a variable
/// takes it into the regression of all the others, and sweeping it again takes it out (Goodnight 1979).
/// </summary>
internal sealed class Products(int size)
{
    private readonly int stride = Vectors.Padded(size);
    private readonly double[] cells = new double[size * Vectors.Padded(size)];
    private readonly bool[] swept = new bool[size];

    public ref double this[int row, int column] => ref cells[(row * stride) + column];

    public bool IsSwept(int variable) => swept[variable];

    /// <summary>Room for one row's variables, as <see cref="Add(double[], double)"/> takes them.</summary>
    public double[] NewRow() => new double[stride];

    [MethodImpl(Jit.Hot)]
    public void Add(double[] row, double weight)
    {
        for (int variable = 0; variable < size; variable++)
            Vectors.AddMultiple(cells.AsSpan(variable * stride, stride), row, weight * row[variable]);
    }

    public Products Copy()
    {
        var copy = new Products(size);
        cells.CopyTo(copy.cells, 0);
        swept.CopyTo(copy.swept, 0);
        return copy;
    }

    /// <summary>These sums plus a multiple of the other's. Neither may have been swept.</summary>
    public Products Plus(Products other, double factor)
    {
        Products sum = Copy();
        Vectors.AddMultiple(sum.cells, other.cells, factor);
        return sum;
    }

    [MethodImpl(Jit.Hot)]
    public void Sweep(int pivot)
    {
        double inverse = 1 / this[pivot, pivot];
        Span<double> pivotRow = cells.AsSpan(pivot * stride, stride);
        foreach (ref double cell in pivotRow)
            cell *= inverse;

        for (int row = 0; row < size; row++)
        {
            if (row == pivot)
                continue;

            double factor = this[row, pivot];
            Vectors.AddMultiple(cells.AsSpan(row * stride, stride), pivotRow, -factor);
            this[row, pivot] = -factor * inverse;
        }

        pivotRow[pivot] = inverse;
        swept[pivot] = !swept[pivot];
    }

    /// <summary>By how much the squares of a response are lower with a variable than without it.</summary>
    public double Worth(int variable, int response) =>
        this[variable, response] * this[variable, response] / this[variable, variable];
}
