using EvoExperts.Tasks;

namespace EvoExperts.Testing;

/// <summary>A synthetic task of three linear laws. They differ in what tells them apart, and in how they follow each other.</summary>
internal sealed class Contexts : ITaskWithSubtasks
{
    private const int Values = 4;
    private const int Outputs = 2;
    private const double Noise = 0.1;

    // Laid out as [context][output][value].
    private static readonly double[] Laws =
    [
        .. Enumerable.Range(0, 3 * Outputs * Values).Select(at => new SeededRandom(at).NextNormal() / 2),
    ];

    /// <summary>How far a context lifts its own input, above noise with a spread of 0.2. At 0 nothing tells them apart.</summary>
    public double Cue { get; init; } = 1;

    /// <summary>For how many samples each lasts. At 1 they follow each other at random.</summary>
    public int Block { get; init; } = 1;

    /// <summary>Multiplies the targets.</summary>
    public double Unit { get; init; } = 1;

    public int SubtaskCount => 3;

    public int InputCount => SubtaskCount + Values;

    public int OutputCount => Outputs;

    public int SubtaskOf(long stepNumber, ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets) =>
        new SeededRandom(stepNumber / Block).Next(SubtaskCount);

    public void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets)
    {
        const double SpreadOfACue = 0.2;
        int context = SubtaskOf(stepNumber, inputs, targets);
        for (int at = 0; at < inputs.Length; at++)
            inputs[at] = (float)(
                at < SubtaskCount
                    ? (SpreadOfACue * random.NextNormal()) + (at == context ? Cue : 0)
                    : random.NextNormal()
            );

        for (int output = 0; output < Outputs; output++)
        {
            double sum = Noise * random.NextNormal();
            for (int value = 0; value < Values; value++)
                sum += Laws[(((context * Outputs) + output) * Values) + value] * inputs[SubtaskCount + value];
            targets[output] = (float)(Unit * sum);
        }
    }
}
