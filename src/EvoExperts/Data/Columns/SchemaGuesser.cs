namespace EvoExperts.Data;

/// <summary>Decides what each column is, and notes every guess.</summary>
internal sealed class SchemaGuesser(Table table, ColumnChoices choices, List<string> notices)
{
    private readonly NamedColumns named = new(table, choices);

    public Schema Guess()
    {
        RequireRowsAndColumns();

        Column[] targetColumns = TargetColumns();
        if (named.Group.Intersect(targetColumns).Any())
            throw table.Error("--group names the target. Name the column that tells whose row it is.");
        if (named.Sequence.Length > 1 || named.Sequence.Intersect(targetColumns).Any())
            throw table.Error("--sequence must name one column, and not the target.");

        Field[] targets = new TargetGuesser(table, named, notices).Guess(targetColumns, KindOf(targetColumns));
        if (choices.Horizon > 0 && targets is [{ Kind: FieldKind.Category } classes, ..])
        {
            throw table.Error(
                $"--horizon forecasts numbers, and {Words.Quote(classes.Name)} holds classes. Search with --lags instead; predict --horizon takes that model too."
            );
        }

        // A new group or sequence has a name that the model has never seen, so that name can teach it nothing.
        IEnumerable<Column> groups = named.Group.Concat(named.Sequence).Where(column => !named.IsAskedFor(column));
        Column[] offered = [.. table.Columns.Except(targetColumns).Except(named.Ignored).Except(groups)];
        Field[] inputs = new InputGuesser(table, named, notices) { ReadsPeriods = choices.IsStream }.Guess(offered);

        string[] fileColumns = [.. table.Columns.Select(column => column.Name)];
        return new Schema(inputs, targets, fileColumns, ByPosition: !table.HasHeader)
        {
            Rules = table.Columns[0].Rules,
            MissingMarks = table.Columns[0].MissingMarks,
            Decimal = table.Columns[0].FileMark,
            GroupColumns = [.. named.Group.Select(column => column.Name)],
            SequenceColumn = named.Sequence.FirstOrDefault()?.Name,
            KnownSequences = named.Sequence is [var sequence] ? NamesIn(sequence) : [],
        };
    }

    private string[] NamesIn(Column sequence)
    {
        Level[] names = SequenceNames.Of(table, sequence, mergesSpellings: !named.Used.Contains(sequence));
        if (LevelColumn.MergerNotice(sequence, names) is { } merger && !notices.Contains(merger))
            notices.Add(merger);
        return [.. names.Select(name => name.Name)];
    }

    private void RequireRowsAndColumns()
    {
        if (table.Rows == 0)
            throw table.Error("it has a header but no rows. If that line is a row, use --header false.");

        bool isOneSeries =
            choices.Lags + choices.Horizon > 0 && table.Columns is [var only] && ColumnContents.AreMostlyNumbers(only);
        if (table.Columns.Length < 2 && !isOneSeries)
        {
            const string Remedy = "If the columns ran together, name the separator with --separator.";
            throw table.Error($"it has only one column, and an input and a target are needed. {Remedy}");
        }
    }

    // Sales that are all 0 or 1 are numbers to a forecast.
    private TargetKind? KindOf(Column[] targets) =>
        choices.Horizon > 0 && targets.All(ColumnContents.AreMostlyNumbers) ? TargetKind.Regression : choices.Kind;

    private Column[] TargetColumns() =>
        choices.Target is null ? [table.Columns[^1]] : table.Resolve(choices.Target, "--target");
}
