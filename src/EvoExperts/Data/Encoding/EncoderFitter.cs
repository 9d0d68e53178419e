namespace EvoExperts.Data;

/// <summary>Makes the encoder for a training table.</summary>
internal static class EncoderFitter
{
    // Richer families are offered only while the encoded table stays within about 100 MB.
    private const long MostEncodedCells = 24_000_000;
    private const int MostFeaturesOffered = 2500;

    // An encoded cell takes half the bytes of one that was read.
    private const long EncodedCellLimit = 2 * Limits.Cells;

    private const int FewestRowsForAFloor = 20;

    // The changes of independent rows have twice their variance. Clearly less, and the last value is worth starting
    // from. The rows that decide it end before any that are holdout.
    private const double MostChangeVariance = 1.5;
    private const double ShareThatTellsOfChange = 0.8;

    private const int MostWarmUpRows = 2000;
    private const int RowsPerWarmUpRow = 8;

    private static readonly Family[] FirstToGo =
    [
        Family.Fine,
        Family.Coarse,
        Family.Rank,
        Family.Range,
        Family.Waves,
        Family.Log,
    ];

    /// <summary>A stream's first rows set its knots, and are not scored.</summary>
    public static int WarmUpRows(int rows) => Math.Min(MostWarmUpRows, rows / RowsPerWarmUpRow);

    /// <summary>Only the targets of <paramref name="searchRows"/> have a say in which features are offered.</summary>
    public static RowEncoder Fit(Schema schema, RawTable table, bool isStream, int lags, int[] searchRows)
    {
        StreamTarget[]? followed = isStream ? Followed(schema, table, lags) : null;
        Feature[] offered =
        [
            .. Present(schema, table, isStream),
            .. Waves(schema, table, searchRows),
            .. Lagged(schema, lags),
            .. Trends(schema, lags, followed ?? []),
        ];
        Feature[] features = Affordable(offered, table.Rows);
        CheckLimits(features.Length, schema.OutputCount, table.Rows);

        // A stream must not look ahead, so its scales start empty.
        var scales = new Moments[features.Length];
        var targetScales = new Moments[table.Targets.Length];
        if (!isStream)
        {
            scales = [.. features.Select(feature => ScaleOf(feature, table))];
            targetScales = [.. table.Targets.Select(Moments.Of)];
        }

        double[] floors = [.. schema.Targets.Zip(table.Targets, FloorOf)];
        return new RowEncoder(schema, features, scales, targetScales, isStream, lags)
        {
            Floors = floors,
            Followed = followed,
        };
    }

    private static StreamTarget[] Followed(Schema schema, RawTable table, int lags) =>
        schema.Classifies
            ? []
            : [.. table.Targets.Select(values => new StreamTarget(lags > 0 && ChangeServes(values)))];

    private static bool ChangeServes(double[] values)
    {
        double[] early = values[..(int)(values.Length * ShareThatTellsOfChange)];
        double squaredChanges = early.Zip(early.Skip(1), (last, next) => (next - last) * (next - last)).Sum();
        return squaredChanges < MostChangeVariance * Moments.Of(early).Squares;
    }

    private static double FloorOf(Field target, double[] values)
    {
        bool isNeverNegative = values.Length >= FewestRowsForAFloor && values.All(value => value >= 0);
        return target.Kind == FieldKind.Number && isNeverNegative ? 0 : double.NegativeInfinity;
    }

    private static Moments ScaleOf(Feature feature, RawTable table) =>
        feature.Kind == FeatureKind.Scaled ? FeatureMaker.RobustMoments(table.Inputs[feature.Column]) : default;

    private static Feature[] Affordable(Feature[] features, int rows)
    {
        foreach (Family family in FirstToGo)
        {
            long encodedCells = (long)features.Length * rows;
            if (encodedCells > MostEncodedCells || features.Length > MostFeaturesOffered)
                features = [.. features.Where(feature => feature.Family != family)];
        }

        return features;
    }

    private static void CheckLimits(int inputs, int outputs, int rows)
    {
        if (inputs == 0)
            throw new InputException("no column is left as an input. --use keeps one that was left out.");

        long encodedCells = (long)(inputs + outputs) * rows;
        if (inputs > Limits.NetworkInputs || encodedCells > EncodedCellLimit)
        {
            const string Remedy = "Leave some out with --ignore, or use fewer rows or lags.";
            string size = Words.Count(inputs, "network input") + " for " + Words.Count(rows, "row");
            throw new InputException($"its columns make {size}, which is beyond the limits. {Remedy}");
        }
    }

    private static List<Feature> Present(Schema schema, RawTable table, bool isStream)
    {
        List<Feature> features = [];
        foreach ((int column, Field field) in schema.Inputs.Index())
        {
            double[] values = table.Inputs[column];
            double[] known = isStream ? values[..WarmUpRows(values.Length)] : values;
            features.AddRange(FeatureMaker.For(field, column, known, isStream));
        }

        return features;
    }

    private static IEnumerable<Feature> Waves(Schema schema, RawTable table, int[] searchRows) =>
        Roughness
            .RoughColumns(schema, table, searchRows)
            .SelectMany(column => FeatureMaker.RankWavesOf(schema.Inputs[column], column, table.Inputs[column]));

    // Earlier inputs enter as the change since then, which carries the news; earlier targets also as they were.
    private static List<Feature> Lagged(Schema schema, int lags)
    {
        Field[] fields = RowEncoder.RawFields(schema, lags);
        int inputs = schema.Inputs.Length;

        List<Feature> features = [];
        for (int column = inputs; column < inputs + (lags * schema.RowWidth); column++)
        {
            Field field = fields[column];
            if (field.Kind == FieldKind.Category)
                features.AddRange(FeatureMaker.Levels(field, column));
            else if (OneRowLater(column, inputs, schema.RowWidth) is { } later)
                features.Add(Difference(fields, later, column, Family.Plain));
            else
                features.Add(new Feature(field.Name, FeatureKind.Scaled, column));
        }

        return features;
    }

    /// <summary>Where a lagged field is found one row later; null if that would be the present target.</summary>
    private static int? OneRowLater(int column, int inputs, int rowWidth)
    {
        int position = column - inputs;
        bool isInLastRow = position < rowWidth;
        if (!isInLastRow)
            return column - rowWidth;

        return position < inputs ? position : null;
    }

    // Whether a value is high or low for its time is what a few lags cannot tell.
    private static IEnumerable<Feature> Trends(Schema schema, int lags, StreamTarget[] targets)
    {
        Field[] fields = RowEncoder.RawFields(schema, lags);
        int inputs = schema.Inputs.Length;
        int firstAverage = inputs + (lags * schema.RowWidth);

        foreach ((int at, var average) in RowEncoder.Averages(schema, lags).Index())
        {
            // The latest known value of a target is that of the row before.
            bool isInput = average.Position < inputs;
            int latest = isInput ? average.Position : inputs + average.Position;

            // Once a level has shifted, this is all that still tells a change where it starts from.
            bool isEssential = !isInput && targets[average.Position - inputs].IsChange;
            yield return Difference(fields, latest, firstAverage + at, isEssential ? Family.Plain : Family.Trend);
        }
    }

    private static Feature Difference(Field[] fields, int column, int minus, Family family)
    {
        string name = $"{fields[column].Name} - {fields[minus].Name}";
        return new Feature(name, FeatureKind.Change, column, family) { Minus = minus };
    }
}
