using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>The built-in losses.</summary>
public enum LossKind
{
    /// <summary>The sum of squared differences.</summary>
    SquaredError,

    /// <summary>Each output is a yes-or-no answer, and each target 0 or 1.</summary>
    BinaryLogLikelihood,

    /// <summary>Each output is a class, and the true class has the target 1.</summary>
    SoftmaxCrossEntropy,
}

/// <summary>A loss of your own. It is called for every trial of every step, from several threads at once.</summary>
public interface ILoss
{
    /// <summary>
    /// Returns the loss, at least 0, and fills <paramref name="gradient"/> with its derivative by each output.
    /// </summary>
    float Evaluate(ReadOnlySpan<float> outputs, ReadOnlySpan<float> targets, Span<float> gradient);
}

internal sealed record Loss(LossKind Kind, ILoss? Custom = null)
{
    /// <summary>Probabilities are kept this far from 0, which bounds a log loss.</summary>
    public const float LeastProbability = 1e-7f;

    public static readonly Loss Squared = new(LossKind.SquaredError);

    /// <summary>Whether it is minus the log of a probability, and so has no unit.</summary>
    public bool IsLogLoss => Custom is null && Kind != LossKind.SquaredError;

    /// <summary>The mean loss of predictions laid out as [row][output].</summary>
    public double Mean(ReadOnlySpan<float> predictions, ReadOnlySpan<float> targets, int outputs)
    {
        // A custom loss takes a whole row at once, and the built-in ones a single output.
        int stride = Custom is null ? 1 : outputs;
        float[] unusedGradient = new float[outputs];
        double sum = 0;
        for (int at = 0; at < targets.Length; at += stride)
        {
            float prediction = predictions[at];
            float target = targets[at];
            if (!float.IsFinite(prediction))
                sum += double.NaN;
            else if (Custom is not null)
                sum += Custom.Evaluate(predictions.Slice(at, outputs), targets.Slice(at, outputs), unusedGradient);
            else if (Kind == LossKind.SquaredError)
                sum += (double)(prediction - target) * (prediction - target);
            else if (Kind == LossKind.BinaryLogLikelihood)
                sum += Surprise(target, prediction) + Surprise(1 - target, 1 - prediction);
            else
                sum += Surprise(target, prediction);
        }

        return sum * outputs / targets.Length;
    }

    /// <summary>Whether the loss must first turn the outputs into probabilities, since the genome does not.</summary>
    public bool TakesLogits(Topology topology)
    {
        if (Custom is not null)
            return false;

        return Kind switch
        {
            LossKind.BinaryLogLikelihood => !topology.Outputs.All(output => IsProbability(topology, output)),
            LossKind.SoftmaxCrossEntropy => !OutputsAreOneGroup(topology),
            _ => false,
        };
    }

    private static double Surprise(float target, float probability) =>
        target == 0 ? 0 : -target * PortableMath.Log(MathF.Max(LeastProbability, probability));

    private static bool IsProbability(Topology topology, int output)
    {
        if (topology.GroupOf[output] is not null)
            return true;
        return topology.Neurons[output].Activation == Activation.Sigmoid && topology.AllGates[output].Length == 0;
    }

    private static bool OutputsAreOneGroup(Topology topology)
    {
        Group? group = topology.GroupOf[topology.Outputs[0]];
        return group is not null && group.Members.Order().SequenceEqual(topology.Outputs);
    }
}
