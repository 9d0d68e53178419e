using System.Numerics;
using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Policies;

/// <summary>The optimiser of Kingma and Ba (2015). It works number by number, so the width of a vector makes no difference.</summary>
/// <param name="means">Of each weight's recent gradients.</param>
/// <param name="squares">The mean of their squares.</param>
internal sealed class Adam(float[] means, float[] squares)
{
    private const float MeanKept = 0.9f;
    private const float SquareKept = 0.999f;
    private const float LeastSize = 1e-6f;

    // Keeps the mean of an idle weight from fading into the denormal numbers, which are slow.
    private const float Trace = 1e-24f;

    // A new weight is taken to have had large gradients, so that its first steps are small.
    private const float FirstSquare = 1e-3f;

    public static Adam For(int weights) => new(new float[weights], [.. Enumerable.Repeat(FirstSquare, weights)]);

    public static Adam Read(BinaryReader reader) => new(reader.ReadArray<float>(), reader.ReadArray<float>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(means);
        writer.WriteArray(squares);
    }

    /// <summary>See <see cref="PolicyShape.SourcesIn"/>.</summary>
    public Adam Grown(int[] sources) => new(means.Carried(sources, 0), squares.Carried(sources, FirstSquare));

    /// <summary>Moves the weights against the gradient. Their number is a multiple of <see cref="Matrix.Block"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public void Descend(float[] weights, float[] gradient, float rate)
    {
        var trace = new Vector<float>(Trace);
        var leastSize = new Vector<float>(LeastSize);
        for (int at = 0; at < weights.Length; at += Vector<float>.Count)
        {
            var slope = new Vector<float>(gradient, at);
            Vector<float> mean = (MeanKept * new Vector<float>(means, at)) + ((1 - MeanKept) * slope) + trace;
            Vector<float> square =
                (SquareKept * new Vector<float>(squares, at)) + ((1 - SquareKept) * slope * slope) + trace;
            Vector<float> step = rate * mean / (Vector.SquareRoot(square) + leastSize);
            mean.CopyTo(means, at);
            square.CopyTo(squares, at);
            (new Vector<float>(weights, at) - step).CopyTo(weights, at);
        }
    }
}
