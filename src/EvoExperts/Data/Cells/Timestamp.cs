using System.Globalization;
using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>A date, a time, or both.</summary>
/// <param name="Day">Days since 1970 on the clock that it was written by, with the time of day as the fraction.</param>
/// <param name="Offset">How far that clock is ahead of UTC, in days, if the text says so.</param>
internal readonly partial record struct Timestamp(double Day, double? Offset = null)
{
    private const int ShortestText = 4;
    private const int LongestText = 80;
    private const int HoursInHalfADay = 12;

    private const string Clock =
        "((?<hour>[0-9]{1,4})(?<mark>[:.])(?<minute>[0-5][0-9])(\\k<mark>(?<second>[0-6][0-9]([.,][0-9]+)?))?"
        + "|(?<=[0-9]T)(?<hour>[0-9]{2})(?<minute>[0-5][0-9])(?<second>[0-6][0-9])?)"
        + "( ?(?<half>[AaPp])\\.?[Mm]\\.?(?![A-Za-z]))?";
    private const string Zone =
        " ?(?<utc>Z|UTC|GMT)? ?((?<sign>[-+])(?<hours>[01]?[0-9])(:?(?<minutes>[0-5][0-9]))?)?"
        + @"( ?(?<name>[A-Z]{2,5}|[A-Za-z]+/[\w/+-]+|\[[\w/+-]+\]|\([A-Za-z ]+\)))?";
    private const string Pattern = $"^((?<date>.+?)(T|_|:|,? +(at +)?))??{Clock}{Zone}( (?<year>[0-9]{{4}}))?$";

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private static readonly string[] MoreDays =
    [
        "yyyy-MM",
        "MMM d yyyy",
        "MMMM d yyyy",
        "d MMM, yyyy",
        "d MMMM, yyyy",
        "d/MMM/yyyy",
        "ddMMMyyyy",
        "yyyy-MMM-d",
        "MMM yyyy",
        "MMMM yyyy",
        "yyyy'年'M'月'd'日'",
    ];

    private static readonly string[] DayFirst = [.. Cells.DayFormats(DateOrder.Dmy), .. MoreDays, "dd-MM-yy"];
    private static readonly string[] MonthFirst = [.. Cells.DayFormats(DateOrder.Mdy), .. MoreDays, "MM-dd-yy"];

    public static Timestamp? Parse(string text, DateOrder order)
    {
        if (text.Length is < ShortestText or > LongestText || !text.AsSpan().ContainsAnyInRange('0', '9'))
            return null;

        Match parts = Parts().Match(text.Replace('\u202F', ' ').Replace('\u00A0', ' '));
        bool hasDate = parts.Groups["date"].Success;
        if (!hasDate && DayOf(text, order) is { } day)
            return new Timestamp(DaysSince1970(day));

        if (!parts.Success || TimeOf(parts) is not { } time)
            return null;
        if (!hasDate)
            return StandsAlone(parts) && !IsDotted(parts) ? new Timestamp(time.TotalDays, OffsetOf(parts)) : null;

        string date = $"{parts.Groups["date"]} {parts.Groups["year"]}".TrimEnd();
        DateTime? midnight = DayOf(date, order) ?? Exactly(date, ["yyyyMMdd"]);
        if (midnight is null || time.TotalDays > 1)
            return null;

        return new Timestamp((midnight.Value - DateTime.UnixEpoch + time).TotalDays, OffsetOf(parts));
    }

    /// <summary>A time of day or a duration, in days. Unlike <see cref="Parse"/>, it takes 18.00.00, and so 10.03.04.</summary>
    public static double? Time(string text)
    {
        if (text.Length > LongestText || Parts().Match(text) is not { Success: true } parts)
            return null;

        return !parts.Groups["date"].Success && StandsAlone(parts) ? TimeOf(parts)?.TotalDays : null;
    }

    public static bool Fits(string text) =>
        (Parse(text, DateOrder.Dmy) ?? Parse(text, DateOrder.Mdy)) is not null || Time(text) is not null;

    public static double DaysSince1970(DateTime date) => (date - DateTime.UnixEpoch).TotalDays;

    // Without a date before it, 18.00 is a number, and 10:30-11 a span of time.
    private static bool StandsAlone(Match parts)
    {
        if (parts.Groups["year"].Success)
            return false;

        if (IsDotted(parts) && parts.Groups["second"].Length != 2)
            return false;

        return parts.Groups["second"].Success || !parts.Groups["sign"].Success;
    }

    private static bool IsDotted(Match parts) => parts.Groups["mark"].Value == ".";

    private static DateTime? DayOf(string text, DateOrder order) =>
        Exactly(Ornaments().Replace(text, ""), order == DateOrder.Dmy ? DayFirst : MonthFirst);

    private static DateTime? Exactly(string text, string[] formats) =>
        DateTime.TryParseExact(text, formats, Invariant, DateTimeStyles.AllowInnerWhite, out DateTime day) ? day : null;

    private static TimeSpan? TimeOf(Match parts)
    {
        double hour = NumberIn(parts, "hour");
        if (parts.Groups["half"].Value is [char half])
        {
            if (hour > HoursInHalfADay)
                return null;

            hour = (hour % HoursInHalfADay) + (half is 'p' or 'P' ? HoursInHalfADay : 0);
        }

        TimeSpan wholeMinutes = TimeSpan.FromHours(hour) + TimeSpan.FromMinutes(NumberIn(parts, "minute"));
        return wholeMinutes + TimeSpan.FromSeconds(NumberIn(parts, "second"));
    }

    private static double? OffsetOf(Match parts)
    {
        if (!parts.Groups["sign"].Success)
            return parts.Groups["utc"].Success ? 0 : null;

        TimeSpan size = TimeSpan.FromHours(NumberIn(parts, "hours")) + TimeSpan.FromMinutes(NumberIn(parts, "minutes"));
        return parts.Groups["sign"].Value == "-" ? -size.TotalDays : size.TotalDays;
    }

    private static double NumberIn(Match parts, string group) =>
        parts.Groups[group].Success ? double.Parse(parts.Groups[group].Value.Replace(',', '.'), Invariant) : 0;

    [GeneratedRegex(Pattern, RegexOptions.ExplicitCapture)]
    private static partial Regex Parts();

    // The day of the week, and the end of an ordinal.
    [GeneratedRegex(@"^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? +|(?<=[0-9])(st|nd|rd|th)\b")]
    private static partial Regex Ornaments();
}
