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

    public static bool AreFew(Column column) => column.Texts.Count <= FewTexts;

    public static bool AreMostlyNumbers(Column column) => NumberShare(column) >= ClearShare;

    public static bool AreAllNumbers(Column column) => NumberShare(column) == 1;

    public static bool AreMostlyDates(Column column) => Share(column, Timestamp.Fits, alsoPassing: 0) >= ClearShare;

    /// <summary>As a workbook's column is where only some cells have a date format.</summary>
    public static bool AreDatesAndTheirNumbers(Column column)
    {
        bool IsNumbered(string text) => NumberedDates.Read(column.NumberOf(text) ?? 0) is not null;

        bool hasSpelledDate = Sample(column)
            .Any(entry => column.NumberOf(entry.Text) is null && Timestamp.Fits(entry.Text));
        return hasSpelledDate
            && Share(column, text => IsNumbered(text) || Timestamp.Fits(text), column.BareNumbers) == 1;
    }

    public static bool AreMostlyDurations(Column column) =>
        Share(column, text => text.Contains(':') && Timestamp.Time(text) is not null, alsoPassing: 0) >= ClearShare;

    /// <summary>Numbers with or without a unit, or a unit alone.</summary>
    public static bool AreMostlyQuantities(Column column, string unit)
    {
        bool IsQuantity(string text) =>
            column.QuantityOf(text) is not null || Conversions.Key(text) == Conversions.Key(unit);

        // Among few values, as in 1 day, 2 days, never, a word is a level.
        return Share(column, IsQuantity, column.BareNumbers) >= (AreFew(column) ? 1 : ClearShare);
    }

    /// <summary>Whether all are digits, and some start with a zero that a quantity would not have.</summary>
    public static bool ArePaddedCodes(Column column) =>
        column.Texts.Exists(text => Column.IsPadded(text))
        && Share(column, text => text.All(char.IsAsciiDigit), column.BareNumbers) == 1;

    /// <summary>Whether a target's words are marks among its numbers, and not classes like them.</summary>
    public static bool AreNumbersAndSomeWords(Column column)
    {
        int words = Sample(column).Count(entry => column.NumberOf(entry.Text) is null);
        int numbers = Sample(column).Count() - words;
        return (numbers > FewTexts && words <= FewWords)
            || (column.Texts.Count > Limits.Classes && numbers >= 2 * words);
    }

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

    public static IEnumerable<string> FirstTexts(Column column) => column.Texts.Take(TextsSampled);

    public static IEnumerable<(string Text, int Count)> Sample(Column column) =>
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

    private static double NumberShare(Column column) =>
        Share(column, text => column.NumberOf(text) is not null, column.BareNumbers);

    private static bool IsWholeOrMissing(double? number) =>
        number is { } value && (double.IsNaN(value) || double.IsInteger(value));
}
