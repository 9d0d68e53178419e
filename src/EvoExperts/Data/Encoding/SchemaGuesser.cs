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
internal sealed record ColumnChoices(string? Target = null, TargetKind? Kind = null, string? Ignore = null, string? Use = null, string? Categorical = null, string? Numeric = null);

/// <summary>Decides what each column is, and notes every guess.</summary>
internal sealed partial class SchemaGuesser(Table table, ColumnChoices choices, List<string> notices)
{
    private const int MostLevels = 64;
    private readonly Column[] ignored = table.Resolve(choices.Ignore, "--ignore");
    private readonly Column[] used = table.Resolve(choices.Use, "--use");
    private readonly Column[] categorical = table.Resolve(choices.Categorical, "--categorical");
    private readonly Column[] numeric = table.Resolve(choices.Numeric, "--numeric");

    public Schema Guess()
    {
        if (table.Rows == 0)
            throw table.Error("it has a header but no rows.");
        if (table.Columns.Length < 2)
            throw table.Error("it has only one column, and an input and a target are needed. If the columns ran together, name the separator with --separator.");
        Column[] targetColumns = choices.Target is null ? [table.Columns[^1]] : table.Resolve(choices.Target, "--target");
        bool classifies = (choices.Kind ?? GuessKind(targetColumns)) == TargetKind.Classification;
        Field[] targets = [.. targetColumns.Select(column => classifies ? Classes(column) : NumericTarget(column))];
        Column[] offered = [.. table.Columns.Except(targetColumns).Except(ignored)];
        Field[] inputs = [.. offered.Select(column => Input(column, isAlone: offered.All(other => other == column || !other.IsNamed) && column.IsNamed)).OfType<Field>()];
        return new Schema(inputs, targets, [.. table.Columns.Select(column => column.Name)], !table.HasHeader) { MissingMarks = table.Columns[0].MissingMarks, Decimal = table.Columns[0].FileMark };
    }

    /// <summary>The share of the cells with a value that pass the test, judged from the first distinct texts.</summary>
    private static double Share(Column column, Func<string, bool> test, int alsoPassing)
    {
        (int Count, bool Passes)[] texts = [.. column.Texts.Zip(column.Counts).Take(2000)
            .Where(text => !column.IsMissing(text.First, amongNumbers: true)).Select(text => (text.Second, test(text.First)))];
        return (texts.Where(text => text.Passes).Sum(text => text.Count) + alsoPassing) / Math.Max(1.0, texts.Sum(text => text.Count) + column.BareNumbers);
    }

    private static double NumberShare(Column column) => Share(column, Cells.IsNumber, column.BareNumbers);

    private static string[] Values(Column column)
    {
        bool numbers = NumberShare(column) == 1;
        string[] texts = [.. column.Texts.Where(text => !column.IsMissing(text, numbers))];
        return numbers ? [.. texts.DistinctBy(column.NumberOf).Select(text => Cells.Number(text, DecimalMark.Point) == column.NumberOf(text) ? text : Words.Exact(column.NumberOf(text) ?? 0))] : texts;
    }

    private static bool AreWhole(Column column) => column.Texts.Take(600).All(text => column.NumberOf(text) is { } number && (double.IsNaN(number) || double.IsInteger(number)));

    /// <summary>
    /// A few recurring words among many different numbers are marks to be named, and reading the column will say so.
    /// Among few different numbers, as in 0, 1, 2, 3+, they are levels.
    /// </summary>
    private static bool HoldsNumbers(Column column)
    {
        (string Text, int Count)[] words = [.. column.Texts.Zip(column.Counts).Take(2000).Where(text => column.NumberOf(text.First) is null)];
        return column.Texts.Count <= 12 && words.Any(word => word.Count > 1) ? false : NumberShare(column) >= 0.9 || (words.Length <= 3 && column.Texts.Count > 30);
    }

    private TargetKind GuessKind(Column[] targets)
    {
        bool IsClass(Column column) => !numeric.Contains(column) && (categorical.Contains(column) || table.Nominal.Contains(column) || NumberShare(column) < 0.9
            || Values(column).Length == 2 || (Values(column).Length <= 30 && ClassName().IsMatch(column.Name) && AreWhole(column)));
        if (targets.All(IsClass))
            return TargetKind.Classification;
        if (targets is [{ Texts.Count: <= 12 } few] && Values(few).Length > 2 && AreWhole(few))
            notices.Add($"The target has only {Values(few).Length} whole values and is read as a number; --kind classification reads them as classes.");
        return TargetKind.Regression;
    }

    private Field NumericTarget(Column column) => column.Texts.Find(text => column.NumberOf(text) is null) is { } word
        ? throw table.Error(column, word, "is not a number. Mend it, name it with --missing, or use --kind classification. Several targets must be all numbers or all classes.")
        : Field.Numeric(column.Name);

