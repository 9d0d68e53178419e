namespace EvoExperts.Data;

/// <summary>
/// Turns raw values into a network's inputs and targets, and its outputs back into answers. A raw row holds the input
/// fields; then, for each lag, an earlier row's input fields and targets; then moving averages of those that are
/// numbers. Only a stream's encoder ever changes.
/// </summary>
internal sealed partial class RowEncoder(
    Schema schema,
    Feature[] features,
    Moments[] scales,
    Moments[] targetScales,
    bool isStream = false,
    int lags = 0
)
{
    // A stream's first rows show little of its spread, so what they make of a target is bounded.
    private const double StreamTargetBound = 2 * Feature.Clip;
    private const double TableTargetBound = 1e6;

    // Keeps the total of the classes' outputs above zero.
    private const double LeastProbability = 1e-12;

    public Schema Schema => schema;

    public Feature[] Features => features;

    public Moments[] Scales => scales;

    public Moments[] TargetScales => targetScales;

    public bool IsStream => isStream;

    public int Lags => lags;

    /// <summary>In a forecast, it turns the user's rows into those that <see cref="Schema"/> describes, which are a table's.</summary>
    public Forecaster? Forecaster { get; init; }

    /// <summary>That of the user's files.</summary>
    public Schema FileSchema => Forecaster?.Horizon.Schema ?? schema;

    /// <summary>Whether the user's rows follow each other in time.</summary>
    public bool GoesInTime => isStream || Forecaster is not null;

    /// <summary>The raw row being built; behind the present inputs it remembers the earlier rows.</summary>
    public double[] Raw { get; init; } = [.. Enumerable.Repeat(double.NaN, RawFields(schema, lags).Length)];

    /// <summary>For each target, the least that is predicted: 0 if it has never been negative.</summary>
    public double[] Floors { get; init; } = [.. targetScales.Select(_ => double.NegativeInfinity)];

    /// <summary>No sound network predicts beyond this, since no encoded target comes near it.</summary>
    public float PredictionBound => (float)(2 * TargetBound);

    public int SampleWidth => features.Length + schema.OutputCount;

    private double TargetBound => isStream ? StreamTargetBound : TableTargetBound;

    public static Field[] RawFields(Schema schema, int lags)
    {
        Field[] row = [.. schema.Inputs, .. schema.Targets];
        List<Field> fields = [.. schema.Inputs];

        foreach (int lag in Enumerable.Range(1, lags))
        {
            foreach (Field field in row)
                fields.Add(field with { Name = $"{field.Name}[-{lag}]" });
        }

        foreach ((int position, int span) in Averages(schema, lags))
            fields.Add(Field.Numeric($"{row[position].Name}[mean {span}]"));

        return [.. fields];
    }

    public RowEncoder Copy() => With(schema);

    /// <summary>For a schema that differs only in having more classes.</summary>
    public RowEncoder With(Schema grown) => With(grown, features, scales);

    public RowEncoder Keeping(int[] kept) => With(schema, features.At(kept), scales.At(kept));

    /// <summary>Other inputs, for rules. Those predict a stream's level, and do not follow its shifts.</summary>
    public RowEncoder ForRules(Feature[] inputs, Moments[] inputScales, Moments[] units, double[] floors) =>
        new(schema, inputs, inputScales, [.. units], isStream, lags)
        {
            Raw = [.. Raw],
            Floors = [.. floors],
            Sequence = Sequence,
            LastTime = LastTime,
            Forecaster = Forecaster?.Copy(),
        };

    private RowEncoder With(Schema other, Feature[] inputs, Moments[] inputScales) =>
        new(other, inputs, [.. inputScales], [.. targetScales], isStream, lags)
        {
            Raw = [.. Raw],
            Floors = [.. Floors],
            Followed = Followed?.ToArray(),
            UsualLevels = UsualLevels,
            Forecaster = Forecaster?.Copy(),
            Sequence = Sequence,
            LastTime = LastTime,
        };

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
            double value = targets[at];
            bool isUnknownClass = schema.Classifies && value < 0;
            if (!double.IsFinite(value) || isUnknownClass)
                return false;

            int width = schema.Targets[at].Width;
            if (width > 1)
                EncodeOneOfMany(value, outputs[..width]);
            else if (schema.Classifies)
                outputs[0] = (float)value;
            else
                outputs[0] = EncodeNumber(value, UnitOf(at));

            outputs = outputs[width..];
        }

        return true;
    }

    /// <summary>A target that is learned below its floor has none from then on.</summary>
    public void LiftFloorsAbove(ReadOnlySpan<double> targets)
    {
        for (int at = 0; at < targets.Length; at++)
        {
            if (targets[at] < Floors[at])
                Floors[at] = double.NegativeInfinity;
        }
    }

    /// <summary>
    /// For numbers, one value for each target. For classes, one probability for each class of each target.
    /// </summary>
    public void Decode(ReadOnlySpan<float> outputs, Span<double> answers)
    {
        Span<Moments> units = stackalloc Moments[targetScales.Length];
        for (int at = 0; at < units.Length; at++)
            units[at] = UnitOf(at);
        Decode(outputs, answers, units);
    }

    public void Decode(ReadOnlySpan<float> outputs, Span<double> answers, ReadOnlySpan<Moments> units)
    {
        for (int at = 0; at < schema.Targets.Length; at++)
        {
            Field field = schema.Targets[at];
            if (!schema.Classifies)
                answers[0] = Bounded(at, units[at].Mean + (outputs[0] * units[at].Spread));
            else if (field.Width == 1)
                DecodeOneOfTwo(outputs[0], answers);
            else
                DecodeOneOfMany(outputs[..field.Width], answers);

            outputs = outputs[field.Width..];
            answers = answers[field.AnswerCount..];
        }
    }

    private static void EncodeOneOfMany(double level, Span<float> outputs)
    {
        for (int output = 0; output < outputs.Length; output++)
            outputs[output] = output == level ? 1 : 0;
    }

    private static void DecodeOneOfTwo(float output, Span<double> probabilities)
    {
        probabilities[1] = Math.Clamp(output, 0, 1);
        probabilities[0] = 1 - probabilities[1];
    }

    private static void DecodeOneOfMany(ReadOnlySpan<float> outputs, Span<double> probabilities)
    {
        double total = 0;
        for (int level = 0; level < outputs.Length; level++)
        {
            probabilities[level] = Math.Max(LeastProbability, outputs[level]);
            total += probabilities[level];
        }

        for (int level = 0; level < outputs.Length; level++)
            probabilities[level] /= total;
    }

    private double Bounded(int target, double value)
    {
        double within = Math.Min(schema.CeilingOf(target), Math.Max(Floors[target], value));

        // Adding 0 turns -0 into 0.
        return schema.RoundsAnswers ? Math.Round(within) + 0.0 : within;
    }

    private float EncodeNumber(double value, in Moments scale) =>
        (float)Math.Clamp(scale.Standardise(value), -TargetBound, TargetBound);
}
