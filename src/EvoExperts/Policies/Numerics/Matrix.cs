using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EvoExperts.Training;

namespace EvoExperts.Policies;

/// <summary>Rows of floats within an array.</summary>
/// <param name="Cells">Holds them.</param>
/// <param name="Start">The place of the first cell.</param>
/// <param name="Stride">From one row to the next.</param>
internal readonly record struct Matrix(float[] Cells, int Start, int Stride)
{
    /// <summary>The columns of a product come in blocks of so many.</summary>
    public const int Block = 16;

    private const int RowsAtOnce = 4;
    private const int Half = Block / 2;

    /// <summary>From one column to the next.</summary>
    private int Step { get; init; } = 1;

    /// <summary>A view that can only be the left factor of a product.</summary>
    public Matrix Transposed => this with { Stride = Step, Step = Stride };

    public Span<float> this[int row] => Cells.AsSpan(Start + (row * Stride), Stride);

    public static int Padded(int columns) => (columns + Block - 1) / Block * Block;

    public static Matrix Zeros(int rows, int columns) => new(new float[rows * columns], 0, columns);

    public Matrix From(int row, int column = 0) => this with { Start = Start + (row * Stride) + column };

    public void Clear(int rows) => Array.Clear(Cells, Start, rows * Stride);

    /// <summary>Becomes the transpose of another's first rows and columns.</summary>
    [MethodImpl(Jit.Hot)]
    public void Transpose(Matrix other, int rows, int columns)
    {
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<float> source = other[row];
            for (int column = 0; column < columns; column++)
                Cells[Start + (column * Stride) + row] = source[column];
        }
    }

    /// <summary>
    /// Adds left times right to so many rows, each as wide as right's. Every cell sums its terms in their order with
    /// fused multiply-adds, so the bits are the same on every processor.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public unsafe void AddProduct(Matrix left, Matrix right, int rows, int terms)
    {
        if (rows == 0 || terms == 0)
            return;

        int columns = right.Stride;
        bool isWithin = Holds(rows, columns) && left.Holds(rows, terms) && right.Holds(terms, columns);
        if (!isWithin || columns % Block != 0 || Step != 1 || right.Step != 1)
            throw new ArgumentException("The matrices do not fit each other.");

        fixed (
            float* sums = &Cells[Start],
                factors = &left.Cells[left.Start],
                others = &right.Cells[right.Start]
        )
        {
            for (int column = 0; column < columns; column += Block)
            {
                int row = 0;
                for (; row + RowsAtOnce <= rows; row += RowsAtOnce)
                    AddFourRows(
                        sums + (row * Stride) + column,
                        left,
                        factors + (row * left.Stride),
                        others + column,
                        columns,
                        terms
                    );
                for (; row < rows; row++)
                    AddRow(
                        sums + (row * Stride) + column,
                        factors + (row * left.Stride),
                        left.Step,
                        others + column,
                        columns,
                        terms
                    );
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static unsafe void AddRow(float* sums, float* factors, int step, float* others, int stride, int terms)
    {
        var sum = new Sums(sums);
        for (int term = 0; term < terms; term++, factors += step, others += stride)
            sum.Add(*factors, Vector256.Load(others), Vector256.Load(others + Half));
        sum.Store(sums);
    }

    private bool Holds(int rows, int columns) =>
        Start >= 0 && Start + ((rows - 1L) * Stride) + ((columns - 1L) * Step) < Cells.Length;

    [MethodImpl(Jit.Hot)]
    private unsafe void AddFourRows(float* sums, Matrix left, float* factors, float* others, int stride, int terms)
    {
        (nint down, nint across) = (left.Stride, left.Step);
        var first = new Sums(sums);
        var second = new Sums(sums + Stride);
        var third = new Sums(sums + (2 * Stride));
        var fourth = new Sums(sums + (3 * Stride));
        for (int term = 0; term < terms; term++, factors += across, others += stride)
        {
            Vector256<float> low = Vector256.Load(others);
            Vector256<float> high = Vector256.Load(others + Half);
            first.Add(factors[0], low, high);
            second.Add(factors[down], low, high);
            third.Add(factors[2 * down], low, high);
            fourth.Add(factors[3 * down], low, high);
        }

        first.Store(sums);
        second.Store(sums + Stride);
        third.Store(sums + (2 * Stride));
        fourth.Store(sums + (3 * Stride));
    }

    /// <summary>One block of a row, in registers.</summary>
    private unsafe struct Sums(float* start)
    {
        private Vector256<float> low = Vector256.Load(start);
        private Vector256<float> high = Vector256.Load(start + Half);

        [MethodImpl(Jit.Inline)]
        public void Add(float factor, Vector256<float> lowTerms, Vector256<float> highTerms)
        {
            Vector256<float> each = Vector256.Create(factor);
            low = Vector256.FusedMultiplyAdd(each, lowTerms, low);
            high = Vector256.FusedMultiplyAdd(each, highTerms, high);
        }

        [MethodImpl(Jit.Inline)]
        public readonly void Store(float* place)
        {
            low.Store(place);
            high.Store(place + Half);
        }
    }
}
