namespace EvoExperts.Data;

// What moves as a stream goes on: scales, earlier rows and moving averages.
internal sealed partial class RowEncoder
{
    // About how many rows the short and the long moving average cover.
    private static readonly int[] Spans = [8, 64];

    private readonly (int Position, int Span)[] averages = Averages(schema, lags);

    /// <summary>
    /// One for each number of a stream that follows shifts. Null for a table, and for a stream of an earlier version.
    /// </summary>
    public StreamTarget[]? Followed { get; init; }

    private int FirstAverage => schema.Inputs.Length + (lags * schema.RowWidth);

    /// <summary>By its place in the raw row, the feature that holds a value as it is.</summary>
    private ILookup<int, int> PlainFeatures =>
        field ??= Enumerable
            .Range(0, features.Length)
            .Where(at => features[at] is { Kind: FeatureKind.Scaled, Minus: < 0 })
            .ToLookup(at => features[at].Column);

    /// <summary>
    /// Each moving average: the place of its field among the inputs and targets, and about how many rows it spans.
    /// </summary>
    public static (int Position, int Span)[] Averages(Schema schema, int lags)
    {
        if (lags == 0)
            return [];

        var numbers = schema.Inputs.Concat(schema.Targets).Index().Where(field => field.Item.Kind == FieldKind.Number);
        return [.. numbers.SelectMany(number => Spans.Select(span => (number.Index, span)))];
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

    public bool IsWild(int target, double value) =>
        Followed is [_, ..]
        && !schema.Targets[target].IsBelievedPeak(value)
        && Followed[target].IsWild(value, targetScales[target], LastOf(target));

    /// <summary>Not if it is missing or wild, or has no scale yet, or is a change that has nothing to start from.</summary>
    public bool CanTeach(int target, double value) =>
        double.IsFinite(value) && !IsSettling && !IsWild(target, value) && OriginOf(target) is not null;

    /// <summary>After a row's prediction: only now may it affect scales and lags.</summary>
    /// <param name="targets">The row's.</param>
    /// <param name="rescale">False if they are only predictions.</param>
    /// <param name="standIns">For followed targets that are missing or shrugged off. By default, the values before.</param>
    public void Advance(ReadOnlySpan<double> targets, bool rescale, double[]? standIns = null)
    {
        NoteTime(Raw);
        Span<double> remembered = stackalloc double[targets.Length];
        targets.CopyTo(remembered);
        if (rescale)
        {
            UpdateInputScales();
            for (int at = 0; at < targets.Length; at++)
                remembered[at] = TryTake(at, targets[at]) ? targets[at] : standIns?[at] ?? LastOf(at);
        }

        if (lags == 0)
            return;

        RememberRow(remembered);
        UpdateAverages();
    }

    private double LastOf(int target) => lags > 0 ? Raw[PlaceOfLast(target)] : double.NaN;

    private void UpdateInputScales()
    {
        for (int at = 0; at < features.Length; at++)
        {
            double value = features[at].RawValue(Raw);
            if (features[at].Kind == FeatureKind.Scaled)
                scales[at].Add(Followed is null ? value : scales[at].Tamed(value));
            else if (features[at].Kind == FeatureKind.Change)
                scales[at].AddChange(value);
        }
    }

    /// <summary>False if something else is to be remembered in the value's place.</summary>
    private bool TryTake(int target, double value)
    {
        if (Followed is not [_, ..])
        {
            targetScales[target].Add(value);
            return true;
        }

        bool isWild = IsWild(target, value);
        if (!Followed[target].TryTake(value, ref targetScales[target], LastOf(target), isBelieved: !isWild))
            return false;

        if (value < Floors[target])
            Floors[target] = double.NegativeInfinity;
        if (isWild && lags > 0)
            PassOnShift(target);
        return true;
    }

    // The input that holds the last target shifts with it, and its moving averages start again.
    private void PassOnShift(int target)
    {
        foreach (int feature in PlainFeatures[PlaceOfLast(target)])
            scales[feature] = targetScales[target];

        for (int at = 0; at < averages.Length; at++)
        {
            if (averages[at].Position == schema.Inputs.Length + target)
                Raw[FirstAverage + at] = double.NaN;
        }
    }

    /// <summary>Moves each earlier row back by one lag, and makes the present row the first of them.</summary>
    private void RememberRow(ReadOnlySpan<double> targets)
    {
        int inputs = schema.Inputs.Length;
        int firstLag = inputs;
        int secondLag = firstLag + schema.RowWidth;

        Array.Copy(Raw, firstLag, Raw, secondLag, (lags - 1) * schema.RowWidth);
        Array.Copy(Raw, 0, Raw, firstLag, inputs);
        targets.CopyTo(Raw.AsSpan(firstLag + inputs));
    }

    private void UpdateAverages()
    {
        int firstLag = schema.Inputs.Length;
        for (int at = 0; at < averages.Length; at++)
        {
            (int position, int span) = averages[at];
            double latest = Raw[firstLag + position];
            if (!double.IsFinite(latest))
                continue;

            // A wild input would stay in its averages for hundreds of rows.
            if (Followed is not null && position < firstLag && PlainFeatures.Contains(position))
                latest = scales[PlainFeatures[position].First()].Tamed(latest);

            ref double mean = ref Raw[FirstAverage + at];
            if (double.IsFinite(mean))
                mean += (latest - mean) / span;
            else
                mean = latest;
        }
    }
}
