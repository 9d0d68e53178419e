using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Decides whether the targets are numbers or classes.</summary>
internal sealed partial class TargetGuesser(Table table, NamedColumns named, List<string> notices)
{
    private const string ClassNamePattern = "class|label|category|species|digit|type$";
    private const string NumberRemedy = "--kind regression reads numbers.";

    // Whole numbers under a name such as "label" are classes if there are no more of them than this.
    private const int MostNumberedClasses = 30;

    // Leaves room for marks of missing values, and for classes spelled in several ways.
    private const int MostTextsOfClasses = 2 * Limits.Classes;

    public Field[] Guess(Column[] columns, TargetKind? kind)
    {
        if (kind is null && Array.Find(columns, HoldsDates) is { } ofDates)
            throw DatesAsTarget(ofDates);

        bool classifies = kind is null ? columns.All(HoldsClasses) : kind == TargetKind.Classification;
        if (kind is null && columns is [Column only])
            NoteDoubt(only, classifies);
        if (classifies)
            return [.. columns.Select(Classes)];

        if (kind is null && Array.Find(columns, HoldsWords) is { } ofWords)
        {
            const string Rule = "Several targets must be all numbers or all classes; see --target and --kind.";
            throw table.Error($"the target {Words.Quote(ofWords.Name)} holds classes, and another numbers. {Rule}");
        }

        return [.. columns.Select(Numbers)];
    }

    /// <summary>Among few values, 2 stars and 3 stars are as likely to be classes.</summary>
    private static bool HoldsMeasures(Column column)
    {
        if (ColumnContents.AreFew(column))
            return false;

        UnitGuess guess = UnitGuess.Of(column);
        bool hasUnit = (guess.IsClear || guess.IsMixture) && ColumnContents.AreMostlyQuantities(column, guess.Unit);
        return hasUnit || ColumnContents.AreNumbersAndSomeWords(column) || ColumnContents.AreMostlyDurations(column);
    }

    /// <summary>A few dates may well name classes, such as batches.</summary>
    private bool HoldsDates(Column column) =>
        HoldsWords(column)
        && !named.Categorical.Contains(column)
        && !ColumnContents.AreFew(column)
        && ColumnContents.AreMostlyDates(column);

    private InputException DatesAsTarget(Column target) =>
        table.Error(
            target,
            target.Texts.First(Timestamp.Fits),
            "is a date, and dates cannot be the target. Name another with --target, such as a number of days until then; "
                + "--kind classification reads each date as a class."
        );

    private bool HoldsWords(Column column) =>
        !named.Numeric.Contains(column) && !ColumnContents.AreMostlyNumbers(column) && !HoldsMeasures(column);

    private bool HoldsClasses(Column column)
    {
        if (named.Numeric.Contains(column))
            return false;
        if (named.Categorical.Contains(column) || column.DeclaredLevels is not null || HoldsWords(column))
            return true;
        if (column.Texts.Count > Limits.Classes)
            return false;
        if (ColumnContents.ArePaddedCodes(column) || LevelColumn.HoldsVersions(column))
            return true;

        Level[] values = LevelColumn.LevelsOf(column);
        if (values.Length == 2 || Slips.BesideTwoClasses(values).Length > 0)
            return true;

        return values.Length <= MostNumberedClasses
            && ClassName().IsMatch(column.Name)
            && ColumnContents.AreWhole(column);
    }

    private void NoteDoubt(Column target, bool classifies)
    {
        if (classifies && ColumnContents.ArePaddedCodes(target))
            notices.Add($"The target has leading zeros, so it is read as classes; {NumberRemedy}");
        else if (classifies && LevelColumn.HoldsVersions(target))
            notices.Add(
                $"The target has the likes of 1.1 and 1.10, so it is read as classes as written; {NumberRemedy}"
            );

        if (classifies || !ColumnContents.AreFew(target))
            return;

        int values = LevelColumn.LevelsOf(target).Length;
        if (values > 2 && ColumnContents.AreWhole(target))
        {
            const string Remedy = "--kind classification reads them as classes.";
            notices.Add($"The target has only {values} whole values and is read as a number; {Remedy}");
        }
    }

    private Field Numbers(Column column)
    {
        UnitGuess guess = UnitGuess.Of(column);
        if (guess.IsMixture && guess.Unit.Length > 0 && !named.Numeric.Contains(column))
        {
            string remedy = $"Convert them, or learn only the rows in {Words.Quote(guess.Unit)} with --numeric.";
            throw table.Error($"the target {Words.Quote(column.Name)}: {guess.Mixture}. {remedy}");
        }

        return Field.Numeric(column.Name) with
        {
            Unit = guess.Unit,
        };
    }

    private Field Classes(Column column)
    {
        if (column.Texts.Count >= MostTextsOfClasses)
            throw TooManyClasses(column);

        Level[] classes = LevelColumn.LevelsOf(column, mergesSpellings: !named.Used.Contains(column));
        if (classes.Length > Limits.Classes)
            throw TooManyClasses(column);
        if (classes.Length < 2)
            throw TooFewClasses(column, classes.Length);
        if (LevelColumn.MergerNotice(column, classes) is { } notice)
            notices.Add(notice);
        if (Slips.Notice(table, column, classes, isTarget: true) is { } doubt)
            notices.Add(doubt);

        var byNumber = classes.Select(level => level.Name).OrderBy(text => Cells.Number(text, DecimalMark.Point));
        return new Field(column.Name, FieldKind.Category, [.. byNumber.ThenBy(text => text, StringComparer.Ordinal)]);
    }

    private InputException TooManyClasses(Column target)
    {
        string name = Words.Quote(target.Name);
        string? word = target.Texts.Find(text => target.NumberOf(text) is null);
        string cause = word is null ? "" : $" It is read as classes since it has texts such as {Words.Quote(word)}.";
        string remedy = $"Name another with --target; {NumberRemedy}";
        return table.Error($"the target {name} has more than the limit of {Limits.Classes} classes.{cause} {remedy}");
    }

    private InputException TooFewClasses(Column target, int count)
    {
        string? mark = target.Texts.Find(text => text.Length > 0 && target.IsMissing(text, amongNumbers: false));
        string otherWay = mark is null
            ? ""
            : $", or make {Words.Quote(mark)} a class with --missing {Words.Quote($"not:{mark}")}";
        string name = Words.Quote(target.Name);
        string classes = Words.Count(count, "class");
        return table.Error(
            $"the target {name} has {classes}, so there is nothing to learn. Name another with --target{otherWay}."
        );
    }

    [GeneratedRegex(ClassNamePattern, Spelling.AnyCase)]
    private static partial Regex ClassName();
}
