namespace EvoExperts.Data;

/// <summary>Which columns a model reads and predicts.</summary>
/// <param name="Inputs">In the file's order.</param>
/// <param name="Targets">All numbers or all categories.</param>
/// <param name="FileColumns">
/// Every column of the training file, for matching a file without a header by position.
/// </param>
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

    public string[] OutputNames => [.. Targets.SelectMany(OutputNamesOf)];

    /// <summary>The options for reading a later file in the way of the training file.</summary>
    public ReadOptions Reading(ReadOptions given) =>
        given with
        {
            ExpectedNames = FileColumns,
            Missing = [.. given.Missing.Union(MissingMarks)],
            UsualDecimal = Decimal,
        };

    public double[][] ReadInputs(Table table) => Read(table, Inputs, "an input of the model");

    public double[][] ReadTargets(Table table) => Read(table, Targets, "the target");

    private static IEnumerable<string> OutputNamesOf(Field target)
    {
        if (target.Levels.Length == 0)
            return [target.Name];

        // Two classes share one output, which stands for the second.
        return target.Levels.TakeLast(target.Width).Select(level => $"{target.Name}={level}");
    }

    private double[][] Read(Table table, Field[] fields, string role)
    {
        double[][] values = new double[fields.Length][];
        foreach ((int at, Field field) in fields.Index())
        {
            Column column = Locate(table, field) ?? throw NotFound(table, field, role);
            values[at] = field.Read(table, column);
        }

        return values;
    }

    private Column? Locate(Table table, Field field)
    {
        if (MatchesByName(table))
            return table.Find(field.Name);

        int position = Array.IndexOf(NamesByPosition(table.Columns.Length), field.Name);
        return position >= 0 ? table.Columns[position] : null;
    }

    private bool MatchesByName(Table table)
    {
        if (!table.HasHeader)
            return false;

        return !ByPosition || Inputs.All(input => table.Find(input.Name) is not null);
    }

    /// <summary>What the columns of a file of this width must be; none if the width fits nothing.</summary>
    private string[] NamesByPosition(int width)
    {
        IEnumerable<string> targetNames = Targets.Select(target => target.Name);
        string[] withoutTargets = [.. FileColumns.Except(targetNames)];
        string[] inputsOnly = [.. Inputs.Select(input => input.Name)];

        string[][] layouts = [FileColumns, withoutTargets, inputsOnly];
        return layouts.FirstOrDefault(layout => layout.Length == width) ?? [];
    }

    private InputException NotFound(Table table, Field field, string role)
    {
        if (table.HasHeader && !ByPosition)
        {
            string present = Words.List(table.Columns.Select(column => Words.Quote(column.Name)));
            return table.Error($"the column {Words.Quote(field.Name)}, {role}, is missing. The file has {present}.");
        }

        string found = Words.Count(table.Columns.Length, "column");
        string trained = $"{FileColumns.Length}: {Words.List(FileColumns.Select(Words.Quote))}";
        return table.Error($"it has {found} and no names to match, but the model was trained on {trained}.");
    }
}
