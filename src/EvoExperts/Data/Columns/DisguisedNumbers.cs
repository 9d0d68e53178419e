using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Spots the columns of numbers that stand for no quantity: codes and dates.</summary>
internal static partial class DisguisedNumbers
{
    // Codes that repeat less than this are of more use as numbers, since neighbours tend to be alike.
    private const double MostDistinctCodes = 0.3;

    // Without a telling name, serial numbers must be many, and all of the years 1990 to 2035.
    private const int FewestTextsWithoutAName = 8;
    private const double FirstRecentSerial = 32_874;
    private const double LastRecentSerial = 49_674;
    private const double FirstRecentCompact = 1950_01_01;
    private const double LastRecentCompact = 2050_12_31;

    private const string DateWords =
        "dates?|datetime|day|time|timestamp|stamp|ts|dt|when|datum|fecha|start|end|born|birthday|dob|created|updated|since";

    /// <summary>Null if nothing speaks for codes.</summary>
    public static string? SignOfCodes(Table table, Column column)
    {
        if (LevelColumn.HoldsVersions(column))
            return "has the likes of 1.1 and 1.10";

        bool isPadded = ColumnContents.ArePaddedCodes(column) && !UselessInputs.IsNamedAsATime(column.Name);
        bool isPostcode = PostcodeName().IsMatch(Parted(column.Name)) && ColumnContents.AreWhole(column);
        if (!isPadded && !isPostcode)
            return null;

        bool repeats = LevelColumn.LevelsOf(column).Length <= MostDistinctCodes * table.Rows;
        if (!repeats)
            return null;

        return isPadded ? "has leading zeros" : "is named like a postcode";
    }

    public static bool AreDates(Column column)
    {
        bool isNamed = DateName().IsMatch(Parted(column.Name));
        if (!isNamed && (column.Texts.Count < FewestTextsWithoutAName || AmountName().IsMatch(column.Name)))
            return false;

        string? WayOf(double number)
        {
            bool isRecent =
                number
                is (>= FirstRecentSerial and <= LastRecentSerial)
                    or (>= FirstRecentCompact and <= LastRecentCompact);
            return isNamed || isRecent ? NumberedDates.Read(number)?.Way : null;
        }

        // A word or a price stands as 0, which is no date.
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

    [GeneratedRegex(
        $@"\b({DateWords})\b| (at|on)$|^(?!up|candi)\w+(date|datum)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex DateName();

    [GeneratedRegex(
        "price|salary|wage|income|cost|amount|revenue|sales|value|total|mile|km|pressure|load|id$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex AmountName();

    [GeneratedRegex(
        @"\b(zip|post|postal|pin) ?code$|\b(zip|plz|fips)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex PostcodeName();
}
