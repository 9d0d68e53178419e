namespace EvoExperts.Data;

/// <summary>
/// Turns raw values into a network's inputs and targets, and its outputs back into answers. A raw row holds the input
/// fields; then, for each lag, an earlier row's input fields and targets; then moving averages of those that are
/// numbers. Only a stream's encoder ever changes.
/// </summary>
internal sealed class RowEncoder(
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

    // About how many rows the short and the long moving average cover.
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

    /// <summary>For each target, the least that is predicted: 0 if it has never been negative.</summary>
    public double[] Floors { get; init; } = [.. targetScales.Select(_ => double.NegativeInfinity)];

    /// <summary>One for each number of a stream that follows shifts; null for a table, and a stream of an earlier release.</summary>
    public StreamTarget[]? Followed { get; init; }

    /// <summary>What the sequence column held in the last row, if the schema has one.</summary>
    public string? Sequence { get; set; }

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

    /// <summary>
    /// Each moving average: the place of its field among the inputs and targets, and about how many rows it spans.
    /// </summary>
    public static (int Position, int Span)[] Averages(Schema schema, int lags)
    {
        if (lags == 0)
            return [];

        List<(int Position, int Span)> found = [];
        foreach ((int position, Field field) in schema.Inputs.Concat(schema.Targets).Index())
        {
            if (field.Kind != FieldKind.Number)
                continue;

            foreach (int span in Spans)
                found.Add((position, span));
        }

        return [.. found];
    }

    public RowEncoder Copy() => Keeping([.. Enumerable.Range(0, features.Length)]);

    /// <summary>For a schema that differs only in having more classes.</summary>
    public RowEncoder With(Schema grown) =>
        new(grown, features, [.. scales], [.. targetScales], isStream, lags)
        {
            Raw = [.. Raw],
            Followed = Followed,
            Sequence = Sequence,
        };

    public RowEncoder Keeping(int[] kept)
    {
        Feature[] keptFeatures = [.. kept.Select(at => features[at])];
        Moments[] keptScales = [.. kept.Select(at => scales[at])];
        return new RowEncoder(schema, keptFeatures, keptScales, [.. targetScales], isStream, lags)
        {
            Raw = [.. Raw],
            Floors = [.. Floors],
            Followed = Followed?.ToArray(),
            Sequence = Sequence,
        };
    }

    /// <summary>The place in the raw row of a target's value one row ago, if there are lags.</summary>
    public int PlaceOfLast(int target) => (2 * schema.Inputs.Length) + target;

    /// <summary>The centre and spread in which the networks give the target for the coming row.</summary>
    public Moments UnitOf(int target) =>
        Followed is [_, ..] ? Followed[target].Unit(targetScales[target], LastOf(target)) : targetScales[target];

    /// <summary>The last value of a target whose change is predicted, or null if it has none; 0 for other targets.</summary>
    public double? OriginOf(int target)
    {
        if (Followed is not [_, ..] || !Followed[target].IsChange)
            return 0;

        return double.IsFinite(LastOf(target)) ? LastOf(target) : null;
    }

    /// <summary>Whether a stream's row is too far from all before it to be learned.</summary>
    public bool HasWildTarget(ReadOnlySpan<double> targets)
    {
        for (int at = 0; at < Followed?.Length; at++)
        {
            if (Followed[at].IsWild(targets[at], UnitOf(at)))
                return true;
        }

        return false;
    }

    /// <summary>The next row has no earlier ones.</summary>
    public void StartSequence() => Raw.AsSpan(schema.Inputs.Length).Fill(double.NaN);

    /// <summary>Starts a sequence if the row's is another than the last row's, and says whether it did.</summary>
    public bool Enter(RawTable rows, int row)
    {
        if (rows.Sequences?[row] is not { } sequence || sequence == Sequence)
            return false;

        Sequence = sequence;
        StartSequence();
        return true;
    }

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

    /// <summary>For a stream, after a row's prediction: only now may it affect scales and lags.</summary>
    public void Advance(ReadOnlySpan<double> targets, bool rescale)
    {
        Span<double> remembered = stackalloc double[targets.Length];
        targets.CopyTo(remembered);
        if (rescale)
        {
            UpdateInputScales();
            UpdateTargetScales(remembered);
        }

        if (lags == 0)
            return;

        int rowWidth = schema.Inputs.Length + targets.Length;
        RememberRow(remembered, rowWidth);
        UpdateAverages(rowWidth);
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
                answers[0] = Math.Max(Floors[at], units[at].Mean + (outputs[0] * units[at].Spread));
            else if (field.Width == 1)
                DecodeOneOfTwo(outputs[0], answers);
            else
                DecodeOneOfMany(outputs[..field.Width], answers);

            int answerCount = Math.Max(1, field.Levels.Length);
            outputs = outputs[field.Width..];
            answers = answers[answerCount..];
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

    private float EncodeNumber(double value, in Moments scale) =>
        (float)Math.Clamp(scale.Standardise(value), -TargetBound, TargetBound);

    private double LastOf(int target) => lags > 0 ? Raw[PlaceOfLast(target)] : double.NaN;

    private void UpdateInputScales()
    {
        for (int at = 0; at < features.Length; at++)
        {
            if (features[at].Kind == FeatureKind.Scaled)
                scales[at].Add(features[at].RawValue(Raw));
            else if (features[at].Kind == FeatureKind.Change)
                scales[at].AddChange(features[at].RawValue(Raw));
        }
    }

    /// <summary>Where a followed target is missing or shrugged off, the one before takes its place.</summary>
    private void UpdateTargetScales(Span<double> targets)
    {
        for (int at = 0; at < targets.Length; at++)
        {
            if (Followed is not [_, ..])
            {
                targetScales[at].Add(targets[at]);
                continue;
            }

            bool isWild = Followed[at].IsWild(targets[at], UnitOf(at));
            double taken = Followed[at].Take(targets[at], ref targetScales[at], LastOf(at));
            targets[at] = double.IsNaN(taken) ? LastOf(at) : taken;
            if (isWild && !double.IsNaN(taken))
                PassOnNewLevel(at);
        }

        if (Followed is not null)
            LiftFloorsAbove(targets);
    }

    // The input that holds the last target must shift with it.
    private void PassOnNewLevel(int target)
    {
        for (int at = 0; at < features.Length; at++)
        {
            if (features[at].Kind == FeatureKind.Scaled && features[at].Column == PlaceOfLast(target))
                scales[at] = targetScales[target];
        }
    }

    /// <summary>Moves each earlier row back by one lag, and makes the present row the first of them.</summary>
    private void RememberRow(ReadOnlySpan<double> targets, int rowWidth)
    {
        int inputs = schema.Inputs.Length;
        int firstLag = inputs;
        int secondLag = firstLag + rowWidth;

        Array.Copy(Raw, firstLag, Raw, secondLag, (lags - 1) * rowWidth);
        Array.Copy(Raw, 0, Raw, firstLag, inputs);
        targets.CopyTo(Raw.AsSpan(firstLag + inputs));
    }

    private void UpdateAverages(int rowWidth)
    {
        int firstLag = schema.Inputs.Length;
        int firstAverage = firstLag + (lags * rowWidth);
        for (int at = 0; at < averages.Length; at++)
        {
            (int position, int span) = averages[at];
            double latest = Raw[firstLag + position];
            if (!double.IsFinite(latest))
                continue;

            ref double mean = ref Raw[firstAverage + at];
            if (double.IsFinite(mean))
                mean += (latest - mean) / span;
            else
                mean = latest;
        }
    }
}
