using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>
/// One genome at work, sample by sample. Nothing is scaled, so values should be of a size around 1. An instance serves
/// one thread at a time.
/// </summary>
public sealed class Network : IDisposable
{
    private const int OnlyLane = 0;

    private readonly LaneNetwork lanes;
    private readonly Dictionary<long, int> indexOfId;
    private readonly float[] sample;

    /// <summary>The seed draws the weights that the genome does not give, and the winners that are left to chance.</summary>
    public Network(Genome genome, long seed = 1, LossKind loss = LossKind.SquaredError)
    {
        ArgumentNullException.ThrowIfNull(genome);
        InputCount = genome.Topology.Inputs.Length;
        OutputCount = genome.Topology.Outputs.Length;
        Rate = genome.Learning.Rate;
        sample = new float[InputCount + OutputCount];
        indexOfId = genome.Topology.Order.ToDictionary(index => genome.Neurons[index].Id);
        lanes = new LaneNetwork(genome, new Loss(loss), seed, trials: 1);
    }

    /// <summary>The number of values that it takes.</summary>
    public int InputCount { get; }

    /// <summary>The number of values that it gives.</summary>
    public int OutputCount { get; }

    /// <summary>The learning rate, which starts as the genome's.</summary>
    public double Rate
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            field = value;
        }
    }

    internal bool HasLearned => lanes.StepsLearned > 0;

    /// <summary>The outputs; under a log loss, probabilities. Delayed links remember the sample.</summary>
    public float[] Predict(params ReadOnlySpan<float> inputs)
    {
        float[] outputs = new float[OutputCount];
        PredictInto(inputs, outputs);
        return outputs;
    }

    /// <summary>As <see cref="Predict"/>, without allocating.</summary>
    public void PredictInto(ReadOnlySpan<float> inputs, Span<float> outputs)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Length, InputCount);
        ArgumentOutOfRangeException.ThrowIfNotEqual(outputs.Length, OutputCount);

        inputs.CopyTo(sample);
        lanes.Predict(Batch.OfRow(sample));
        lanes.MeanPrediction(outputs);
    }

    /// <summary>Takes one step under the genome's rule, and returns the sample's loss from before it.</summary>
    public double Learn(ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Length, InputCount);
        ArgumentOutOfRangeException.ThrowIfNotEqual(targets.Length, OutputCount);

        inputs.CopyTo(sample);
        targets.CopyTo(sample.AsSpan(InputCount));
        if (!Array.TrueForAll(sample, float.IsFinite))
            throw new ArgumentException("A value that is not finite would ruin the weights.", nameof(inputs));

        lanes.Learn(Batch.OfRow(sample), Rate, scored: true);
        return lanes.TakeLoss(OnlyLane);
    }

    /// <summary>The state of a hidden or output neuron at the last sample. For a group's member, how far it won.</summary>
    public float StateOf(long neuron)
    {
        if (!indexOfId.TryGetValue(neuron, out int index))
            throw new ArgumentException($"{neuron} is no hidden or output neuron that is computed.", nameof(neuron));
        return lanes.State(index, OnlyLane);
    }

    /// <summary>Clears what delayed links remember. What was learned stays.</summary>
    public void StartSequence() => lanes.Forget();

    /// <summary>Its genome, with the weights that it has now.</summary>
    /// <exception cref="InvalidOperationException">Its training has diverged.</exception>
    public Genome ToGenome()
    {
        Genome trials = lanes.Snapshot();
        return trials.WeightsOfTrial(OnlyLane).All(float.IsFinite)
            ? trials.Trial(OnlyLane)
            : throw new InvalidOperationException("The training has diverged. Try a lower rate.");
    }

    /// <summary>Frees its memory at once.</summary>
    public void Dispose() => lanes.Dispose();

    /// <summary>Starts a sequence with these weights, which are laid out as [parameter][lane].</summary>
    internal void Restart(float[] weights)
    {
        lanes.SetWeights(weights);
        lanes.Forget();
    }
}
