using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>
/// Sums of rows that are padded to whole vectors. Each cell is summed on its own, so the vectors' width changes no bit.
/// </summary>
internal static class Vectors
{
    // The widest vector of any processor, so that work is counted alike on all.
    private const int Widest = 8;

    public static int Padded(int count) => (count + Widest - 1) / Widest * Widest;

    [MethodImpl(Jit.Inline)]
    public static void AddMultiple(Span<double> sums, ReadOnlySpan<double> values, double factor)
    {
        ref double sum = ref MemoryMarshal.GetReference(sums);
        ref double value = ref MemoryMarshal.GetReference(values[..sums.Length]);
        var factors = new Vector<double>(factor);
        for (nuint at = 0; at < (nuint)sums.Length; at += (nuint)Vector<double>.Count)
            (Vector.LoadUnsafe(ref sum, at) + (Vector.LoadUnsafe(ref value, at) * factors)).StoreUnsafe(ref sum, at);
    }

    /// <summary>Adds four rows that follow each other, each times its own cell in the given column.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddFourRows(Span<double> sums, ReadOnlySpan<double> rows, int stride, int column)
    {
        ref double sum = ref MemoryMarshal.GetReference(sums);
        ref double first = ref MemoryMarshal.GetReference(rows[..((3 * stride) + sums.Length)]);
        ref double second = ref Unsafe.Add(ref first, stride);
        ref double third = ref Unsafe.Add(ref second, stride);
        ref double fourth = ref Unsafe.Add(ref third, stride);
        var ofFirst = new Vector<double>(Unsafe.Add(ref first, column));
        var ofSecond = new Vector<double>(Unsafe.Add(ref second, column));
        var ofThird = new Vector<double>(Unsafe.Add(ref third, column));
        var ofFourth = new Vector<double>(Unsafe.Add(ref fourth, column));
        for (nuint at = 0; at < (nuint)sums.Length; at += (nuint)Vector<double>.Count)
        {
            Vector<double> total = Vector.LoadUnsafe(ref sum, at);
            total = Vector.FusedMultiplyAdd(Vector.LoadUnsafe(ref first, at), ofFirst, total);
            total = Vector.FusedMultiplyAdd(Vector.LoadUnsafe(ref second, at), ofSecond, total);
            total = Vector.FusedMultiplyAdd(Vector.LoadUnsafe(ref third, at), ofThird, total);
            total = Vector.FusedMultiplyAdd(Vector.LoadUnsafe(ref fourth, at), ofFourth, total);
            total.StoreUnsafe(ref sum, at);
        }
    }

    /// <summary>In four partial sums, which are the same on every processor.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Vector256<double> sums = Vector256<double>.Zero;
        for (int at = 0; at < left.Length; at += Vector256<double>.Count)
            sums += Vector256.Create(left[at..]) * Vector256.Create(right[at..]);

        return (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }
}