    private Field Classes(Column column)
    {
        string[] classes = column.Texts.Count > 2 * Limits.Classes ? [] : Values(column);
        if (column.Texts.Count > 2 * Limits.Classes || classes.Length > Limits.Classes)
            throw table.Error($"the target {Words.Quote(column.Name)} has more than the limit of {Limits.Classes} classes. Name another with --target, or use --kind regression for numbers.");
        if (classes.Length < 2)
            throw table.Error($"the target {Words.Quote(column.Name)} has {Words.Count(classes.Length, "class")}, so there is nothing to learn. Name another with --target.");
        return new Field(column.Name, FieldKind.Category, [.. classes.OrderBy(text => Cells.Number(text, DecimalMark.Point)).ThenBy(text => text, StringComparer.Ordinal)]);
    }

    private Field? Input(Column column, bool isAlone)
    {
        bool asCategory = categorical.Contains(column) || (table.Nominal.Contains(column) && !numeric.Contains(column));
        Field field = asCategory ? Category(column)
            : numeric.Contains(column) || HoldsNumbers(column) ? Field.Numeric(column.Name)
            : Share(column, Cells.IsDate, 0) >= 0.9 ? new Field(column.Name, FieldKind.Date, [], table.DateOrderOf(column, known: null))
            : Category(column);
        if (used.Contains(column) || categorical.Contains(column) || numeric.Contains(column) || ReasonToLeaveOut(column, field, isAlone) is not { } reason)
            return field;
        notices.Add($"Left out {Words.Quote(column.Name)}: {reason}. --use keeps it.");
        return null;
    }

    private static Field Category(Column column)
    {
        Dictionary<string, int> counts = column.Texts.Zip(column.Counts).ToDictionary();
        return new Field(column.Name, FieldKind.Category, [.. Values(column).OrderByDescending(counts.GetValueOrDefault).Take(MostLevels).Order(StringComparer.Ordinal)]);
    }

    private string? ReasonToLeaveOut(Column column, Field field, bool isAlone)
    {
        if (column.Texts.Count < 20 && (column.Texts.Count == 1 || Values(column).Length == 0 || (field.Kind != FieldKind.Category && Values(column).Length == 1 && !column.Texts.Contains(""))))
            return Values(column).Length == 0 ? "it is empty" : "it is constant";
        if (field.Kind == FieldKind.Number)
            return LooksLikeId(column, field, isAlone) ? "it looks like row numbers or ids" : null;
        int filled = table.Rows - column.Texts.Zip(column.Counts).Where(text => column.IsMissing(text.First, amongNumbers: false)).Sum(text => text.Second);
        return field.Kind == FieldKind.Category && column.Texts.Count > 8 && (column.Texts.Count + column.BareNumbers) > filled * (column.Texts.Count > 20 ? 0.3 : 0.9) ? "it looks like ids or free text"
            : field.Kind == FieldKind.Category && field.Levels.Length > 5 && filled * 2 < table.Rows && field.Levels.Average(level => level.Count(char.IsWhiteSpace)) >= 3 ? "it looks like free text"
            : null;
    }

    private bool LooksLikeId(Column column, Field field, bool isAlone)
    {
        if (table.Rows < 8 || !column.Texts.Take(100).All(text => column.NumberOf(text) is { } number && double.IsInteger(number)))
            return false;
        double[] values = field.Read(table, column);
        if (!values.All(double.IsInteger))
            return false;
        double counting = values.Skip(1).Where((value, at) => value == values[at] + 1).Count() / (values.Length - 1.0);
        Array.Sort(values);
        double distinct = (1.0 + values.Skip(1).Where((value, at) => value != values[at]).Count()) / values.Length;
        bool first = column == table.Columns[0], named = IdName().IsMatch(column.Name);

        // A lone input or a time that counts upwards is the x of a curve.
        return (named && (distinct > 0.9 || (counting > 0.9 && distinct > 0.25)))
            || (!isAlone && table.Columns.Length > 2 && !TimeName().IsMatch(column.Name) && distinct == 1 && (counting > 0.9 || values[^1] - values[0] == values.Length - 1))
            || (first && !column.IsNamed && distinct > 0.85 && (table.HasHeader || values[0] >= 10_000));
    }

    [GeneratedRegex(@"(^|[\W_])(?i:id|index|idx|key|no|nr|row|rownames?|rowid|unnamed: 0|(sample|row|case|record|serial|code)[ _]?(number|num))\.?$|[a-z]I[dD]$|^#$")]
    private static partial Regex IdName();

    [GeneratedRegex(@"(^|[\W_])(year|month|week|day|hour|time|period|age)s?($|[\W_])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeName();

    [GeneratedRegex("class|label|category|species|digit|type$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ClassName();
}
