namespace EvoExperts.Data;

/// <summary>Which columns a model reads and predicts.</summary>
/// <param name="Inputs">In the file's order.</param>
/// <param name="Targets">All numbers or all categories.</param>
/// <param name="FileColumns">Every column of the training file, for matching a file without a header by position.</param>
/// <param name="ByPosition">The names are made up, so a file with other names is matched by position too.</param>
internal sealed record Schema(Field[] Inputs, Field[] Targets, string[] FileColumns, bool ByPosition)
{
    /// <summary>The user's own marks for missing values, which later files will use too.</summary>
    public string[] MissingMarks { get; init; } = [];

    /// <summary>The training file's, for later files that show none.</summary>
    public DecimalMark Decimal { get; init; }

    public bool Classifies => Targets is [{ Kind: FieldKind.Category }, ..];

    public int OutputCount => Targets.Sum(target => target.Width);

    /// <summary>One for each number, or one for each class.</summary>
    public int AnswerCount => Targets.Sum(target => Math.Max(1, target.Levels.Length));

    public string[] OutputNames =>
        [.. Targets.SelectMany(target => target.Levels.TakeLast(target.Width).Select(level => $"{target.Name}={level}").DefaultIfEmpty(target.Name))];

    /// <summary>The options for reading a later file in the way of the training file.</summary>
    public ReadOptions Reading(ReadOptions given) => given with { ExpectedNames = FileColumns, Missing = [.. given.Missing.Union(MissingMarks)], UsualDecimal = Decimal };

    public double[][] ReadInputs(Table table) => Read(table, Inputs, "an input of the model");

    public double[][] ReadTargets(Table table) => Read(table, Targets, "the target");

    private double[][] Read(Table table, Field[] fields, string role) => [.. fields.Select(field => field.Read(table, Locate(table, field) ?? throw table.Error(
        table.HasHeader && !ByPosition
            ? $"the column {Words.Quote(field.Name)}, {role}, is missing. The file has {Words.List(table.Columns.Select(column => Words.Quote(column.Name)))}."
            : $"it has {Words.Count(table.Columns.Length, "column")} and no names to match, but the model was trained on {FileColumns.Length}: {Words.List(FileColumns.Select(Words.Quote))}.")))];

    private Column? Locate(Table table, Field field)
    {
        if (table.HasHeader && (!ByPosition || Inputs.All(input => table.Find(input.Name) is not null)))
            return table.Find(field.Name);
        string[][] layouts = [FileColumns, [.. FileColumns.Except(Targets.Select(target => target.Name))], [.. Inputs.Select(input => input.Name)]];
        int position = Array.IndexOf(layouts.FirstOrDefault(layout => layout.Length == table.Columns.Length) ?? [], field.Name);
        return position >= 0 ? table.Columns[position] : null;
    }
}
