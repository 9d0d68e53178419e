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
    private const int SmallestIdWithoutHeader = 10_000;

    private const string IdWords =
        "id|index|idx|key|no|nr|row|rownames?|rowid|unnamed: 0|(sample|row|case|record|serial|code)[ _]?(number|num)";
    private const string IdNamePattern = @"(^|[\W_])(?i:" + IdWords + @")\.?$|[a-z]I[dD]$|^#$";
    private const string TimeNamePattern = @"(^|[\W_])(year|month|week|day|hour|time|period|age)s?($|[\W_])";

    /// <summary>
    /// Null for a column worth keeping. <paramref name="isAlone"/> says that no other input has a name.
    /// </summary>
    public static string? ReasonToLeaveOut(Table table, Column column, Field field, bool isAlone)
    {
        if (column.Texts.Count < TextsOfVariedColumn)
        {
            int values = ColumnContents.Values(column).Length;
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

    private static bool IsConstant(Column column, Field field, int values)
    {
        if (column.Texts.Count == 1)
            return true;

        // One value among gaps still tells the rows apart.
        return field.Kind != FieldKind.Category && values == 1 && !column.Texts.Contains("");
    }

    private static string? ReasonToLeaveOutCategory(Table table, Column column, Field field)
    {
        int filled = table.Rows - CountMissing(column);
        if (RarelyRepeats(column, filled))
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

    private static bool RarelyRepeats(Column column, int filled)
    {
        int texts = column.Texts.Count;
        if (texts <= MostTextsNeverIds)
            return false;

        bool isSmall = texts <= MostTextsOfSmallCategory;
        double mostDistinct = isSmall ? MostDistinctInSmallCategory : MostDistinctInLargeCategory;
        return texts + column.BareNumbers > filled * mostDistinct;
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

        bool countsUp = CountsUpwards(values);
        Array.Sort(values);
        double distinct = DistinctShare(values);

        double distinctIfNamed = countsUp ? DistinctIfNamedIdAndCounting : DistinctIfNamedId;
        if (IdName().IsMatch(column.Name) && distinct > distinctIfNamed)
            return true;

        // A lone input or a time that counts upwards is the x of a curve.
        bool mayBeAxis = isAlone || table.Columns.Length <= 2 || TimeName().IsMatch(column.Name);
        bool fillsRange = values[^1] - values[0] == values.Length - 1;
        bool numbersRows = distinct == 1 && (countsUp || fillsRange);
        if (numbersRows && !mayBeAxis)
            return true;

        bool isFirstAndUnnamed = column == table.Columns[0] && !column.IsNamed;
        bool standsOut = table.HasHeader || values[0] >= SmallestIdWithoutHeader;
        return isFirstAndUnnamed && standsOut && distinct > DistinctIfFirstAndUnnamed;
    }

    private static bool StartsWithWholeNumbers(Column column)
    {
        IEnumerable<string> first = column.Texts.Take(TextsCheckedBeforeReading);
        return first.All(text => column.NumberOf(text) is { } number && double.IsInteger(number));
    }

    private static bool CountsUpwards(double[] values)
    {
        int steps = values.Length - 1;
        int stepsOfOne = Enumerable.Range(0, steps).Count(at => values[at + 1] == values[at] + 1);
        return (double)stepsOfOne / steps > CountingShare;
    }

    private static double DistinctShare(double[] sorted)
    {
        int changes = Enumerable.Range(1, sorted.Length - 1).Count(at => sorted[at] != sorted[at - 1]);
        return (1.0 + changes) / sorted.Length;
    }

    [GeneratedRegex(IdNamePattern)]
    private static partial Regex IdName();

    [GeneratedRegex(TimeNamePattern, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeName();
}
