using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>Each takes its <see cref="Activation"/> as a type argument.</summary>
internal static class Activations<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Jit.Inline)]
    public static T Value<TActivation>(T sum, T slope)
        where TActivation : struct, IConstant
    {
        if (TActivation.Value == (int)Activation.Sigmoid)
            return LaneMath<T>.Sigmoid(sum, slope);

        // tanh(x) = 2 sigmoid(2x) - 1.
        if (TActivation.Value == (int)Activation.Tanh)
            return T.MultiplyAdd(LaneMath<T>.Sigmoid(sum, slope + slope), T.All(2), T.All(-1));

        return TActivation.Value == (int)Activation.Relu ? T.Max(default, sum * slope) : sum * slope;
    }

    /// <summary>At the sum that gave this value.</summary>
    [MethodImpl(Jit.Inline)]
    public static T Derivative<TActivation>(T value, T slope)
        where TActivation : struct, IConstant
    {
        if (TActivation.Value == (int)Activation.Sigmoid)
            return slope * value * (T.All(1) - value);
        if (TActivation.Value == (int)Activation.Tanh)
            return slope * (T.All(1) - (value * value));

        return TActivation.Value == (int)Activation.Relu ? T.IfGreater(value, default, slope, default) : slope;
    }
}
