using System.Buffers;
using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>
/// The design matrix of a weighted regression: for each row its response, a 1 and its basis functions, all times the
/// root of its weight.
/// </summary>
internal sealed class Design : IDisposable
{
    public const int Response = 0;
    public const int Bias = 1;
    public const int FirstBasis = 2;

    private const int RowsAtOnce = 4;

    // In units of work: one basis function at one row, and how many multiplications in vectors make a unit.
    private const long WorkOfAValue = 4;
    private const long ProductsPerWork = 6;
    private const long WorkOfARow = 12;

    private readonly double[] cells;

    /// <param name="data">Holds the inputs.</param>
    /// <param name="rows">The rows to fit.</param>
    /// <param name="goals">What each of them should give, and how much it counts.</param>
    /// <param name="bases">The first columns.</param>
    /// <param name="room">For so many further columns.</param>
    [MethodImpl(Jit.Hot)]
    public Design(EncodedRows data, int[] rows, Goal[] goals, Basis[] bases, int room)
    {
        Data = data;
        Rows = rows;
        Stride = Vectors.Padded(FirstBasis + bases.Length + room);
        cells = ArrayPool<double>.Shared.Rent(rows.Length * Stride);
        for (int at = 0; at < rows.Length; at++)
        {
            Span<double> own = this[at];
            ReadOnlySpan<float> row = data[rows[at]];
            double root = Math.Sqrt(goals[at].Weight);
            own[Response] = root * goals[at].Value;
            own[Bias] = root;
            for (int basis = 0; basis < bases.Length; basis++)
                own[FirstBasis + basis] = root * bases[basis].At(row);

            own[(FirstBasis + bases.Length)..].Clear();
        }

        Work = rows.Length * (WorkOfARow + (WorkOfAValue * bases.Length));
    }

    public EncodedRows Data { get; }

    public int[] Rows { get; }

    /// <summary>How many columns there is room for.</summary>
    public int Stride { get; }

    /// <summary>What has been done with it so far.</summary>
    public long Work { get; private set; }

    public Span<double> this[int at] => cells.AsSpan(at * Stride, Stride);

    /// <summary>Counts passes over so many rows of its width.</summary>
    public void Count(long rows) => Work += rows * (WorkOfARow + (Stride / ProductsPerWork));

    /// <summary>The sums of products of its first columns over a range of rows, laid out as [column][column].</summary>
    [MethodImpl(Jit.Hot)]
    public double[] Products(int columns, int firstRow, int endRow)
    {
        double[] products = new double[columns * Stride];
        Span<double> UpTo(int column) => products.AsSpan(column * Stride, Vectors.Padded(column + 1));

        int at = firstRow;
        for (; at + RowsAtOnce <= endRow; at += RowsAtOnce)
        {
            ReadOnlySpan<double> rows = cells.AsSpan(at * Stride, RowsAtOnce * Stride);
            for (int column = 0; column < columns; column++)
                Vectors.AddFourRows(UpTo(column), rows, Stride, column);
        }

        for (; at < endRow; at++)
        {
            for (int column = 0; column < columns; column++)
                Vectors.AddMultiple(UpTo(column), this[at], this[at][column]);
        }

        for (int column = 0; column < columns; column++)
        {
            for (int earlier = 0; earlier < column; earlier++)
                products[(earlier * Stride) + column] = products[(column * Stride) + earlier];
        }

        Count((long)(endRow - firstRow) * columns / RowsAtOnce);
        return products;
    }

    /// <summary>Fills a column, and returns its sums of products with all.</summary>
    [MethodImpl(Jit.Hot)]
    public double[] Set(int column, Basis basis)
    {
        double[] products = new double[Stride];
        for (int at = 0; at < Rows.Length; at++)
        {
            Span<double> own = this[at];
            own[column] = own[Bias] * basis.At(Data[Rows[at]]);
            Vectors.AddMultiple(products, own, own[column]);
        }

        Count(2 * Rows.Length);
        return products;
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(cells);
}
