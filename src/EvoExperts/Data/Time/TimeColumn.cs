using System.Globalization;

namespace EvoExperts.Data;

/// <summary>The input that says when a stream's rows were. Dates are in days since 1970.</summary>
/// <param name="Input">Its place among the inputs.</param>
/// <param name="Step">The median time between two that differ.</param>
/// <param name="LongestGap">The longest in the training file.</param>
internal sealed record TimeColumn(int Input, double Step, double LongestGap)
{
    /// <summary>A time between rows is a gap from so many times the expected one.</summary>
    public const double Slack = 1.5;

    public const int DaysInWeek = 7;

    private const double DaysInMonth = 365.2425 / 12;

    // A month, a quarter or a year is within so many days of its mean length.
    private const double CalendarSlack = 2.5;

    /// <summary>Whether it holds numbers that count time, such as years, and no dates.</summary>
    public bool IsCount { get; init; }

    /// <summary>The input that orders rows of one time, such as their hour; null if there is none.</summary>
    public int? Within { get; init; }

    /// <summary>Whether its dates are all the last of their month.</summary>
    public bool EndsMonths { get; init; }

    /// <summary>Whether nearly all rows are one step apart, so that each has a time at which the next is due.</summary>
    public bool IsRegular { get; init; }

    /// <summary>The steps of a week that have rows, such as working days, in rising order. Empty if all have.</summary>
    public int[] OpenSlots { get; init; } = [];

    public int SlotsInWeek => (int)Math.Round(DaysInWeek / Step);

    /// <summary>In a step that goes by the calendar; 0 for any other.</summary>
    private int Months =>
        !IsCount
        && Math.Round(Step / DaysInMonth) is var months
        && Math.Abs(Step - (months * DaysInMonth)) <= CalendarSlack
            ? (int)months
            : 0;

    public int SlotOf(double time) => (int)(((long)Math.Round(time / Step) % SlotsInWeek) + SlotsInWeek) % SlotsInWeek;

    /// <summary>False in a part of the week that has no rows.</summary>
    public bool IsOpen(double time) =>
        OpenSlots is [] || !double.IsFinite(time) || Array.BinarySearch(OpenSlots, SlotOf(time)) >= 0;

    /// <summary>Whether a row at this time comes after one at the other, and is not for the same step.</summary>
    public bool IsAfter(double time, double other) => time > other + (Step / 2);

    /// <summary>When the rows after one at this time are due.</summary>
    public IEnumerable<double> After(double time)
    {
        for (int steps = 1; ; steps++)
        {
            double due = Months > 0 ? MonthsAfter(time, steps * Months) : time + (steps * Step);
            if (IsOpen(due))
                yield return due;
        }
    }

    /// <summary>How many rows were due between two times, up to a limit.</summary>
    public int MissingBetween(double earlier, double later, int most) =>
        After(earlier).TakeWhile(due => due < later - (Step / 2)).Take(most).Count();

    /// <summary>Such as "2025-03-01", with the time of day unless the rows have none.</summary>
    public string Format(double time)
    {
        if (IsCount)
            return Words.Exact(Words.Rounded(time, digits: 15));

        bool isADay = Step >= 1 && double.IsInteger(time);
        return MomentOf(time)
            .ToString(isADay ? Spellings.DayFormat : Spellings.MomentFormat, CultureInfo.InvariantCulture);
    }

    /// <summary>Such as "1 month", "1 day" or "15 minutes".</summary>
    public string InWords(double span)
    {
        if (IsCount)
            return Words.Number(span);
        if (Months > 0)
            return Words.Count((long)Math.Round(span / DaysInMonth), "month");

        (string Name, double PerDay)[] units =
        [
            ("day", 1),
            ("hour", TimeSpan.HoursPerDay),
            ("minute", TimeSpan.MinutesPerDay),
        ];
        (string name, double perDay) = units.FirstOrDefault(
            unit => Math.Round(span * unit.PerDay, 2) >= 1,
            ("second", TimeSpan.SecondsPerDay)
        );
        string count = Words.Number(span * perDay, digits: 3);
        return count == "1" ? $"1 {name}" : $"{count} {name}s";
    }

    public static DateTime MomentOf(double day)
    {
        double least = (DateTime.MinValue - DateTime.UnixEpoch).TotalDays;
        double most = (DateTime.MaxValue.Date - DateTime.UnixEpoch).TotalDays;
        return DateTime.UnixEpoch.AddMilliseconds(
            Math.Round(Math.Clamp(day, least, most) * TimeSpan.MillisecondsPerDay)
        );
    }

    private double MonthsAfter(double time, int months)
    {
        DateTime moment = MomentOf(time);
        if (moment.Year + (months / 12) >= DateTime.MaxValue.Year)
            return time + (months * DaysInMonth);

        DateTime later = EndsMonths ? moment.AddDays(1).AddMonths(months).AddDays(-1) : moment.AddMonths(months);
        return (later - DateTime.UnixEpoch).TotalDays;
    }
}
