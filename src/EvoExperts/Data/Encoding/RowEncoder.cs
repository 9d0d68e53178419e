namespace EvoExperts.Data;

/// <summary>
/// Turns raw values into a network's inputs and targets, and its outputs back into answers. A raw row holds the input
/// fields; then, for each lag, an earlier row's input fields and targets; then moving averages of those that are numbers.
/// Only a stream's encoder ever changes.
/// </summary>
internal sealed class RowEncoder(Schema schema, Feature[] features, Moments[] scales, Moments[] targetScales, bool isStream = false, int lags = 0)
{
    private static readonly int[] Spans = [8, 64];
    private readonly (int Position, int Span)[] averages = Averages(schema, lags);

    public Schema Schema => schema;

    public Feature[] Features => features;

    public Moments[] Scales => scales;

    public Moments[] TargetScales => targetScales;

    public bool IsStream => isStream;

    public int Lags => lags;

    /// <summary>The raw row being built; behind the present inputs it remembers the earlier rows.</summary>
    public double[] Raw { get; init; } = [.. Enumerable.Repeat(double.NaN, RawFields(schema, lags).Length)];

    /// <summary>No sound network predicts beyond this, since no encoded target comes near it.</summary>
    public float PredictionBound => (float)(2 * TargetBound);

    public int SampleWidth => features.Length + schema.OutputCount;

    // A stream's first rows show little of its spread, so what they make of a target is bounded.
    private double TargetBound => isStream ? 2 * Feature.Clip : 1e6;

    public static Field[] RawFields(Schema schema, int lags)
    {
        Field[] row = [.. schema.Inputs, .. schema.Targets];
        return
        [
            .. schema.Inputs,
            .. Enumerable.Range(1, lags).SelectMany(lag => row.Select(field => field with { Name = $"{field.Name}[-{lag}]" })),
            .. Averages(schema, lags).Select(average => Field.Numeric($"{row[average.Position].Name}[mean {average.Span}]")),
        ];
    }

    /// <summary>Each moving average: the place of its field among the inputs and targets, and about how many rows it spans.</summary>
    public static (int Position, int Span)[] Averages(Schema schema, int lags) => lags == 0 ? []
        : [.. schema.Inputs.Concat(schema.Targets).Index().Where(field => field.Item.Kind == FieldKind.Number).SelectMany(field => Spans.Select(span => (field.Index, span)))];

    public RowEncoder Copy() => Keeping([.. Enumerable.Range(0, features.Length)]);

    public RowEncoder Keeping(int[] kept) => new(schema, [.. kept.Select(at => features[at])], [.. kept.Select(at => scales[at])], [.. targetScales], isStream, lags) { Raw = [.. Raw] };

    public void EncodeInputs(ReadOnlySpan<double> inputs, Span<float> sample)
    {
        inputs.CopyTo(Raw);
        for (int at = 0; at < features.Length; at++)
            sample[at] = features[at].Apply(Raw, scales[at]);
    }

    /// <summary>False if a target is missing or of an unknown class.</summary>
    public bool TryEncodeTargets(ReadOnlySpan<double> targets, Span<float> outputs)
    {
        for (int at = 0; at < targets.Length; at++)
        {
            (Field field, double value) = (schema.Targets[at], targets[at]);
            if (!double.IsFinite(value) || (schema.Classifies && value < 0))
                return false;
            for (int output = 0; output < field.Width; output++)
                outputs[output] = (float)(field.Width > 1 ? (output == value ? 1 : 0) : schema.Classifies ? value : Math.Clamp(targetScales[at].Standardise(value), -TargetBound, TargetBound));
            outputs = outputs[field.Width..];
        }

        return true;
    }

    /// <summary>For a stream, after a row's prediction: only now may it affect scales and lags.</summary>
    public void Advance(ReadOnlySpan<double> targets, bool rescale)
    {
        for (int at = 0; rescale && at < features.Length; at++)
        {
            if (features[at].Kind == FeatureKind.Scaled)
                scales[at].Add(features[at].RawValue(Raw));
        }

        for (int at = 0; rescale && at < targets.Length; at++)
            targetScales[at].Add(targets[at]);
        if (lags == 0)
            return;
        int inputs = schema.Inputs.Length, row = inputs + targets.Length;
        Array.Copy(Raw, inputs, Raw, inputs + row, (lags - 1) * row);
        Array.Copy(Raw, 0, Raw, inputs, inputs);
        targets.CopyTo(Raw.AsSpan(2 * inputs));
        for (int at = 0; at < averages.Length; at++)
        {
            ref double mean = ref Raw[inputs + (lags * row) + at];
            if (Raw[inputs + averages[at].Position] is var latest && double.IsFinite(latest))
                mean = double.IsFinite(mean) ? mean + ((latest - mean) / averages[at].Span) : latest;
        }
    }

    /// <summary>For numbers, one value for each target. For classes, one probability for each class of each target.</summary>
    public void Decode(ReadOnlySpan<float> outputs, Span<double> answers) => Decode(outputs, answers, targetScales);

    public void Decode(ReadOnlySpan<float> outputs, Span<double> answers, ReadOnlySpan<Moments> units)
    {
        for (int at = 0; at < schema.Targets.Length; at++)
        {
            Field field = schema.Targets[at];
            if (!schema.Classifies)
            {
                answers[0] = units[at].Mean + (outputs[0] * units[at].Spread);
            }
            else if (field.Width == 1)
            {
                answers[1] = Math.Clamp(outputs[0], 0, 1);
                answers[0] = 1 - answers[1];
            }
            else
            {
                double total = 0;
                for (int level = 0; level < field.Width; level++)
                    total += answers[level] = Math.Max(1e-12, outputs[level]);
                for (int level = 0; level < field.Width; level++)
                    answers[level] /= total;
            }

            outputs = outputs[field.Width..];
            answers = answers[Math.Max(1, field.Levels.Length)..];
        }
    }
}
