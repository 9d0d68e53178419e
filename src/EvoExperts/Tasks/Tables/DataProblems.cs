using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>From a table to the problem of learning it.</summary>
internal static class DataProblems
{
    private const int LeastRows = 4;

    /// <summary>Decides what the columns are and how to encode them, and says so in <paramref name="notices"/>.</summary>
    public static (RowEncoder Encoder, RawTable Rows) Prepare(Table table, ColumnChoices choices, bool isStream, int lags, List<string> notices)
    {
        int start = notices.Count;
        Schema schema = new SchemaGuesser(table, choices, notices).Guess();
        RawTable rows = UsableRows(schema, table);
        if (rows.Rows < table.Rows)
            notices.Add($"Left out {Words.Count(table.Rows - rows.Rows, "row")} without a target.");
        notices.InsertRange(start, Describe(table, schema, rows));
        return (InputException.At(table.Source, () => EncoderFitter.Fit(schema, rows, isStream, lags)), rows);
    }

    public static RawTable UsableRows(Schema schema, Table table)
    {
        RawTable all = RawTable.Read(schema, table, withTargets: true), usable = all.Keeping([.. Enumerable.Range(0, all.Rows).Where(all.HasTargets)]);
        return usable.Rows >= LeastRows ? usable : throw table.Error($"it has {Words.Count(usable.Rows, "row")} with a target, and at least {LeastRows} are needed.");
    }

    public static Problem Create(RowEncoder encoder, RawTable rows, ILoss? custom)
    {
        Schema schema = encoder.Schema;
        var loss = new Loss(!schema.Classifies ? LossKind.SquaredError : schema.Targets is [{ Width: > 1 }] ? LossKind.SoftmaxCrossEntropy : LossKind.BinaryLogLikelihood, custom);
        return encoder.IsStream ? new StreamProblem(encoder.Copy(), rows, loss) : new TableProblem(encoder.Copy(), rows, loss);
    }

    /// <summary>A large table passes through three forms. Left alone, the collector would hold all three at once.</summary>
    public static void FreeLeftovers(int rows)
    {
        if (rows > 50_000)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    private static IEnumerable<string> Describe(Table table, Schema schema, RawTable rows)
    {
        yield return table.Describe();
        foreach (Field target in schema.Targets)
            yield return $"Target {Words.Quote(target.Name)}: {(schema.Classifies ? $"{target.Levels.Length} classes ({Words.List(target.Levels.Select(Words.Quote), 6)})" : "a number")}.";
        foreach (IGrouping<FieldKind, Field> kind in schema.Inputs.GroupBy(input => input.Kind))
            yield return $"Inputs read as {(kind.Key == FieldKind.Category ? "categories" : Words.Of(kind.Key) + "s")}: {Words.List(kind.Select(input => Words.Quote(input.Name)), 24)}.";
        if (rows.Inputs.Sum(column => (long)column.AsSpan().Count(double.NaN)) is > 0 and long missing)
            yield return $"{Words.Count(missing, "missing input value")}; such rows are kept.";
    }
}
