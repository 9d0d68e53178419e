using System.Globalization;
using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Quarters, months and weeks that are written with their year, such as 2019Q4, 201912 and 2022-W46.</summary>
internal static partial class Periods
{
    public static readonly DateStyle[] Styles = [DateStyle.Quarters, DateStyle.Months, DateStyle.Weeks];

    private const int MonthsInQuarter = 3;
    private const int MonthsInYear = 12;

    /// <summary>Its first day since 1970; null if it is none of that style.</summary>
    public static double? Read(string text, DateStyle style)
    {
        if (!Styles.Contains(style) || Parts().Match(text) is not { Success: true } parts)
            return null;

        int year = int.Parse(parts.Groups["year"].Value, CultureInfo.InvariantCulture);
        int number = int.Parse(parts.Groups["number"].Value, CultureInfo.InvariantCulture);
        DateTime? first = (style, parts.Groups["mark"].Value.ToUpperInvariant()) switch
        {
            _ when number == 0 => null,
            (DateStyle.Quarters, "Q") when number * MonthsInQuarter <= MonthsInYear => new(
                year,
                (number * MonthsInQuarter) - 2,
                1
            ),
            (DateStyle.Months, "M" or "") when number <= MonthsInYear => new(year, number, 1),
            (DateStyle.Weeks, "W" or "") when number <= ISOWeek.GetWeeksInYear(year) => ISOWeek.ToDateTime(
                year,
                number,
                DayOfWeek.Monday
            ),
            _ => null,
        };
        return first is { } day ? Timestamp.DaysSince1970(day) : null;
    }

    [GeneratedRegex(
        "^((?<year>(1[7-9]|2[01])[0-9]{2})([-/ ]?(?<mark>[QMW])(?<number>[0-9]{1,2})|(?<number>[0-9]{2}))"
            + "|(?<mark>[QW])(?<number>[0-9]{1,2})[-/ ](?<year>(1[7-9]|2[01])[0-9]{2}))$",
        Spelling.AnyCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Parts();
}
