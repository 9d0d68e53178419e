using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A generated task's columns and some of its rows, so that its models are like those of a table.</summary>
internal static class TaskAsTable
{
    private const int Lanes = LaneNetwork.Lanes;
    private const int DrawnSteps = 256;

    // Inputs pass unchanged up to this size.
    private const double LargestInput = 1e6;

    /// <summary>Passes numbers through as they are.</summary>
    public static RowEncoder PlainEncoder(int inputs, int outputs) =>
        EncoderFor(new GeneratedTask("", inputs, outputs, LossKind.SquaredError, (_, _) => _ => { }));

    public static RowEncoder EncoderFor(GeneratedTask task)
    {
        Field[] inputs = [.. Enumerable.Range(1, task.Inputs).Select(input => Field.Numeric($"x{input}"))];
        Field[] targets = TargetsOf(task);
        string[] columns = [.. inputs.Concat(targets).Select(field => field.Name)];
        var schema = new Schema(inputs, targets, columns, ByPosition: true);

        Moments[] targetScales = [.. targets.Select(_ => Moments.Identity)];
        if (task.Sequences is { } sequences)
        {
            // What is worth remembering is often rare, and would be too faint as it is.
            float[][] rows = [.. DrawSequences(sequences, task.Width, starts: []).Chunk(task.Width)];
            Feature[] features =
            [
                .. inputs.Select((input, column) => new Feature(input.Name, FeatureKind.Scaled, column)),
            ];
            Moments[] scales =
            [
                .. features.Select(feature => Moments.Of(rows.Select(row => (double)row[feature.Column]))),
            ];
            return new RowEncoder(schema, features, scales, targetScales);
        }

        double[] knots = task.SignedBits ? [0, 1] : [-LargestInput, LargestInput];
        double[] heights = task.SignedBits ? [-1, 1] : knots;
        Feature Encode(Field input, int column) =>
            new(input.Name, FeatureKind.Curve, column) { Knots = knots, Heights = heights };

        return new RowEncoder(schema, [.. inputs.Select(Encode)], new Moments[inputs.Length], targetScales);
    }

    /// <summary>Encodes the inputs of a sequence's sample in place. The encoder stays as it is.</summary>
    public static void Standardise(Span<float> sample, RowEncoder encoder)
    {
        for (int input = 0; input < encoder.Scales.Length; input++)
            sample[input] = (float)
                Math.Clamp(encoder.Scales[input].Standardise(sample[input]), -Feature.Clip, Feature.Clip);
    }

    public static ScoredRows DrawRows(GeneratedTask task, RowEncoder encoder)
    {
        HashSet<int> starts = [];
        float[] samples = task.Sequences is { } sequences
            ? DrawSequences(sequences, task.Width, starts)
            : DrawSamples(task);
        int[] rows = [.. Enumerable.Range(0, DrawnSteps * Lanes)];
        double AsInFile(float value) => task.SignedBits ? Math.Max(0, value) : value;
        double[] ColumnAt(int column) => [.. rows.Select(row => AsInFile(samples[(row * task.Width) + column]))];

        double[][] inputs = [.. Enumerable.Range(0, task.Inputs).Select(ColumnAt)];
        double[][] outputs = [.. Enumerable.Range(task.Inputs, task.Outputs).Select(ColumnAt)];
        double ClassOf(int row) => outputs.Index().MaxBy(output => output.Item[row]).Index;

        bool isOneClass = encoder.Schema.Targets.Length != outputs.Length;
        double[][] targets = isOneClass
            ?
            [
                [.. rows.Select(ClassOf)],
            ]
            : outputs;
        for (int row = 0; row < rows.Length && task.Sequences is not null; row++)
            Standardise(samples.AsSpan(row * task.Width), encoder);

        return new ScoredRows(samples, rows, new RawTable(inputs, targets, rows.Length), encoder)
        {
            Holdout = task.Sequences is null ? [.. rows.Where(int.IsOddInteger)] : rows[(rows.Length / 2)..],
            IsSequence = task.Sequences is not null,
            Starts = starts,
        };
    }

    private static Field[] TargetsOf(GeneratedTask task)
    {
        string[] names = task.Outputs == 1 ? ["y"] : [.. Enumerable.Range(1, task.Outputs).Select(at => $"y{at}")];
        return task.Loss switch
        {
            LossKind.BinaryLogLikelihood => [.. names.Select(name => Field.Classes(name, 2))],
            LossKind.SoftmaxCrossEntropy when task.Outputs > 2 => [Field.Classes("y", task.Outputs)],
            _ => [.. names.Select(Field.Numeric)],
        };
    }

    private static float[] DrawSequences(ISequenceTask task, int width, HashSet<int> starts)
    {
        var source = new SequenceSource(task, SeededRandom.For(0, Purpose.Validation));
        float[] samples = new float[DrawnSteps * Lanes * width];
        for (int row = 0; row < DrawnSteps * Lanes; row++)
        {
            if (source.Fill(samples.AsSpan(row * width, width)))
                starts.Add(row);
        }

        return samples;
    }

    // Spread over the steps of a whole training, since a task may change as it goes.
    private static float[] DrawSamples(GeneratedTask task)
    {
        int width = task.Width;
        int stride = (int)(task.Steps / DrawnSteps) + 1;
        float[] byLane = new float[DrawnSteps * width * Lanes];
        task.Open(SeededRandom.Derive(0, Purpose.Validation), stride)(byLane);

        float[] byRow = new float[byLane.Length];
        for (int row = 0; row < DrawnSteps * Lanes; row++)
        {
            (int step, int lane) = Math.DivRem(row, Lanes);
            for (int column = 0; column < width; column++)
                byRow[(row * width) + column] = byLane[(((step * width) + column) * Lanes) + lane];
        }

        return byRow;
    }
}
