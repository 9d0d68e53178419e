using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EvoExperts.Training;

/// <summary>Between the vector of one row's trials and the widest one, which holds one or two of those.</summary>
/// <typeparam name="TRow">One value in all trials of a pass.</typeparam>
/// <typeparam name="TWide">The same, or 512 bits where that is 256.</typeparam>
internal static unsafe class Packing<TRow, TWide>
    where TRow : unmanaged, ILanes<TRow>
    where TWide : unmanaged, ILanes<TWide>
{
    // Each pair of bits picks a quarter: two of the left vector, and then two of the right.
    private const byte LowerQuarters = 0b01_00_01_00;
    private const byte UpperQuarters = 0b11_10_11_10;

    public static int Parts
    {
        [MethodImpl(Jit.Inline)]
        get => sizeof(TWide) / sizeof(TRow);
    }

    /// <summary>The same lanes in every part.</summary>
    [MethodImpl(Jit.Inline)]
    public static TWide Spread(TRow* lanes)
    {
        if (sizeof(TWide) == sizeof(TRow))
            return *(TWide*)lanes;

        return Wide(
            Avx512DQ.IsSupported
                ? Avx512DQ.BroadcastVector256ToVector512((float*)lanes)
                : Vector512.Create(*(Vector256<float>*)lanes)
        );
    }

    /// <summary>Of two vectors that have two parts each.</summary>
    [MethodImpl(Jit.Inline)]
    public static TWide FirstParts(TWide left, TWide right) =>
        Wide(
            Avx512F.IsSupported
                ? Avx512F.Shuffle4x128(Bits(left), Bits(right), LowerQuarters)
                : Bits(left).WithUpper(Bits(right).GetLower())
        );

    [MethodImpl(Jit.Inline)]
    public static TWide SecondParts(TWide left, TWide right) =>
        Wide(
            Avx512F.IsSupported
                ? Avx512F.Shuffle4x128(Bits(left), Bits(right), UpperQuarters)
                : Bits(right).WithLower(Bits(left).GetUpper())
        );

    [MethodImpl(Jit.Inline)]
    private static Vector512<float> Bits(TWide lanes) => Unsafe.BitCast<TWide, Vector512<float>>(lanes);

    [MethodImpl(Jit.Inline)]
    private static TWide Wide(Vector512<float> bits) => Unsafe.BitCast<Vector512<float>, TWide>(bits);
}
