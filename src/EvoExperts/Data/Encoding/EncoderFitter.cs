namespace EvoExperts.Data;

/// <summary>Makes the encoder for a training table.</summary>
internal static class EncoderFitter
{
    // Richer families are offered only while the encoded table stays within about 100 MB.
    private const long MostEncodedCells = 24_000_000;

    /// <summary>A stream's first rows set its knots, and are not scored.</summary>
    public static int WarmUpRows(int rows) => Math.Min(2000, rows / 8);

    public static RowEncoder Fit(Schema schema, RawTable table, bool isStream, int lags)
    {
        double[] Known(double[] values) => isStream ? values[..WarmUpRows(values.Length)] : values;
        Feature[] features = [.. schema.Inputs.SelectMany((field, column) => FeatureMaker.For(field, column, Known(table.Inputs[column]), isStream)), .. Lagged(schema, lags)];
        foreach (Family family in new[] { Family.Fine, Family.Coarse, Family.Rank })
        {
            if ((long)features.Length * table.Rows > MostEncodedCells || features.Length > 2500)
                features = [.. features.Where(feature => feature.Family != family)];
        }

        if (features.Length == 0)
            throw new InputException("no column is left as an input. --use keeps one that was left out.");
        if (features.Length > Limits.NetworkInputs || (long)(features.Length + schema.OutputCount) * table.Rows > 2 * Limits.Cells)
            throw new InputException($"its columns make {Words.Count(features.Length, "network input")} for {Words.Count(table.Rows, "row")}, which is beyond the limits. Leave some out with --ignore, or use fewer rows or lags.");
        return new RowEncoder(
            schema,
            features,
            [.. features.Select(feature => isStream || feature.Kind != FeatureKind.Scaled ? default : FeatureMaker.RobustMoments(table.Inputs[feature.Column]))],
            [.. table.Targets.Select(values => isStream ? default : Moments.Of(values))],
            isStream,
            lags);
    }

    // Earlier inputs enter as the change since then, which carries the news; earlier targets also as they were.
    private static IEnumerable<Feature> Lagged(Schema schema, int lags)
    {
        Field[] fields = RowEncoder.RawFields(schema, lags);
        int inputs = schema.Inputs.Length, row = inputs + schema.Targets.Length;
        for (int column = inputs; column < inputs + (lags * row); column++)
        {
            (Field field, int position) = (fields[column], (column - inputs) % row);
            int later = column - row >= inputs ? column - row : position < inputs ? position : -1;
            if (field.Kind == FieldKind.Category)
            {
                foreach (Feature level in FeatureMaker.Levels(field, column))
                    yield return level;
                continue;
            }

            if (later < 0)
                yield return new Feature(field.Name, FeatureKind.Scaled, column);
            else
                yield return new Feature($"{fields[later].Name} - {field.Name}", FeatureKind.Scaled, later) { Minus = column };
        }

        // Whether a value is high or low for its time is what a few lags cannot tell.
        foreach ((int at, (int position, _)) in RowEncoder.Averages(schema, lags).Index())
        {
            (int latest, int mean) = (position < inputs ? position : inputs + position, inputs + (lags * row) + at);
            yield return new Feature($"{fields[latest].Name} - {fields[mean].Name}", FeatureKind.Scaled, latest, Family.Trend) { Minus = mean };
        }
    }
}
