using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace EvoExperts.Training;

/// <summary>
/// Fetches the next bundle's rows into the cache, a line of each at a time, between the steps of this bundle.
/// All at once, they would be more misses than a core can wait for, and it would stall.
/// </summary>
internal unsafe struct RowsAhead(KernelMemory memory)
{
    private readonly int[] columns = memory.ColumnsToFetch;
    private readonly long rowLength = memory.Columns;

    private float* first;
    private float* second;
    private float* third;
    private float* fourth;
    private int linesLeft;

    /// <param name="table">Pinned until the rows are fetched.</param>
    /// <param name="rows">Those that follow this bundle.</param>
    [MethodImpl(Jit.Inline)]
    public void Aim(float* table, ReadOnlySpan<int> rows)
    {
        linesLeft = 0;
        if (!Sse.IsSupported || rows.Length < BundleInputs.Rows)
            return;

        first = table + (rows[0] * rowLength);
        second = table + (rows[1] * rowLength);
        third = table + (rows[2] * rowLength);
        fourth = table + (rows[3] * rowLength);
        linesLeft = columns.Length;
    }

    [MethodImpl(Jit.Inline)]
    public void FetchALine()
    {
        if (linesLeft == 0)
            return;

        int column = columns[^linesLeft];
        linesLeft--;
        Sse.Prefetch0(first + column);
        Sse.Prefetch0(second + column);
        Sse.Prefetch0(third + column);
        Sse.Prefetch0(fourth + column);
    }

    [MethodImpl(Jit.Inline)]
    public void FetchTheRest()
    {
        while (linesLeft > 0)
            FetchALine();
    }
}
