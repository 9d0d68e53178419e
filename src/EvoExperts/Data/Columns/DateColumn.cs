using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>A column read as days since 1970, and what there is to say about that.</summary>
internal sealed partial class DateColumn(Table table, Column column, Field field)
{
    // Summer time alone moves a clock by an hour.
    private const double LeastGapBetweenZones = 1.25 / TimeSpan.HoursPerDay;

    // About the years 150 and 2900. Databases write 0001-01-01 or 9999-12-31 for "never".
    private const double FirstRealDay = -665_000;
    private const double LastRealDay = 340_000;
    private const double DayOf2040 = 25_567;

    private readonly DateOrder order = (field.Style == DateStyle.Clock ? null : table.DateOrderOf(column, field.Dates))
        ?? DateOrder.Dmy;

    /// <summary>For a column of the training file that holds dates or times as text.</summary>
    public static Field Guess(Table table, Column column)
    {
        var field = new Field(column.Name, FieldKind.Date, []);
        if (HoldsTimesAlone(column))
            return field with { Style = DateStyle.Clock };

        field = field with { Dates = table.DateOrderOf(column, known: null) };
        double[] offsets = new DateColumn(table, column, field).Offsets();
        if (offsets.Length == 0)
            return field;

        return field with
        {
            Style = offsets is [0] ? DateStyle.Utc : DateStyle.Local,
        };
    }

    /// <summary>Null unless it holds nothing but <see cref="Periods"/> of one style. Bare numbers must also have the name of a time.</summary>
    public static Field? GuessPeriods(Column column)
    {
        string[] texts =
        [
            .. ColumnContents.FirstTexts(column).Where(text => !column.IsMissing(text, amongNumbers: true)),
        ];
        if (texts is [] || (ColumnContents.HoldsNumbers(column) && !TimeGuesser.IsNamedAsATime(column.Name)))
            return null;

        IEnumerable<DateStyle> fitting = Periods.Styles.Where(style =>
            texts.All(text => Periods.Read(text, style) is not null)
        );
        return fitting.Select(style => new Field(column.Name, FieldKind.Date, []) { Style = style }).FirstOrDefault();
    }

    public double[] Read()
    {
        const string Remedy = "Mend it, name it with --missing, or skip such rows with --skip-bad-rows.";

        double OfText(string text)
        {
            if (column.IsMissing(text, amongNumbers: true))
                return double.NaN;
            if (DayOf(text) is { } day)
                return day;

            const string Order = "--dates gives the order of day and month.";
            return table.SkipsBadRows
                ? Field.Unreadable
                : throw table.Error(column, text, $"is not a date. {Remedy} {Order}");
        }

        double OfNumber(double number)
        {
            if (DayOf(number) is { } day)
                return day;

            string cause = $"column {Words.Quote(column.Name)} holds dates, and also the number {Words.Exact(number)}.";
            return table.SkipsBadRows ? Field.Unreadable : throw table.Error($"{cause} {Remedy}");
        }

        return column.Map(OfText, OfNumber);
    }

    public IEnumerable<string> Notices()
    {
        string name = Words.Quote(column.Name);
        if (field.Style is not (DateStyle.Numbered or DateStyle.Clock) && FirstNumberedDate() is { } reading)
            yield return $"{name} holds dates, but also numbers, which are read as {reading}.";

        double[] offsets = Offsets();
        if (offsets.Length > 0 && field.Style != DateStyle.Utc && offsets[^1] - offsets[0] > LeastGapBetweenZones)
            yield return $"{name} has times of several zones. Each is read as its own clock showed it, and not as UTC.";
        if (offsets is [0] && field.Style == DateStyle.Local)
            yield return $"{name} is in UTC here, but the model learned local times. Its hours may be off.";
    }

    /// <summary>For the training file: what its texts do not settle. Null if there is nothing.</summary>
    public string? Doubt()
    {
        string name = Words.Quote(column.Name);
        string[] texts =
        [
            .. ColumnContents.FirstTexts(column).Where(text => !column.IsMissing(text, amongNumbers: true)),
        ];
        if (Array.Find(texts, text => DayOf(text) is < FirstRealDay or > LastRealDay) is { } mark)
            return $"{name} has the date {Words.Quote(mark)}. If it stands for none, use --missing {Words.Quote(mark)}.";

        if (Array.Find(texts, text => DayOf(text) > DayOf2040 && !FullYear().IsMatch(text)) is { } shortYear)
            return $"{name} has years of two digits, which are read as 1950 to 2049. If {Words.Quote(shortYear)} is earlier, write them in full.";

        return null;
    }

    /// <summary>Such as "year, month and day: 20240131 is 2024-01-31". Null if it has no such number.</summary>
    public string? FirstNumberedDate()
    {
        foreach (
            string text in column.Texts.Where(text => char.IsAsciiDigit(text.LastOrDefault()) && !text.Contains(':'))
        )
        {
            if (column.NumberOf(text) is { } number && NumberedDates.Read(number) is (double day, string way))
                return FormattableString.Invariant($"{way}: {text} is {DateTime.UnixEpoch.AddDays(day):yyyy-MM-dd}");
        }

        return null;
    }

    // 10.03.04 could be either, so the column's other texts decide. If none does, they are dates.
    private static bool HoldsTimesAlone(Column column)
    {
        string[] texts = [.. ColumnContents.FirstTexts(column).Where(Timestamp.Fits)];
        bool IsNoDate(string text) => text.Contains(':') || Timestamp.Parse(text, DateOrder.Dmy) is null;

        return texts.All(text => Timestamp.Time(text) is not null) && texts.Any(IsNoDate);
    }

    private double[] Offsets()
    {
        IEnumerable<double?> offsets = ColumnContents
            .FirstTexts(column)
            .Select(text => column.DateOf(text, order)?.Offset);
        return [.. offsets.OfType<double>().Distinct().Order()];
    }

    private double? DayOf(string text)
    {
        if (Periods.Read(text, field.Style) is { } first)
            return first;
        if (field.Style == DateStyle.Clock && Timestamp.Time(text) is { } time)
            return time;
        if (field.Style != DateStyle.Clock && column.DateOf(text, order) is { } stamp)
            return field.Style == DateStyle.Utc ? stamp.Day - (stamp.Offset ?? 0) : stamp.Day;

        return column.NumberOf(text) is { } number ? DayOf(number) : null;
    }

    private double? DayOf(double number)
    {
        if (!column.Rules.ReadsTimestamps)
            return null;

        // A workbook gives a time as a part of a day.
        if (field.Style == DateStyle.Clock)
            return number is >= 0 and < 1 ? number : null;

        return Periods.Read(Words.Exact(number), field.Style) ?? NumberedDates.Read(number)?.Day;
    }

    [GeneratedRegex("[0-9]{4}")]
    private static partial Regex FullYear();
}
