using EvoExperts.Data;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>The inputs of readable models: each number as it is, each level, and whether a value is missing.</summary>
internal static class ReadableEncoding
{
    // Wild values are not clipped, since a formula cannot say so. A wider scale keeps them learnable.
    private const double WidestDeviation = 8;

    // Keeps a scale's square finite.
    private const double LargestDeviation = 1e100;

    // Its fits hold a matrix of every input against every other, and nobody reads more than a few anyway.
    private const int MostNumbers = 300;
    private const int MostLevels = 64;

    public static RowEncoder For(Problem source)
    {
        RowEncoder encoder = source.Encoder;
        RawTable rows = RowsOf(source);
        Field[] fields = RowEncoder.RawFields(encoder.Schema, encoder.Lags);
        IEnumerable<int> columns = Enumerable.Range(0, rows.Inputs.Length).Except(WeakestColumns(source));
        Feature[] features = [.. columns.SelectMany(column => FeaturesOf(fields[column], column, rows.Inputs[column]))];
        Moments[] scales = [.. features.Select(feature => ScaleOf(feature, rows.Inputs[feature.Column]))];
        Moments[] targetScales = [.. rows.Targets.Select(Moments.Of)];
        return encoder.ForRules(features, scales, targetScales, [.. targetScales.Select(_ => double.NegativeInfinity)]);
    }

    /// <summary>With a table's own units and floors for its targets, so that rules and networks can be averaged.</summary>
    public static RowEncoder InUnitsOf(Problem source)
    {
        RowEncoder own = For(source);
        RowEncoder table = source.Encoder;
        return source.Strategy.ReadableShare > 0
            ? own.ForRules(own.Features, own.Scales, table.TargetScales, table.Floors)
            : own;
    }

    /// <summary>The problem's scored rows as a plain table, in which a stream's lags are further columns.</summary>
    /// <param name="source">Has the rows.</param>
    /// <param name="keepsNeighbours">Whether a long stream gives its latest rows, and not an even spread.</param>
    public static RawTable RowsOf(Problem source, bool keepsNeighbours = false)
    {
        RawTable rows = source.Scored.Raw;
        int lags = source.Encoder.Lags;
        int latest = keepsNeighbours && source.Encoder.IsStream ? Math.Max(0, rows.Rows - ScoredRows.Most) : 0;
        if (lags == 0)
            return latest == 0 ? rows : rows.Keeping(ScoredRows.Spread(latest, rows.Rows));

        EncodedStream stream = source.Scored.Stream!;
        double[][] columns = [.. stream.Rows.Inputs, .. stream.Rows.Targets];
        int[] scored = source.Scored.Rows;
        int[] earlier = scored;
        List<double[]> lagged = [];
        for (int lag = 1; lag <= lags; lag++)
        {
            earlier = Array.ConvertAll(earlier, row => row < 0 ? row : stream.Before[row]);
            double ValueFor(double[] values, int row, int place) =>
                row < scored[0] || !stream.Rows.AreOfOneSequence(row, scored[place]) ? double.NaN : values[row];
            lagged.AddRange(
                columns.Select(values => earlier.Select((row, place) => ValueFor(values, row, place)).ToArray())
            );
        }

        var wide = new RawTable([.. rows.Inputs, .. lagged], rows.Targets, rows.Rows);

        int first = Math.Max(latest, Math.Min(lags, rows.Rows / 2));
        return wide.Keeping(ScoredRows.Spread(first, rows.Rows));
    }

    public static Feature Missing(string name, int column) => new($"{name} missing", FeatureKind.Missing, column);

    // Among very many columns, rules would find experts in the noise.
    private static IEnumerable<int> WeakestColumns(Problem source)
    {
        Schema schema = source.Encoder.Schema;
        return source.ScreenedColumns.Length > 0
            ? Enumerable.Range(0, schema.Inputs.Length).Except(source.ScreenedColumns)
            : Screening.Weakest(schema, source.Scored.Raw, source.Scored.SearchPlaces, MostNumbers);
    }

    private static IEnumerable<Feature> CommonestLevels(Field field, int column, double[] values)
    {
        Dictionary<double, int> counts = values.CountBy(level => level).ToDictionary();
        var commonestFirst = FeatureMaker
            .Levels(field, column)
            .OrderByDescending(level => counts.GetValueOrDefault(level.Level));
        return commonestFirst.Take(MostLevels).OrderBy(level => level.Level);
    }

    private static IEnumerable<Feature> FeaturesOf(Field field, int column, double[] values)
    {
        IEnumerable<Feature> features =
            field.Kind == FieldKind.Category
                ? CommonestLevels(field, column, values)
                : [new Feature(field.Name, FeatureKind.Linear, column)];
        return values.Contains(double.NaN) ? features.Append(Missing(field.Name, column)) : features;
    }

    /// <summary>
    /// The centre is the median: most rows keep their digits in single precision, and a missing value counts as it.
    /// </summary>
    private static Moments ScaleOf(Feature feature, double[] values)
    {
        if (feature.Kind != FeatureKind.Linear)
            return default;

        double[] sorted = [.. values.Where(double.IsFinite).DefaultIfEmpty().Order()];
        double median = sorted[sorted.Length / 2];
        double farthest = Math.Min(Math.Max(sorted[^1] - median, median - sorted[0]), LargestDeviation);
        double spread = Math.Max(Moments.Of(sorted).Spread, farthest / WidestDeviation);
        return new Moments(1, median, spread * spread);
    }
}
