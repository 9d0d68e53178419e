using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>
/// A number in each lane, for physics that reads like its formulas. Every operation is correctly rounded, so the bits
/// are the same on every processor. It is held in two halves, since the runtime's stand-in for one wide vector is
/// several times slower on processors that lack it.
/// </summary>
internal readonly struct LaneVector
{
    // Pi in two parts. The first has so few bits that its multiples are exact.
    private const float PiHigh = 3.140625f;
    private const float PiLow = (float)(Math.PI - PiHigh);

    // Adding this rounds to a whole number, which then stands in the lowest bits.
    private const float Rounder = 12_582_912;
    private const int SignBit = 31;
    private const int Half = LaneNetwork.Lanes / 2;

    private readonly Vector256<float> low;
    private readonly Vector256<float> high;

    [MethodImpl(Jit.Inline)]
    private LaneVector(Vector256<float> low, Vector256<float> high)
    {
        this.low = low;
        this.high = high;
    }

    public bool IsAllZero => low == Vector256<float>.Zero && high == Vector256<float>.Zero;

    /// <summary>From the first lane to the last, so that it is the same at every width.</summary>
    public double Sum
    {
        get
        {
            double sum = 0;
            for (int lane = 0; lane < LaneNetwork.Lanes; lane++)
                sum += this[lane];
            return sum;
        }
    }

    public float this[int lane] => lane < Half ? low[lane] : high[lane - Half];

    [MethodImpl(Jit.Inline)]
    public static implicit operator LaneVector(float number) => new(Vector256.Create(number), Vector256.Create(number));

    [MethodImpl(Jit.Inline)]
    public static LaneVector operator +(LaneVector left, LaneVector right) =>
        new(left.low + right.low, left.high + right.high);

    [MethodImpl(Jit.Inline)]
    public static LaneVector operator -(LaneVector left, LaneVector right) =>
        new(left.low - right.low, left.high - right.high);

    [MethodImpl(Jit.Inline)]
    public static LaneVector operator -(LaneVector value) => new(-value.low, -value.high);

    [MethodImpl(Jit.Inline)]
    public static LaneVector operator *(LaneVector left, LaneVector right) =>
        new(left.low * right.low, left.high * right.high);

    [MethodImpl(Jit.Inline)]
    public static LaneVector operator /(LaneVector left, LaneVector right) =>
        new(left.low / right.low, left.high / right.high);

    [MethodImpl(Jit.Inline)]
    public static LaneVector IfGreater(LaneVector left, LaneVector right, LaneVector then, LaneVector otherwise) =>
        new(
            Vector256.ConditionalSelect(Vector256.GreaterThan(left.low, right.low), then.low, otherwise.low),
            Vector256.ConditionalSelect(Vector256.GreaterThan(left.high, right.high), then.high, otherwise.high)
        );

    /// <summary>Laid out as [index][lane], as a network takes them.</summary>
    [MethodImpl(Jit.Inline)]
    public static Span<float> Floats(Span<LaneVector> values) => MemoryMarshal.Cast<LaneVector, float>(values);

    public LaneVector With(int lane, float number) =>
        lane < Half ? new(low.WithElement(lane, number), high) : new(low, high.WithElement(lane - Half, number));

    /// <summary>A NaN becomes the least.</summary>
    [MethodImpl(Jit.Inline)]
    public LaneVector Clamp(LaneVector least, LaneVector most) =>
        IfGreater(this, least, IfGreater(this, most, most, this), least);

    /// <summary>1 where its size is above the bound, and else 0.</summary>
    [MethodImpl(Jit.Inline)]
    public LaneVector Exceeds(LaneVector bound) => IfGreater(new(Vector256.Abs(low), Vector256.Abs(high)), bound, 1, 0);

    /// <summary>The same angle, from -pi to pi.</summary>
    [MethodImpl(Jit.Inline)]
    public LaneVector Wrapped()
    {
        LaneVector turns = (this * (float)(0.5 / Math.PI)) + Rounder - Rounder;
        return this - (turns * (2 * PiHigh)) - (turns * (2 * PiLow));
    }

    [MethodImpl(Jit.Inline)]
    public (LaneVector Sin, LaneVector Cos) SinCos()
    {
        SinCos(low, out Vector256<float> lowSin, out Vector256<float> lowCos);
        SinCos(high, out Vector256<float> highSin, out Vector256<float> highCos);
        return (new LaneVector(lowSin, highSin), new LaneVector(lowCos, highCos));
    }

    // By Taylor's series within a quarter turn of a multiple of pi, which is good to 2e-7.
    [MethodImpl(Jit.Inline)]
    private static void SinCos(Vector256<float> angle, out Vector256<float> sin, out Vector256<float> cos)
    {
        Vector256<float> shifted = MultiplyAdd(angle, Vector256.Create((float)(1 / Math.PI)), Rounder);
        Vector256<float> signIfOdd = (shifted.AsUInt32() << SignBit).AsSingle();
        Vector256<float> halfTurns = shifted - Vector256.Create(Rounder);
        Vector256<float> x = Vector256.FusedMultiplyAdd(halfTurns, Vector256.Create(-PiHigh), angle);
        x = Vector256.FusedMultiplyAdd(halfTurns, Vector256.Create(-PiLow), x);
        Vector256<float> square = x * x;

        Vector256<float> odd = MultiplyAdd(square, Vector256.Create(-1f / 39_916_800), 1f / 362_880);
        odd = MultiplyAdd(square, odd, -1f / 5040);
        odd = MultiplyAdd(square, odd, 1f / 120);
        odd = MultiplyAdd(square, odd, -1f / 6);
        sin = Vector256.FusedMultiplyAdd(x * square, odd, x) ^ signIfOdd;

        Vector256<float> even = MultiplyAdd(square, Vector256.Create(1f / 479_001_600), -1f / 3_628_800);
        even = MultiplyAdd(square, even, 1f / 40_320);
        even = MultiplyAdd(square, even, -1f / 720);
        even = MultiplyAdd(square, even, 1f / 24);
        even = MultiplyAdd(square, even, -1f / 2);
        cos = MultiplyAdd(square, even, 1) ^ signIfOdd;
    }

    [MethodImpl(Jit.Inline)]
    private static Vector256<float> MultiplyAdd(Vector256<float> left, Vector256<float> right, float addend) =>
        Vector256.FusedMultiplyAdd(left, right, Vector256.Create(addend));
}
