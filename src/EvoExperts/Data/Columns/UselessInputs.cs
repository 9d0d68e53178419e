using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Spots the columns that a model can learn nothing from: constants, ids and free text.</summary>
internal static partial class UselessInputs
{
    // A column with this many different texts is never taken for empty or constant.
    private const int TextsOfVariedColumn = 20;

    // A category holds ids if too large a share of its cells differ. One with few texts is given more leeway.
    private const int MostTextsNeverIds = 8;
    private const int MostTextsOfSmallCategory = 20;
    private const double MostDistinctInSmallCategory = 0.9;
    private const double MostDistinctInLargeCategory = 0.3;

    private const int MostLevelsNeverFreeText = 5;
    private const int BlanksInFreeText = 3;

    private const int FewestRowsToShowIds = 8;
    private const int TextsCheckedBeforeReading = 100;

    // Numbers count upwards if more than this share of them are one above the number before.
    private const double CountingShare = 0.9;

    // The share of distinct numbers above which a column holds ids, given what else speaks for it.
    private const double DistinctIfNamedId = 0.9;
    private const double DistinctIfNamedIdAndCounting = 0.25;
    private const double DistinctIfFirstAndUnnamed = 0.85;

    // Without a header every column is unnamed, so only long numbers in the first suggest ids.
    private const int SmallestLongId = 10_000;

    // Under a name that a measurement could have too, ids must also rise, fill their range, or be long alike.
    private const double RisingShare = 0.9;
    private const double MostRangePerId = 2;

    private const string IdWords =
        "id|rownames?|rowid|unnamed: 0|(sample|row|case|record|serial|code)[ _]?(number|num)";
    private const string IdNamePattern = @"(^|[\W_])(?i:" + IdWords + @")\.?$|[a-z]I[dD]$|^#$";
    private const string VagueIdNamePattern = @"(^|[\W_])(index|idx|key|no|nr|row)\.?$";
    private const string TimeNamePattern =
        @"(^|[\W_])(year|month|week|day|hour|minute|second|time|period|age)s?($|[\W_])";

    /// <summary>
    /// Null for a column worth keeping. <paramref name="isAlone"/> says that no other input has a name.
    /// </summary>
    public static string? ReasonToLeaveOut(Table table, Column column, Field field, bool isAlone)
    {
        if (column.Texts.Count < TextsOfVariedColumn)
        {
            int values = LevelColumn.LevelsOf(column).Length;
            if (values == 0)
                return "it is empty";

            if (IsConstant(column, field, values))
                return "it is constant";
        }

        return field.Kind switch
        {
            FieldKind.Number when LooksLikeId(table, column, field, isAlone) => "it looks like row numbers or ids",
            FieldKind.Category => ReasonToLeaveOutCategory(table, column, field),
            _ => null,
        };
    }

    public static bool IsNamedAsATime(string name) => TimeName().IsMatch(name);

    // One value among gaps still tells the rows apart.
    private static bool IsConstant(Column column, Field field, int values)
    {
        bool amongNumbers = field.Kind != FieldKind.Category;
        return values == 1 && !column.Texts.Exists(text => column.IsMissing(text, amongNumbers));
    }

    private static string? ReasonToLeaveOutCategory(Table table, Column column, Field field)
    {
        int filled = table.Rows - CountMissing(column);
        if (RarelyRepeats(field.Levels.Length, filled))
            return "it looks like ids or free text";

        bool isMostlyEmpty = filled * 2 < table.Rows;
        if (isMostlyEmpty && ArePhrases(field.Levels))
            return "it looks like free text";

        return null;
    }

    private static int CountMissing(Column column)
    {
        var texts = ColumnContents.CountedTexts(column);
        return texts.Where(entry => column.IsMissing(entry.Text, amongNumbers: false)).Sum(entry => entry.Count);
    }

    private static bool RarelyRepeats(int texts, int filled)
    {
        if (texts <= MostTextsNeverIds)
            return false;

        bool isSmall = texts <= MostTextsOfSmallCategory;
        double mostDistinct = isSmall ? MostDistinctInSmallCategory : MostDistinctInLargeCategory;
        return texts > filled * mostDistinct;
    }

    private static bool ArePhrases(string[] levels)
    {
        if (levels.Length <= MostLevelsNeverFreeText)
            return false;

        double meanBlanks = levels.Average(level => level.Count(char.IsWhiteSpace));
        return meanBlanks >= BlanksInFreeText;
    }

    private static bool LooksLikeId(Table table, Column column, Field field, bool isAlone)
    {
        if (table.Rows < FewestRowsToShowIds || !StartsWithWholeNumbers(column))
            return false;

        double[] values = field.Read(table, column);
        if (!values.All(double.IsInteger))
            return false;

        bool countsUp = ShareOfSteps(values, step => step == 1) > CountingShare;
        bool rises = ShareOfSteps(values, step => step > 0) > RisingShare;
        Array.Sort(values);
        double distinct = DistinctShare(values);

        double distinctIfNamed = countsUp ? DistinctIfNamedIdAndCounting : DistinctIfNamedId;
        bool hasIdValues = rises || IsDense(values, distinct) || AreLongAlike(values);
        bool hasIdName = IdName().IsMatch(column.Name) || (hasIdValues && VagueIdName().IsMatch(column.Name));
        if (hasIdName && distinct > distinctIfNamed)
            return true;

        // A lone input or a time that counts upwards is the x of a curve.
        bool mayBeAxis = isAlone || table.Columns.Length <= 2 || IsNamedAsATime(column.Name);
        bool fillsRange = values[^1] - values[0] == values.Length - 1;
        bool numbersRows = distinct == 1 && (countsUp || fillsRange);
        if (numbersRows && !mayBeAxis)
            return true;

        bool isFirstAndUnnamed = column == table.Columns[0] && !column.IsNamed;
        bool standsOut = table.HasHeader || values[0] >= SmallestLongId;
        return isFirstAndUnnamed && standsOut && distinct > DistinctIfFirstAndUnnamed;
    }

    private static bool StartsWithWholeNumbers(Column column)
    {
        IEnumerable<string> first = column.Texts.Take(TextsCheckedBeforeReading);
        return first.All(text => column.NumberOf(text) is { } number && double.IsInteger(number));
    }

    private static double ShareOfSteps(double[] values, Func<double, bool> test)
    {
        int steps = values.Length - 1;
        return (double)Enumerable.Range(0, steps).Count(at => test(values[at + 1] - values[at])) / steps;
    }

    private static bool IsDense(double[] sorted, double distinct) =>
        sorted[^1] - sorted[0] < MostRangePerId * distinct * sorted.Length;

    private static bool AreLongAlike(double[] sorted) =>
        sorted[0] >= SmallestLongId && Words.Exact(sorted[0]).Length == Words.Exact(sorted[^1]).Length;

    private static double DistinctShare(double[] sorted)
    {
        int changes = Enumerable.Range(1, sorted.Length - 1).Count(at => sorted[at] != sorted[at - 1]);
        return (1.0 + changes) / sorted.Length;
    }

    [GeneratedRegex(IdNamePattern)]
    private static partial Regex IdName();

    [GeneratedRegex(VagueIdNamePattern, Spelling.AnyCase)]
    private static partial Regex VagueIdName();

    [GeneratedRegex(TimeNamePattern, Spelling.AnyCase)]
    private static partial Regex TimeName();
}
