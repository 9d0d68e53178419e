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
    public ReadingRules Rules { get; init; } = ReadingRules.Plain;

    /// <summary>Rows that agree in these columns of the training file are held out together.</summary>
    public string[] GroupColumns { get; init; } = [];

    /// <summary>Whether its inputs are observations and its target an action. One that is a number has its bounds as Seen.</summary>
    public bool IsPolicy { get; init; }

    public bool ChoosesActions => IsPolicy && Classifies;

    /// <summary>Whether it is a policy whose numbers are rounded to whole ones.</summary>
    public bool RoundsAnswers => Targets is [{ Form: not NumberForm.Real }, ..];

    /// <summary>In a stream, it names each row's sequence.</summary>
    public string? SequenceColumn { get; init; }

    /// <summary>The names in the training file, to which other spellings are matched.</summary>
    public string[] KnownSequences { get; init; } = [];

    /// <summary>By which a stream's rows are put in order; null if they keep the file's.</summary>
    public TimeColumn? Time { get; init; }

    /// <summary>Whether rows that agree in all inputs and targets are held out together.</summary>
    public bool GroupsCopies { get; init; }

    /// <summary>The user's own marks for missing values, which later files will use too.</summary>
    public string[] MissingMarks { get; init; } = [];

    /// <summary>The training file's, for later files that show none.</summary>
    public DecimalMark Decimal { get; init; }

    public bool Classifies => Targets is [{ Kind: FieldKind.Category }, ..];

    public bool HasPeaks => Targets.Any(target => target.HasPeaks);

    /// <summary>The raw values of one row: its inputs, then its targets.</summary>
    public int RowWidth => Inputs.Length + Targets.Length;

    public int OutputCount => Targets.Sum(target => target.Width);

    /// <summary>One for each number, or one for each class.</summary>
    public int AnswerCount => Targets.Sum(target => target.AnswerCount);

    public string[] OutputNames => [.. Targets.SelectMany(OutputNamesOf)];

    /// <summary>The most that is predicted for a target.</summary>
    public double CeilingOf(int target) =>
        IsPolicy && Targets[target].Seen is { } bounds ? bounds.High : double.PositiveInfinity;

    /// <summary>The options for reading a later file in the way of the training file.</summary>
    public ReadOptions Reading(ReadOptions given) =>
        given with
        {
            Rules = Rules,
            ExpectedNames = FileColumns,
            Missing = [.. given.Missing.Union(MissingMarks)],
            UsualDecimal = Decimal,
            Sequence = SequenceColumn,
        };

    /// <summary>The new class comes last, so that the others keep their numbers.</summary>
    public Schema WithClass(int target, string name)
    {
        Field[] targets = [.. Targets];
        targets[target] = targets[target] with { Levels = [.. targets[target].Levels, name] };
        return this with { Targets = targets };
    }

    public double[][] ReadInputs(Table table) => Read(table, Inputs, "an input of the model");

    public double[][] ReadTargets(Table table) => Read(table, Targets, "the target");

    /// <summary>For each row, the sequence that it belongs to; null if there is no such column.</summary>
    public string[]? ReadSequences(Table table)
    {
        if (SequenceColumn is null)
            return null;

        Field field = Field.Numeric(SequenceColumn);
        Column column = Locator(table)(field) ?? throw NotFound(table, field, "which tells the sequences apart");
        return SequenceNames.Read(table, column, KnownSequences);
    }

    /// <summary>The rows of each sequence of a training file. Only times can show that a name which comes back goes on.</summary>
    public int[][] SequencesOf(RawTable training) => [.. Time is null ? training.EachBlock() : training.EachSequence()];

    /// <summary>Finds the column of this table that holds a field, if there is one.</summary>
    public Func<Field, Column?> Locator(Table table)
    {
        if (MatchesByName(table))
            return field => table.Find(field.Name);

        Dictionary<string, Column> byPosition = [];
        foreach ((string name, Column column) in NamesByPosition(table.Columns.Length).Zip(table.Columns))
            byPosition.TryAdd(name, column);
        return field => byPosition.GetValueOrDefault(field.Name);
    }

    private static IEnumerable<string> OutputNamesOf(Field target)
    {
        if (target.Levels.Length == 0)
            return [target.Name];

        // Two classes share one output, which stands for the second.
        return target.Levels.TakeLast(target.Width).Select(level => $"{target.Name}={level}");
    }

    private double[][] Read(Table table, Field[] fields, string role)
    {
        Func<Field, Column?> locate = Locator(table);
        return [.. fields.Select(field => field.Read(table, locate(field) ?? throw NotFound(table, field, role)))];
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
        const string Remedy = "If it was misread, see --separator and --header.";
        if (table.HasHeader && !ByPosition)
        {
            string present = Words.List(table.Columns.Select(column => Words.Quote(column.Name)));
            return table.Error(
                $"the column {Words.Quote(field.Name)}, {role}, is missing. The file has {present}. {Remedy}"
            );
        }

        string found = Words.Count(table.Columns.Length, "column");
        string trained = $"{FileColumns.Length}: {Words.List(FileColumns.Select(Words.Quote))}";
        return table.Error($"it has {found} and no names to match, but the model was trained on {trained}. {Remedy}");
    }
}
