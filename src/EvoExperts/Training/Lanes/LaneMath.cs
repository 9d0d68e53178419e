using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

internal static unsafe class LaneMath<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Arguments beyond this are cut off: exp(-30) is as good as 0, and its products stay clear of slow denormals.
    /// </summary>
    public const float Saturation = 30;

    private const float Log2E = 1.44269504f;
    private const float Ln2 = 0.69314718f;
    private const float Sqrt2 = 1.41421356f;

    // The layout of a float.
    private const int FloatBits = 32;
    private const int FractionBits = 23;
    private const int ExponentBias = 127;

    // From here to twice this, a float's fraction bits count whole numbers.
    private const float TwoTo23 = 1 << FractionBits;

    // Adding 1.5 * 2^23 leaves the nearest whole number in the low bits.
    private const float Rounder = 1.5f * TwoTo23;

    // The Taylor series of 2^x, economised to degree 5 on [-0.5, 0.5], and good to 2e-7.
    private const float Degree1 = 0.693147207f;
    private const float Degree2 = 0.240221092f;
    private const float Degree3 = 0.055503275f;
    private const float Degree4 = 0.009675892f;
    private const float Degree5 = 0.001340029f;

    [MethodImpl(Jit.Inline)]
    public static T Clamp(T value, T least, T most) => T.Min(most, T.Max(least, value));

    [MethodImpl(Jit.Inline)]
    public static T Exp(T x) => TwoTo(T.Max(T.All(-Saturation * Log2E), x * T.All(Log2E)));

    [MethodImpl(Jit.Inline)]
    public static T Sigmoid(T x, T slope, float saturation = Saturation)
    {
        T unbounded = x * (slope * T.All(-Log2E));
        T power = Clamp(unbounded, T.All(-saturation * Log2E), T.All(saturation * Log2E));
        return T.All(1) / (T.All(1) + TwoTo(power));
    }

    /// <summary>For positive, normal numbers.</summary>
    [MethodImpl(Jit.Inline)]
    public static T Log(T x)
    {
        // The factor centres the mantissa on 1, where the series is at its best.
        T biasedExponent = (x * T.All(Sqrt2)) >>> FractionBits;
        T exponent = (biasedExponent ^ T.All(TwoTo23)) - T.All(TwoTo23 + ExponentBias);
        T mantissa = x / (biasedExponent << FractionBits);

        // ln(m) = 2 (r + r^3 / 3 + r^5 / 5 + r^7 / 7 + ...), where r = (m - 1) / (m + 1).
        T ratio = (mantissa - T.All(1)) / (mantissa + T.All(1));
        T square = ratio * ratio;
        T series = T.MultiplyAdd(T.All(2f / 7), square, T.All(2f / 5));
        series = T.MultiplyAdd(series, square, T.All(2f / 3));
        series = T.MultiplyAdd(series, square, T.All(2));
        return T.MultiplyAdd(series, ratio, exponent * T.All(Ln2));
    }

    /// <summary>Advances one xorshift generator per lane, and gives a number from 0 up to 1.</summary>
    [MethodImpl(Jit.Inline)]
    public static T NextUniform(ref T generator)
    {
        T bits = generator;
        bits ^= bits << 13;
        bits ^= bits >>> 17;
        bits ^= bits << 5;
        generator = bits;

        T fraction = bits >>> (FloatBits - FractionBits);
        T fromOneToTwo = fraction ^ T.All(1);
        return fromOneToTwo - T.All(1);
    }

    [MethodImpl(Jit.Inline)]
    private static T TwoTo(T power)
    {
        T shifted = power + T.All(Rounder);
        T whole = shifted - T.All(Rounder);
        T fraction = power - whole;
        T square = fraction * fraction;

        T low = T.MultiplyAdd(T.All(Degree1), fraction, T.All(1));
        T middle = T.MultiplyAdd(T.All(Degree3), fraction, T.All(Degree2));
        T high = T.MultiplyAdd(T.All(Degree5), fraction, T.All(Degree4));
        T upper = T.MultiplyAdd(high, square, middle);
        T twoToFraction = T.MultiplyAdd(upper, square, low);

        T twoToWhole = T.AddBits(shifted << FractionBits, T.All(1));
        return twoToFraction * twoToWhole;
    }

    [MethodImpl(Jit.Inline)]
    public static T AddSquares(T sum, T* vectors, int count)
    {
        // Two partial sums hide the latency of the additions.
        T odd = default;
        T* last = vectors + count - 1;
        for (; vectors < last; vectors += 2)
        {
            T.AddProduct(ref sum, vectors[0], vectors[0]);
            T.AddProduct(ref odd, vectors[1], vectors[1]);
        }

        if (vectors == last)
            T.AddProduct(ref sum, *vectors, *vectors);
        return sum + odd;
    }
}
