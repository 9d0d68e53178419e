using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Spots the columns of numbers that stand for no quantity: codes and dates.</summary>
internal static partial class DisguisedNumbers
{
    // Without a telling name, serial numbers must be many, and all of the years 1990 to 2035.
    private const int FewestTextsWithoutAName = 8;
    private const double FirstRecentSerial = 32_874;
    private const double LastRecentSerial = 49_674;
    private const double FirstRecentCompact = 1950_01_01;
    private const double LastRecentCompact = 2050_12_31;

    private const string DateWords = "dates?|datetime|timestamp|stamp|ts|dt|datum|fecha|born|birthday|dob";

    // These also name durations and counts, as in response_time or bytes_updated.
    private const string VagueDateWords = "day|time|when|start|end|created|updated|since";

    /// <summary>Null if nothing speaks for codes.</summary>
    public static string? SignOfCodes(Column column)
    {
        if (LevelColumn.HoldsVersions(column))
            return "has the likes of 1.1 and 1.10";

        if (ColumnContents.ArePaddedCodes(column) && !UselessInputs.IsNamedAsATime(column.Name))
            return "has leading zeros";

        bool isPostcode = PostcodeName().IsMatch(Parted(column.Name)) && ColumnContents.AreWhole(column);
        return isPostcode ? "is named like a postcode" : null;
    }

    /// <summary>Under such a name, 1.2.10 is no date.</summary>
    public static bool IsNamedAsAVersion(string name) =>
        VersionName().IsMatch(Parted(name)) && !DateName().IsMatch(Parted(name));

    public static bool AreDates(Column column)
    {
        string name = Parted(column.Name);
        bool isNamed = DateName().IsMatch(name);
        bool isVaguelyNamed = VagueDateName().IsMatch(name);
        if (
            !isNamed
            && (AmountName().IsMatch(name) || (!isVaguelyNamed && column.Texts.Count < FewestTextsWithoutAName))
        )
            return false;

        string? WayOf(double number)
        {
            bool isRecentSerial = number is >= FirstRecentSerial and <= LastRecentSerial;
            bool isRecentCompact = number is >= FirstRecentCompact and <= LastRecentCompact;
            bool isUnixTime = number > LastRecentCompact;
            bool isLikely =
                (isRecentSerial && !DurationName().IsMatch(name)) || isRecentCompact || (isUnixTime && isVaguelyNamed);
            return isNamed || isLikely ? NumberedDates.Read(number)?.Way : null;
        }

        // A word or a penalty stands as 0, which is no date.
        double NumberOf(string text)
        {
            if (column.IsMissing(text, amongNumbers: true))
                return double.NaN;

            return text.Length > 0 && Cells.TryPlainNumber(text, column.Mark, out double number) ? number : 0;
        }

        // The first number rules out nearly every column, without a look at the rest.
        string? way = WayOf(column.Texts.Select(NumberOf).FirstOrDefault(double.IsFinite));
        return way is not null && column.Map(NumberOf).Where(double.IsFinite).All(number => WayOf(number) == way);
    }

    /// <summary>With a blank wherever a word ends, as in orderDate or order_date.</summary>
    private static string Parted(string name) => WordBreak().Replace(name, " ");

    [GeneratedRegex(@"[\W_]+|(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex WordBreak();

    [GeneratedRegex($@"\b({DateWords})\b| (at|on)$|^(?!up|candi)\w+(date|datum)$", Spelling.AnyCase)]
    private static partial Regex DateName();

    [GeneratedRegex($@"\b({VagueDateWords})\b", Spelling.AnyCase)]
    private static partial Regex VagueDateName();

    [GeneratedRegex(
        @"duration|elapsed|latency|response|run ?time|\b(ms|us|s|secs?|seconds|minutes|hours|days)\b",
        Spelling.AnyCase
    )]
    private static partial Regex DurationName();

    [GeneratedRegex(@"\b(version|ver|firmware)\b", Spelling.AnyCase)]
    private static partial Regex VersionName();

    [GeneratedRegex(
        @"price|salary|wage|income|cost|amount|revenue|sales|value|total|mile|km|pressure|load\b|bytes|size|\bcount|id$",
        Spelling.AnyCase
    )]
    private static partial Regex AmountName();

    [GeneratedRegex(@"\b(zip|post|postal|pin) ?code$|\b(zip|plz|fips)$", Spelling.AnyCase)]
    private static partial Regex PostcodeName();
}
