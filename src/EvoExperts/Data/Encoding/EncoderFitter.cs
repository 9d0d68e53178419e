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
    public static RowEncoder ForTable(Schema schema, RawTable table, int[] searchRows)
    {
        Feature[] features = TableFeatures(schema, table, searchRows);
        Moments[] scales = [.. features.Select(feature => ScaleOf(feature, table))];
        return new RowEncoder(schema, features, scales, [.. table.Targets.Select(Moments.Of)])
        {
            Floors = FloorsOf(schema, table),
        };
    }

    /// <summary>The same for a forecaster's examples, whose targets are in its own units already.</summary>
    public static RowEncoder ForForecasts(Forecaster forecaster, RawTable examples, int[] searchRows)
    {
        Schema schema = forecaster.SchemaOfExamples();
        Feature[] features = TableFeatures(schema, examples, searchRows);
        Moments[] scales = [.. features.Select(feature => ScaleOf(feature, examples))];
        return new RowEncoder(schema, features, scales, [.. schema.Targets.Select(_ => Moments.Identity)])
        {
            Forecaster = forecaster,
        };
    }

    /// <summary>A stream must not look ahead, so its scales start empty.</summary>
    public static RowEncoder ForStream(Schema schema, RawTable table, int lags)
    {
        // Recordings without lags or times are predicted without ever seeing their targets, which leaves them no scale.
        var traits = new StreamTraits(schema, table);
        bool hasOwnScales = (lags > 0 || schema.Time is not null) && traits.AreUnlike;
        StreamTarget[] followed = schema.Classifies
            ? []
            :
            [
                .. schema.Targets.Select(
                    (_, at) => new StreamTarget(lags > 0 && traits.ChangeServes(at, hasOwnScales))
                ),
            ];

        // Sequences that take turns have only just begun after the usual number of rows.
        int known = table.Sequences is null ? WarmUpRows(table.Rows) : table.Rows / RowsPerWarmUpRow;
        IEnumerable<Feature> present = schema.Inputs.SelectMany(
            (field, column) => FeatureMaker.For(field, column, table.Inputs[column][..known], isStream: true)
        );
        Feature[] features = Affordable(
            [.. present, .. Lagged(schema, lags), .. Trends(schema, lags, followed)],
            table.Rows
        );
        CheckLimits(features.Length, schema.OutputCount, table.Rows);
        return new RowEncoder(
            schema,
            features,
            new Moments[features.Length],
            new Moments[table.Targets.Length],
            isStream: true,
            lags
        )
        {
            Floors = FloorsOf(schema, table),
            Followed = followed,
            UsualLevels = hasOwnScales ? traits.UsualLevels : null,
        };
    }

    public static double[] FloorsOf(Schema schema, RawTable table) => [.. schema.Targets.Zip(table.Targets, FloorOf)];

    private static Feature[] TableFeatures(Schema schema, RawTable table, int[] searchRows)
    {
        IEnumerable<Feature> present = schema.Inputs.SelectMany(
            (field, column) => FeatureMaker.For(field, column, table.Inputs[column], isStream: false)
        );
        Feature[] features = Affordable([.. present, .. Waves(schema, table, searchRows)], table.Rows);
        CheckLimits(features.Length, schema.OutputCount, table.Rows);
        return features;
    }

    private static double FloorOf(Field target, double[] values)
    {
        bool isNeverNegative = values.Length >= FewestRowsForAFloor && !values.Any(value => value < 0);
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
