using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Fills the next steps of every lane, laid out as [step][column][lane].</summary>
internal delegate void SampleWriter(Span<float> steps);

/// <summary>A task that makes its own samples.</summary>
/// <param name="Name">What --task takes.</param>
/// <param name="Inputs">The number of inputs.</param>
/// <param name="Outputs">The number of outputs.</param>
/// <param name="Loss">How outputs are scored.</param>
/// <param name="Open">Takes a seed, and by how much each sample advances the step number.</param>
internal sealed record GeneratedTask(string Name, int Inputs, int Outputs, LossKind Loss, Func<long, int, SampleWriter> Open)
{
    public string Description { get; init; } = "";

    public long Steps { get; init; } = 4000;

    /// <summary>How many of a training's last windows count for its fitness.</summary>
    public int ScoredWindows { get; init; } = Problem.Windows / 10;

    /// <summary>The network sees each bit as -1 or 1; files hold 0 and 1.</summary>
    public bool SignedBits { get; init; }

    /// <summary>Samples come as fast as they could be read back, so they are never stored.</summary>
    public bool IsVectorised { get; init; }

    public int Width => Inputs + Outputs;

    public static GeneratedTask Of(ITask task, string name)
    {
        (int inputs, int outputs) = (task.InputCount, task.OutputCount);
        if (inputs is < 1 or > Limits.NetworkInputs || outputs is < 1 or > Limits.Columns)
            throw new InputException($"the task {name} needs 1 to {Limits.NetworkInputs} inputs and 1 to {Limits.Columns} outputs.");
        return new GeneratedTask(name, inputs, outputs, task.Loss, (seed, stride) =>
        {
            SeededRandom[] lanes = [.. Enumerable.Range(0, LaneNetwork.Lanes).Select(lane => SeededRandom.For(seed, Purpose.Samples, lane))];
            float[] sample = new float[inputs + outputs];
            long step = 0;
            return steps =>
            {
                for (; !steps.IsEmpty; steps = steps[(sample.Length * lanes.Length)..], step += stride)
                {
                    for (int lane = 0; lane < lanes.Length; lane++)
                    {
                        Array.Clear(sample);
                        task.Sample(lanes[lane], step, sample.AsSpan(0, inputs), sample.AsSpan(inputs));
                        for (int column = 0; column < sample.Length; column++)
                            steps[(column * lanes.Length) + lane] = sample[column];
                    }
                }
            };
        });
    }
}
