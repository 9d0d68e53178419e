namespace EvoExperts.Data;

/// <summary>How the rows of a later file differ from all that a model has learned.</summary>
internal sealed class Surprises(RowEncoder encoder, Table table, RawTable rows)
{
    // New rows often lie a little outside the old ones. Far is this many widths of those.
    public const double Far = 0.5;

    // A trend shows long before that.
    private const double FarInTime = 0.02;

    // Percentages that have turned into shares show in this many rows, if they used to be this large.
    private const int FewestShares = 8;
    private const double LeastTypicalPercentage = 5;
    private const double Whole = 100;

    private Schema Schema => encoder.FileSchema;

    public IEnumerable<string> Notices(bool withTargets)
    {
        // With lags, a column can be read through its earlier rows alone.
        HashSet<int> read = [.. encoder.Features.Select(feature => feature.Column)];
        int[] columns =
        [
            .. Enumerable
                .Range(0, Schema.Inputs.Length)
                .Where(at => encoder.Lags > 0 || encoder.Forecaster is not null || read.Contains(at)),
        ];
        Func<int, string?>[] checks = [Gaps, FarValues, DatesBeyond, Shares, UnknownLevels];
        return
        [
            .. CellNotices.Of(Schema, table, rows, withTargets),
            .. checks.SelectMany(check => CellNotices.Few(columns.Select(check).OfType<string>())),
        ];
    }

    /// <summary>Of rows on which a model is only scored.</summary>
    public string[] OfRowsToScore() =>
        [.. Notices(withTargets: true), .. UnknownClasses("They count as wrong."), .. WildTargets()];

    /// <summary>Each notice ends with what follows from that.</summary>
    public IEnumerable<string> UnknownClasses(string result)
    {
        foreach ((Field target, double[] values) in Schema.Targets.Zip(rows.Targets))
        {
            if (
                !Schema.Classifies
                || RowsWhere(values, value => value == Field.UnknownLevel) is not [int first, ..] unknown
            )
                continue;

            string example = Words.Quote(Schema.Locator(table)(target)!.TextAt(first));
            yield return $"{Words.Quote(target.Name)} has a class that the model does not know, such as {example}, "
                + $"in {table.Name(unknown)}. {result}";
        }
    }

    /// <summary>For rows that directly follow the training file's.</summary>
    public IEnumerable<string> NewSequences()
    {
        if (
            encoder.Lags + (encoder.Forecaster?.Horizon.Steps ?? 0) > 0
            && rows.SequenceNames().Except(Schema.KnownSequences).ToArray() is [var first, ..] names
        )
            yield return $"{Words.Count(names.Length, "sequence")}, such as {Words.Quote(first)}, had no training rows, which may dominate the score.";
    }

    /// <summary>For rows that are scored.</summary>
    public IEnumerable<string> WildTargets()
    {
        foreach ((Field target, double[] values) in Schema.Targets.Zip(rows.Targets))
        {
            if (
                target.Seen is { Reach: { } reach } seen
                && RowsWhere(values, value => seen.IsBeyond(value, reach)) is [_, ..] wild
            )
                yield return $"{Words.Quote(target.Name)} is far outside its training values in {table.Name(wild)}, which may dominate the score.";
        }
    }

    private int[] RowsWhere(double[] values, Func<double, bool> test) => rows.OriginsWhere(row => test(values[row]));

    private string NameOf(int column) => Words.Quote(Schema.Inputs[column].Name);

    private string? Gaps(int column)
    {
        Extent? seen = Schema.Inputs[column].Seen;
        int[] gaps = RowsWhere(rows.Inputs[column], double.IsNaN);
        if (gaps.Length > 1 && gaps.Length == rows.Rows)
            return $"{NameOf(column)} is empty in all {table.Name(gaps)}, so they are predicted without it.";
        if (gaps.Length == 0 || seen is not { HasGaps: false })
            return null;

        return $"{NameOf(column)} is missing in {table.Name(gaps)}. It never was in training, so the model can only guess.";
    }

    private string? FarValues(int column)
    {
        Field field = Schema.Inputs[column];
        if (field.Kind != FieldKind.Number || column == Schema.Time?.Input || field.Seen is not { } seen)
            return null;

        int[] far = RowsWhere(rows.Inputs[column], value => seen.IsBeyond(value, Far));
        if (far.Length == 0)
            return null;

        string range = $"values ({Words.Number(seen.Low)} to {Words.Number(seen.High)})";
        string cause = 2 * far.Length > rows.Rows ? " Is it in another unit, or a percentage without its sign?" : "";
        return $"{NameOf(column)} is far outside its training {range} in {table.Name(far)}, so their predictions are not to be trusted.{cause}";
    }

    // A stream's dates move on by their nature.
    private string? DatesBeyond(int column)
    {
        if (encoder.GoesInTime || Schema.Inputs[column] is not { Kind: FieldKind.Date, Seen: { } seen })
            return null;

        int[] beyond = RowsWhere(rows.Inputs[column], value => seen.IsBeyond(value, FarInTime));
        return beyond is []
            ? null
            : $"{NameOf(column)} is outside its training dates in {table.Name(beyond)}. A table's model does not carry a trend on; one made with --stream and --lags or --horizon does.";
    }

    private string? Shares(int column)
    {
        double[] values = [.. rows.Inputs[column].Where(double.IsFinite)];
        bool wasPercentage = Schema.Inputs[column].Seen is { Low: >= 0, High: > 1 and <= Whole };
        bool areShares =
            values.Length >= FewestShares
            && values.All(value => value is >= 0 and <= 1)
            && !values.All(double.IsInteger);
        if (!wasPercentage || !areShares)
            return null;

        int plain = Array.FindIndex(encoder.Features, feature =>
            feature.Name == Schema.Inputs[column].Name && feature.Kind is FeatureKind.Scaled or FeatureKind.Linear
        );
        if (plain < 0 || encoder.Scales[plain].Mean < LeastTypicalPercentage)
            return null;

        return $"{NameOf(column)} lies between 0 and 1 here, but was typically {Words.Number(encoder.Scales[plain].Mean, 2)} in training. Has a percentage become a share?";
    }

    private string? UnknownLevels(int column)
    {
        Field field = Schema.Inputs[column];
        if (field.Kind != FieldKind.Category)
            return null;

        int[] unknown = RowsWhere(rows.Inputs[column], value => value == Field.UnknownLevel);
        if (unknown.Length == 0)
            return null;

        string example = Words.Quote(Schema.Locator(table)(field)!.TextAt(unknown[0]));
        return $"{NameOf(column)} has a category that the model does not know in {table.Name(unknown)}, such as {example}; it counts as none of the known ones.";
    }
}
