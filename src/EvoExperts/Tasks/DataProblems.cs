using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>From a table to the problem of learning it.</summary>
internal static class DataProblems
{
    private const int RowsWorthCollecting = 50_000;
    private const int MostClassesListed = 6;
    private const int MostInputsListed = 24;

    /// <summary>Decides what the columns are and how to encode them. Its doubts go into the notices.</summary>
    public static (RowEncoder Encoder, RawTable Rows) Prepare(Table table, ColumnChoices choices, List<string> notices)
    {
        (Schema schema, RawTable rows) = TrainingRows.Settle(table, choices, notices);
        RowEncoder Fit()
        {
            if (choices.Horizon > 0)
                return ForecastProblem.EncoderFor(schema, rows, choices.Horizon, choices.Lags);
            if (choices.IsStream)
                return EncoderFitter.ForStream(schema, rows, choices.Lags);

            int[] searchRows = HoldoutSplit.SearchRowsOf(Enumerable.Range(0, rows.Rows), HoldoutSplit.Of(rows));
            return EncoderFitter.ForTable(schema, rows, searchRows);
        }

        return (InputException.At(table.Source, Fit), rows);
    }

    public static Problem Create(RowEncoder encoder, RawTable rows, ILoss? custom, TableRows? use = null)
    {
        var loss = new Loss(LossFor(encoder.Schema), custom);
        if (encoder.Forecaster is not null)
            return ForecastProblem.Of(encoder.Copy(), rows, loss);
        if (encoder.IsStream)
            return new StreamProblem(
                encoder.Copy(),
                rows,
                loss,
                use?.Holdout.Length ?? HoldoutSplit.CountFor(rows.Rows)
            );

        return new TableProblem(encoder.Copy(), rows, loss, use ?? TableRows.Of(rows));
    }

    /// <summary>A large table passes through three forms. Left alone, the collector would hold all at once.</summary>
    public static void FreeLeftovers(int rows)
    {
        if (rows > RowsWorthCollecting)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    public static LossKind LossFor(Schema schema)
    {
        if (!schema.Classifies)
            return LossKind.SquaredError;
        return schema.Targets is [{ Width: > 1 }] ? LossKind.SoftmaxCrossEntropy : LossKind.BinaryLogLikelihood;
    }

    /// <summary>How the columns were read, in sentences.</summary>
    public static IEnumerable<string> Describe(RowEncoder encoder, RawTable rows)
    {
        Schema schema = encoder.FileSchema;
        foreach (Field target in schema.Targets)
        {
            string what = schema.Classifies ? DescribeClasses(target) : $"a number{UnitOf(target)}";
            yield return $"Target {Words.Quote(target.Name)}: {what}.";
        }

        foreach (IGrouping<FieldKind, Field> kind in schema.Inputs.GroupBy(input => input.Kind))
        {
            string plural = kind.Key == FieldKind.Category ? "categories" : Words.Of(kind.Key) + "s";
            string names = Words.List(
                kind.Select(input => Words.QuoteWhole(input.Name) + UnitOf(input)),
                MostInputsListed
            );
            yield return $"Inputs read as {plural}: {names}.";
        }

        if (schema.Time is { } time)
            yield return $"The rows go by {Words.Quote(schema.Inputs[time.Input].Name)}, usually {time.InWords(time.Step)} apart.";
        else if (encoder.GoesInTime)
            yield return "It has no time column, so the rows are taken as the file has them, the oldest first.";

        if (rows.Sequences is not null)
        {
            string scales =
                encoder.UsualLevels is null && encoder.Forecaster is null ? "" : ", each with a scale of its own";
            yield return $"{Words.Count(schema.SequencesOf(rows).Length, "sequence")}{scales}.";
        }

        if (encoder.Forecaster?.Horizon is { } horizon)
            yield return $"Forecasts reach {Words.Count(horizon.Steps, "row")} ahead. {Describe(horizon.Seasons)}";

        long missing = rows.Inputs.Sum(column => (long)column.AsSpan().Count(double.NaN));
        if (missing > 0)
            yield return $"{Words.Count(missing, "missing input value")}; such rows are kept.";
        if (schema.GroupColumns.Length > 0)
            yield return $"{Words.Count(rows.Groups!.Distinct().Count(), "group")}, each held out as a whole.";
    }

    private static string Describe(Seasons seasons) =>
        seasons switch
        {
            { Short: 1 } => "No season was found.",
            { Long: 0 } => $"The season is {seasons.Short} rows long.",
            _ => $"The season is {seasons.Short} rows long, within a longer one of {seasons.Long}.",
        };

    private static string UnitOf(Field field) => field.Unit.Length > 0 ? $" ({Words.Printable(field.Unit)})" : "";

    private static string DescribeClasses(Field target)
    {
        string names = Words.List(target.Levels.Select(Words.QuoteWhole), MostClassesListed);
        return $"{target.Levels.Length} classes ({names})";
    }
}
