namespace EvoExperts.Data;

/// <summary>What kind of values a column's cells hold.</summary>
internal static class ColumnContents
{
    // A long column is judged from its first distinct texts.
    private const int TextsSampled = 2000;
    private const int TextsCheckedForFractions = 600;

    // The share of its cells that makes a column one of numbers or of dates.
    private const double ClearShare = 0.9;

    private const int FewTexts = 12;
    private const int ManyTexts = 30;
    private const int FewWords = 3;

    public static IEnumerable<(string Text, int Count)> CountedTexts(Column column) => column.Texts.Zip(column.Counts);

    /// <summary>The distinct texts that are not missing. If all are numbers, each is spelled in one way.</summary>
    public static string[] Values(Column column)
    {
        bool areNumbers = NumberShare(column) == 1;
        string[] texts = [.. column.Texts.Where(text => !column.IsMissing(text, amongNumbers: areNumbers))];
        if (!areNumbers)
            return texts;

        return [.. texts.DistinctBy(column.NumberOf).Select(text => WithDecimalPoint(column, text))];
    }

    public static bool AreFew(Column column) => column.Texts.Count <= FewTexts;

    public static bool AreMostlyNumbers(Column column) => NumberShare(column) >= ClearShare;

    public static bool AreMostlyDates(Column column) => Share(column, Cells.IsDate, alsoPassing: 0) >= ClearShare;

    public static bool AreWhole(Column column)
    {
        IEnumerable<double?> numbers = column.Texts.Take(TextsCheckedForFractions).Select(column.NumberOf);
        return numbers.All(IsWholeOrMissing);
    }

    /// <summary>
    /// A few recurring words among many different numbers are marks to be named, and reading the column will say so.
    /// Among few different numbers, as in 0, 1, 2, 3+, they are levels.
    /// </summary>
    public static bool HoldsNumbers(Column column)
    {
        (string Text, int Count)[] words = [.. Sample(column).Where(entry => column.NumberOf(entry.Text) is null)];

        bool wordsAreLevels = AreFew(column) && words.Any(word => word.Count > 1);
        if (wordsAreLevels)
            return false;

        bool wordsAreMarks = words.Length <= FewWords && column.Texts.Count > ManyTexts;
        return AreMostlyNumbers(column) || wordsAreMarks;
    }

    private static IEnumerable<(string Text, int Count)> Sample(Column column) =>
        CountedTexts(column).Take(TextsSampled);

    /// <summary>The share of the cells with a value that pass the test, judged from the first distinct texts.</summary>
    private static double Share(Column column, Func<string, bool> test, int alsoPassing)
    {
        int passing = alsoPassing;
        int filled = column.BareNumbers;
        foreach ((string text, int count) in Sample(column))
        {
            if (column.IsMissing(text, amongNumbers: true))
                continue;

            filled += count;
            if (test(text))
                passing += count;
        }

        return passing / Math.Max(1.0, filled);
    }

    private static double NumberShare(Column column) => Share(column, Cells.IsNumber, column.BareNumbers);

    private static bool IsWholeOrMissing(double? number) =>
        number is { } value && (double.IsNaN(value) || double.IsInteger(value));

    // A level is later read with a decimal point, so a text that would then mean another number is respelled.
    private static string WithDecimalPoint(Column column, string text)
    {
        double? number = column.NumberOf(text);
        bool readsAlike = Cells.Number(text, DecimalMark.Point) == number;
        return readsAlike ? text : Words.Exact(number ?? 0);
    }
}
