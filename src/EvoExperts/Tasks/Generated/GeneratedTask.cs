using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Fills the next steps of every lane, laid out as [step][column][lane].</summary>
internal delegate void SampleWriter(Span<float> steps);

/// <summary>As <see cref="ITaskWithSubtasks.SubtaskOf"/>.</summary>
internal delegate int SubtaskFinder(long stepNumber, ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets);

/// <summary>A task that makes its own samples.</summary>
/// <param name="Name">What --task takes.</param>
/// <param name="Inputs">The number of inputs.</param>
/// <param name="Outputs">The number of outputs.</param>
/// <param name="Loss">How outputs are scored.</param>
/// <param name="Open">Takes a seed, and by how much each sample advances the step number.</param>
internal sealed record GeneratedTask(
    string Name,
    int Inputs,
    int Outputs,
    LossKind Loss,
    Func<long, int, SampleWriter> Open
)
{
    // More inputs take longer to tell apart.
    private const int StepsPerInput = 600;
    private const int LeastSteps = 2000;
    private const int MostSteps = 12_000;

    // Long enough to see a task that changes as it goes, and late enough to leave out the first learning.
    private const int LastQuarterOfWindows = Problem.Windows / 4;

    public string Description { get; init; } = "";

    /// <summary>The length of a candidate's training, unless the user names one.</summary>
    public long Steps { get; init; } = Math.Clamp(StepsPerInput * Inputs, LeastSteps, MostSteps);

    /// <summary>How many of a training's last windows count for its fitness.</summary>
    public int ScoredWindows { get; init; } = LastQuarterOfWindows;

    /// <summary>The network sees each bit as -1 or 1; files hold 0 and 1.</summary>
    public bool SignedBits { get; init; }

    /// <summary>Samples come as fast as they could be read back, so they are never stored.</summary>
    public bool IsVectorised { get; init; }

    /// <summary>Where its samples come from in place of <see cref="Open"/>, if they follow each other in time.</summary>
    public ISequenceTask? Sequences { get; init; }

    /// <summary>Null unless it names each sample's subtask.</summary>
    public (int Count, SubtaskFinder Find)? Subtasks { get; init; }

    public int Width => Inputs + Outputs;

    public static GeneratedTask Of(ITask task, string name)
    {
        int inputs = task.InputCount;
        int outputs = task.OutputCount;
        if (inputs is < 1 or > Limits.NetworkInputs || outputs is < 1 or > Limits.Columns)
        {
            string sizes = $"1 to {Limits.NetworkInputs} inputs and 1 to {Limits.Columns} outputs";
            throw new InputException($"the task {name} needs {sizes}.");
        }

        SampleWriter OpenWriter(long seed, int stride) => new Writer(task, inputs, outputs, seed, stride).Write;
        var generated = new GeneratedTask(name, inputs, outputs, task.Loss, OpenWriter)
        {
            Subtasks = task is ITaskWithSubtasks named ? (named.SubtaskCount, named.SubtaskOf) : null,
        };

        // What is worth remembering may be rare.
        return task is ISequenceTask sequences
            ? generated with
            {
                Sequences = sequences,
                Steps = MostSteps,
            }
            : generated;
    }

    /// <summary>Asks a task for one sample at a time, with a random stream for each lane.</summary>
    private sealed class Writer(ITask task, int inputs, int outputs, long seed, int stride)
    {
        private const int Lanes = LaneNetwork.Lanes;

        private readonly SeededRandom[] randomOfLane =
        [
            .. Enumerable.Range(0, Lanes).Select(lane => SeededRandom.For(seed, Purpose.Samples, lane)),
        ];

        private readonly float[] sample = new float[inputs + outputs];
        private long stepNumber;

        public void Write(Span<float> steps)
        {
            while (!steps.IsEmpty)
            {
                WriteStep(steps);
                steps = steps[(sample.Length * Lanes)..];
                stepNumber += stride;
            }
        }

        private void WriteStep(Span<float> step)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                Array.Clear(sample);
                task.Sample(randomOfLane[lane], stepNumber, sample.AsSpan(0, inputs), sample.AsSpan(inputs));

                for (int column = 0; column < sample.Length; column++)
                    step[(column * Lanes) + lane] = sample[column];
            }
        }
    }
}
