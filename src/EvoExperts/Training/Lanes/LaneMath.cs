using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

internal static class LaneMath<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Arguments beyond this are cut off: exp(-30) is as good as 0, and its products stay clear of slow denormals.</summary>
    public const float Saturation = 30;

    private const float Log2E = 1.44269504f;

    [MethodImpl(Jit.Inline)]
    public static T Clamp(T value, T least, T most) => T.Min(most, T.Max(least, value));

    [MethodImpl(Jit.Inline)]
    public static T Exp(T x) => TwoTo(T.Max(T.All(-Saturation * Log2E), x * T.All(Log2E)));

    [MethodImpl(Jit.Inline)]
    public static T Sigmoid(T x, T slope, float saturation = Saturation)
    {
        T power = Clamp(x * (slope * T.All(-Log2E)), T.All(-saturation * Log2E), T.All(saturation * Log2E));
        return T.All(1) / (T.All(1) + TwoTo(power));
    }

    /// <summary>For positive, normal numbers.</summary>
    [MethodImpl(Jit.Inline)]
    public static T Log(T x)
    {
        const float TwoTo23 = 8388608;
        T biasedExponent = (x * T.All(1.41421356f)) >>> 23;
        T exponent = (biasedExponent ^ T.All(TwoTo23)) - T.All(TwoTo23 + 127);
        T mantissa = x / (biasedExponent << 23);
        T ratio = (mantissa - T.All(1)) / (mantissa + T.All(1)), square = ratio * ratio;
        T series = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(T.All(2f / 7), square, T.All(2f / 5)), square, T.All(2f / 3)), square, T.All(2));
        return T.MultiplyAdd(series, ratio, exponent * T.All(0.69314718f));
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
        return ((bits >>> 9) ^ T.All(1)) - T.All(1);
    }

    // Adding 1.5 * 2^23 leaves the nearest whole number in the low bits. The polynomial is the
    // Taylor series of 2^x, economised to degree 5 on [-0.5, 0.5], and good to 2e-7.
    [MethodImpl(Jit.Inline)]
    private static T TwoTo(T power)
    {
        T shifted = power + T.All(12582912f), fraction = power - (shifted - T.All(12582912f)), square = fraction * fraction;
        T low = T.MultiplyAdd(T.All(0.693147207f), fraction, T.All(1));
        T middle = T.MultiplyAdd(T.All(0.055503275f), fraction, T.All(0.240221092f));
        T high = T.MultiplyAdd(T.All(0.001340029f), fraction, T.All(0.009675892f));
        return T.MultiplyAdd(T.MultiplyAdd(high, square, middle), square, low) * (T.AddBits(shifted << 23, T.All(1)));
    }
}
