using EvoExperts.Data;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Studies;

/// <summary>Some samples of each subtask of a task. Numeric targets are scaled, so that their units cannot matter.</summary>
internal sealed class SubtaskSamples
{
    private const int Lanes = LaneNetwork.Lanes;
    private const int MostOfEach = 2200;
    private const int FewestOfEach = 40;

    private readonly GeneratedTask task;
    private readonly float[][] samples;
    private readonly float[] means;
    private readonly float spread = 1;

    /// <summary>They are drawn from the first so many steps.</summary>
    public SubtaskSamples(GeneratedTask task, int steps, long seed)
    {
        this.task = task;
        samples = Draw(steps, seed);
        means = new float[task.Outputs];
        if (task.Loss != LossKind.SquaredError)
            return;

        float[][] rows = [.. samples.SelectMany(own => own.Chunk(task.Width))];
        Moments[] targets =
        [
            .. means.Select((_, output) => Moments.Of(rows.Select(row => (double)row[task.Inputs + output]))),
        ];
        means = Array.ConvertAll(targets, target => (float)target.Mean);
        double variance = targets.Sum(target => target.Squares) / rows.Length;
        spread = variance > 0 ? (float)Math.Sqrt(variance) : 1;
        foreach (float[] own in samples)
            Scale(own, lanes: 1);
    }

    public int Subtasks => samples.Length;

    public int CountOf(int subtask) => samples[subtask].Length / task.Width;

    public Batch At(int subtask, int number) => Batch.OfRow(samples[subtask].AsSpan(number * task.Width, task.Width));

    /// <summary>Of samples that are laid out as [step][column][lane].</summary>
    public void Scale(Span<float> steps, int lanes)
    {
        for (int at = 0; at < steps.Length; at++)
        {
            int output = (at / lanes % task.Width) - task.Inputs;
            if (output >= 0)
                steps[at] = (steps[at] - means[output]) / spread;
        }
    }

    private float[][] Draw(int steps, long seed)
    {
        (int count, SubtaskFinder find) = task.Subtasks!.Value;
        List<float>[] drawn = [.. Enumerable.Range(0, count).Select(_ => new List<float>())];
        SampleWriter write = task.Open(seed, 1);
        float[] ofAllLanes = new float[task.Width * Lanes];
        for (int step = 0; step < steps && drawn.Any(HasRoom); step++)
        {
            write(ofAllLanes);
            for (int lane = 0; lane < Lanes; lane++)
            {
                float[] sample =
                [
                    .. Enumerable.Range(0, task.Width).Select(column => ofAllLanes[(column * Lanes) + lane]),
                ];
                int subtask = find(step, sample.AsSpan(0, task.Inputs), sample.AsSpan(task.Inputs));
                if (subtask < 0 || subtask >= count)
                    throw new InputException(
                        $"{task.Name}: step {step} is of subtask {subtask}, but they go from 0 to {count - 1}."
                    );
                if (HasRoom(drawn[subtask]))
                    drawn[subtask].AddRange(sample);
            }
        }

        int rare = Array.FindIndex(drawn, own => own.Count < FewestOfEach * task.Width);
        return rare < 0
            ? [.. drawn.Select(own => own.ToArray())]
            : throw new InputException(
                $"{task.Name}: subtask {rare} hardly comes up in {Words.Count(steps, "step")}. Give more --steps."
            );
    }

    private bool HasRoom(List<float> drawn) => drawn.Count < MostOfEach * task.Width;
}
