using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Policies;

/// <summary>Linear experts under hard gates, in the form in which they learn: on standardised inputs.</summary>
/// <param name="shape">Says where each weight lies.</param>
/// <param name="weights">Learning changes them in place.</param>
/// <param name="scales">Of its inputs.</param>
internal sealed class Policy(PolicyShape shape, float[] weights, InputScales scales)
{
    public PolicyShape Shape => shape;

    public Matrix Weights { get; } = new(weights, 0, shape.Stride);

    /// <summary>To set them changes what it does, which <see cref="Rescale"/> does not.</summary>
    public InputScales Scales { get; set; } = scales;

    /// <summary>One expert, whose weights are all 0.</summary>
    public static Policy Linear(int observations, int outputs)
    {
        var shape = new PolicyShape(observations, outputs);
        return new Policy(shape, new float[shape.Rows * shape.Stride], InputScales.Unknown(shape.Inputs));
    }

    public static Policy Read(BinaryReader reader) =>
        new(PolicyShape.Read(reader), reader.ReadArray<float>(), InputScales.Read(reader));

    public void Write(BinaryWriter writer)
    {
        shape.Write(writer);
        writer.WriteArray(weights);
        Scales.Write(writer);
    }

    /// <summary>The same shape and scales.</summary>
    public Policy With(float[] otherWeights) => new(shape, otherWeights, Scales);

    /// <summary>It acts just as this one does.</summary>
    public Policy Grown(PolicyShape larger) =>
        new(larger, weights.Carried(larger.SourcesIn(shape), 0), Scales.Widened(larger.Inputs));

    /// <summary>Takes other scales, and acts as before.</summary>
    public void Rescale(InputScales other)
    {
        other.Convert(Weights, Scales);
        Scales = other;
    }

    /// <summary>Its raw inputs. In an episode's first step nothing has changed, so the observation is also the one before.</summary>
    public void Perceive(float[] observation, float[] before, Span<float> raw)
    {
        raw[0] = 1;
        observation.CopyTo(raw[1..]);
        for (int at = 0; at < shape.Changes.Length; at++)
            raw[1 + observation.Length + at] = observation[shape.Changes[at]] - before[shape.Changes[at]];
    }

    /// <summary>Fills in the sum of each column, for so many states.</summary>
    /// <param name="features">Each row holds the standardised inputs, and gets the neurons' states behind them.</param>
    /// <param name="sums">As wide as the weights.</param>
    /// <param name="states">How many rows each has.</param>
    [MethodImpl(Jit.Hot)]
    public void Forward(Matrix features, Matrix sums, int states)
    {
        int inputs = shape.Inputs;
        sums.Clear(states);
        sums.AddProduct(features, Weights, states, inputs);
        for (int state = 0; state < states; state++)
        {
            Span<float> neurons = features[state].Slice(inputs, shape.Neurons);
            ReadOnlySpan<float> excitations = sums[state];
            for (int neuron = 0; neuron < neurons.Length; neuron++)
                neurons[neuron] = Math.Max(0, excitations[neuron]);
        }

        sums.AddProduct(features.From(0, inputs), Weights.From(inputs), states, shape.Neurons);
    }
}
