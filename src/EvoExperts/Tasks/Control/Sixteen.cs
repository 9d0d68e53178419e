using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>
/// A number in each lane, for physics that reads like its formulas. Every operation is correctly rounded, so the bits
/// are the same where the runtime splits it into narrower vectors.
/// </summary>
internal readonly struct Sixteen
{
    // Pi in two parts. The first has so few bits that its multiples are exact.
    private const float PiHigh = 3.140625f;
    private const float PiLow = (float)(Math.PI - PiHigh);

    private readonly Vector512<float> lanes;

    [MethodImpl(Jit.Inline)]
    private Sixteen(Vector512<float> lanes) => this.lanes = lanes;

    public bool IsAllZero => lanes == Vector512<float>.Zero;

    /// <summary>From the first lane to the last, so that it is the same at every width.</summary>
    public double Sum
    {
        get
        {
            double sum = 0;
            for (int lane = 0; lane < LaneNetwork.Lanes; lane++)
                sum += lanes[lane];
            return sum;
        }
    }

    public float this[int lane] => lanes[lane];

    [MethodImpl(Jit.Inline)]
    public static implicit operator Sixteen(float number) => new(Vector512.Create(number));

    [MethodImpl(Jit.Inline)]
    public static Sixteen operator +(Sixteen left, Sixteen right) => new(left.lanes + right.lanes);

    [MethodImpl(Jit.Inline)]
    public static Sixteen operator -(Sixteen left, Sixteen right) => new(left.lanes - right.lanes);

    [MethodImpl(Jit.Inline)]
    public static Sixteen operator -(Sixteen value) => new(-value.lanes);

    [MethodImpl(Jit.Inline)]
    public static Sixteen operator *(Sixteen left, Sixteen right) => new(left.lanes * right.lanes);

    [MethodImpl(Jit.Inline)]
    public static Sixteen operator /(Sixteen left, Sixteen right) => new(left.lanes / right.lanes);

    [MethodImpl(Jit.Inline)]
    public static Sixteen IfGreater(Sixteen left, Sixteen right, Sixteen then, Sixteen otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(left.lanes, right.lanes), then.lanes, otherwise.lanes));

    /// <summary>Laid out as [index][lane], as a network takes them.</summary>
    [MethodImpl(Jit.Inline)]
    public static Span<float> Floats(Span<Sixteen> values) => MemoryMarshal.Cast<Sixteen, float>(values);

    public Sixteen With(int lane, float number) => new(lanes.WithElement(lane, number));

    /// <summary>A NaN becomes the least.</summary>
    [MethodImpl(Jit.Inline)]
    public Sixteen Clamp(Sixteen least, Sixteen most) =>
        IfGreater(this, least, IfGreater(this, most, most, this), least);

    /// <summary>1 where its size is above the bound, and else 0.</summary>
    [MethodImpl(Jit.Inline)]
    public Sixteen Exceeds(Sixteen bound) => IfGreater(new Sixteen(Vector512.Abs(lanes)), bound, 1, 0);

    /// <summary>The same angle, from -pi to pi.</summary>
    [MethodImpl(Jit.Inline)]
    public Sixteen Wrapped() => LessHalfTurns(2 * (this * (float)(0.5 / Math.PI)).Rounded());

    /// <summary>By Taylor's series within a quarter turn of a multiple of pi, which is good to 2e-7.</summary>
    [MethodImpl(Jit.Inline)]
    public (Sixteen Sin, Sixteen Cos) SinCos()
    {
        Sixteen halfTurns = (this * (float)(1 / Math.PI)).Rounded();
        Sixteen oddness = halfTurns - (2 * (halfTurns * 0.5f).Rounded());
        Sixteen sign = 1 - (2 * oddness * oddness);
        Sixteen x = LessHalfTurns(halfTurns);

        Sixteen square = x * x;
        Sixteen fourth = square * square;
        Sixteen sinTail =
            (1f / 120) - (square * (1f / 5040)) + (fourth * ((1f / 362_880) - (square * (1f / 39_916_800))));
        Sixteen sin = x * (1 - (square * (1f / 6)) + (fourth * sinTail));
        Sixteen cosEnd = (1f / 40_320) - (square * (1f / 3_628_800)) + (fourth * (1f / 479_001_600));
        Sixteen cosTail = (1f / 24) - (square * (1f / 720)) + (fourth * cosEnd);
        Sixteen cos = 1 - (square * 0.5f) + (fourth * cosTail);
        return (sign * sin, sign * cos);
    }

    [MethodImpl(Jit.Inline)]
    private Sixteen Rounded() => new(Vector512.Round(lanes));

    [MethodImpl(Jit.Inline)]
    private Sixteen LessHalfTurns(Sixteen count) => this - (count * PiHigh) - (count * PiLow);
}
