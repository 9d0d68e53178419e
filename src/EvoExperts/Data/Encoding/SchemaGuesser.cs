using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>What a table's target is.</summary>
public enum TargetKind
{
    /// <summary>A number.</summary>
    Regression,

    /// <summary>One of several classes.</summary>
    Classification,
}

/// <summary>The user's word on the columns. Each is a comma-separated list of names or numbers.</summary>
internal sealed record ColumnChoices(
    string? Target = null,
    TargetKind? Kind = null,
    string? Ignore = null,
    string? Use = null,
    string? Categorical = null,
    string? Numeric = null
);

/// <summary>Decides what each column is, and notes every guess.</summary>
internal sealed partial class SchemaGuesser(Table table, ColumnChoices choices, List<string> notices)
{
    private const int MostLevels = 64;
    private const string ClassNamePattern = "class|label|category|species|digit|type$";

    // Whole numbers under a name such as "label" are classes if there are no more of them than this.
    private const int MostNumberedClasses = 30;

    // Leaves room for marks of missing values, and for classes spelled in several ways.
    private const int MostTextsOfClasses = 2 * Limits.Classes;

    private readonly Column[] ignored = table.Resolve(choices.Ignore, "--ignore");
    private readonly Column[] used = table.Resolve(choices.Use, "--use");
    private readonly Column[] categorical = table.Resolve(choices.Categorical, "--categorical");
    private readonly Column[] numeric = table.Resolve(choices.Numeric, "--numeric");

    public Schema Guess()
    {
        RequireRowsAndColumns();

        Column[] targetColumns = TargetColumns();
        Field[] targets = Targets(targetColumns);

        Column[] offered = [.. table.Columns.Except(targetColumns).Except(ignored)];
        Field[] inputs = Inputs(offered);

        string[] fileColumns = [.. table.Columns.Select(column => column.Name)];
        return new Schema(inputs, targets, fileColumns, ByPosition: !table.HasHeader)
        {
            MissingMarks = table.Columns[0].MissingMarks,
            Decimal = table.Columns[0].FileMark,
        };
    }

    private void RequireRowsAndColumns()
    {
        if (table.Rows == 0)
            throw table.Error("it has a header but no rows.");

        if (table.Columns.Length < 2)
        {
            const string Remedy = "If the columns ran together, name the separator with --separator.";
            throw table.Error($"it has only one column, and an input and a target are needed. {Remedy}");
        }
    }

    private Column[] TargetColumns() =>
        choices.Target is null ? [table.Columns[^1]] : table.Resolve(choices.Target, "--target");

    private Field[] Targets(Column[] columns)
    {
        TargetKind kind = choices.Kind ?? GuessKind(columns);
        if (kind == TargetKind.Classification)
            return [.. columns.Select(Classes)];

        return [.. columns.Select(NumericTarget)];
    }

    private TargetKind GuessKind(Column[] targets)
    {
        if (targets.All(HoldsClasses))
            return TargetKind.Classification;

        if (targets is [Column only])
            NoteIfFewWholeValues(only);

        return TargetKind.Regression;
    }

    private bool HoldsClasses(Column column)
    {
        if (numeric.Contains(column))
            return false;

        if (categorical.Contains(column) || table.Nominal.Contains(column))
            return true;

        if (!ColumnContents.AreMostlyNumbers(column))
            return true;

        int values = ColumnContents.Values(column).Length;
        if (values == 2)
            return true;

        return values <= MostNumberedClasses && ClassName().IsMatch(column.Name) && ColumnContents.AreWhole(column);
    }

    private void NoteIfFewWholeValues(Column target)
    {
        if (!ColumnContents.AreFew(target))
            return;

        int values = ColumnContents.Values(target).Length;
        if (values > 2 && ColumnContents.AreWhole(target))
        {
            const string Remedy = "--kind classification reads them as classes.";
            notices.Add($"The target has only {values} whole values and is read as a number; {Remedy}");
        }
    }

    private Field NumericTarget(Column column)
    {
        string? word = column.Texts.Find(text => column.NumberOf(text) is null);
        if (word is null)
            return Field.Numeric(column.Name);

        const string Remedy =
            "Mend it, name it with --missing, or use --kind classification. "
            + "Several targets must be all numbers or all classes.";
        throw table.Error(column, word, $"is not a number. {Remedy}");
    }

    private Field Classes(Column column)
    {
        if (column.Texts.Count > MostTextsOfClasses)
            throw TooManyClasses(column);

        string[] classes = ColumnContents.Values(column);
        if (classes.Length > Limits.Classes)
            throw TooManyClasses(column);

        if (classes.Length < 2)
            throw TooFewClasses(column, classes.Length);

        var byNumber = classes.OrderBy(text => Cells.Number(text, DecimalMark.Point));
        string[] levels = [.. byNumber.ThenBy(text => text, StringComparer.Ordinal)];
        return new Field(column.Name, FieldKind.Category, levels);
    }

    private InputException TooManyClasses(Column target)
    {
        const string Remedy = "Name another with --target, or use --kind regression for numbers.";
        string name = Words.Quote(target.Name);
        return table.Error($"the target {name} has more than the limit of {Limits.Classes} classes. {Remedy}");
    }

    private InputException TooFewClasses(Column target, int count)
    {
        const string Remedy = "Name another with --target.";
        string name = Words.Quote(target.Name);
        string classes = Words.Count(count, "class");
        return table.Error($"the target {name} has {classes}, so there is nothing to learn. {Remedy}");
    }

    private Field[] Inputs(Column[] offered)
    {
        int named = offered.Count(column => column.IsNamed);

        List<Field> inputs = [];
        foreach (Column column in offered)
        {
            Field field = Input(column);
            bool isAlone = column.IsNamed && named == 1;
            string? reason = IsAskedFor(column) ? null : UselessInputs.ReasonToLeaveOut(table, column, field, isAlone);

            if (reason is null)
                inputs.Add(field);
            else
                notices.Add($"Left out {Words.Quote(column.Name)}: {reason}. --use keeps it.");
        }

        return [.. inputs];
    }

    private bool IsAskedFor(Column column) =>
        used.Contains(column) || categorical.Contains(column) || numeric.Contains(column);

    private Field Input(Column column)
    {
        if (categorical.Contains(column))
            return Category(column);

        if (numeric.Contains(column))
            return Field.Numeric(column.Name);

        if (table.Nominal.Contains(column))
            return Category(column);

        if (ColumnContents.HoldsNumbers(column))
            return Field.Numeric(column.Name);

        if (ColumnContents.AreMostlyDates(column))
            return new Field(column.Name, FieldKind.Date, [], table.DateOrderOf(column, known: null));

        return Category(column);
    }

    private static Field Category(Column column)
    {
        Dictionary<string, int> counts = ColumnContents.CountedTexts(column).ToDictionary();
        string[] values = ColumnContents.Values(column);

        IEnumerable<string> commonest = values.OrderByDescending(counts.GetValueOrDefault).Take(MostLevels);
        return new Field(column.Name, FieldKind.Category, [.. commonest.Order(StringComparer.Ordinal)]);
    }

    [GeneratedRegex(ClassNamePattern, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ClassName();
}
