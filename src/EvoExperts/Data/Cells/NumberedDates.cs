using System.Globalization;

namespace EvoExperts.Data;

/// <summary>Dates that were saved as plain numbers. Each way of doing so has a range of its own.</summary>
internal static class NumberedDates
{
    // Spreadsheets count days from the end of 1899. These are the years 1927 to 2119.
    private const double SerialOf1970 = 25_569;
    private const double FirstSerial = 10_000;
    private const double LastSerial = 80_000;

    private const double FirstCompact = 1900_01_01;
    private const double LastCompact = 2100_12_31;

    // The years 1985 to 2065.
    private const double FirstUnixSecond = 5e8;
    private const double LastUnixSecond = 3e9;
    private const double Milliseconds = 1000;

    /// <summary>The day since 1970 and the way in which the number gives it; null if it is no date in any.</summary>
    public static (double Day, string Way)? Read(double number) =>
        number switch
        {
            >= FirstSerial and <= LastSerial => (number - SerialOf1970, "a spreadsheet's serial numbers"),
            >= FirstCompact and <= LastCompact when Compact(number) is { } day => (day, "year, month and day"),
            >= FirstUnixSecond and <= LastUnixSecond => (number / TimeSpan.SecondsPerDay, "seconds since 1970"),
            >= FirstUnixSecond * Milliseconds and <= LastUnixSecond * Milliseconds => (
                number / TimeSpan.MillisecondsPerDay,
                "milliseconds since 1970"
            ),
            _ => null,
        };

    private static double? Compact(double number)
    {
        string text = Words.Exact(number);
        return DateTime.TryParseExact(text, "yyyyMMdd", CultureInfo.InvariantCulture, default, out DateTime day)
            ? Timestamp.DaysSince1970(day)
            : null;
    }
}
