namespace EvoExperts.Data;

/// <summary>Tells from the start of a delimited text what separates its cells.</summary>
internal static class SeparatorGuesser
{
    private const int RowsSampled = 60;

    // Numbers are looked for in the last of the sampled rows, away from titles and the header.
    private const int RowsSearchedForNumbers = 10;
    private const int ColumnsSearchedForNumbers = 50;

    // Splitting lines alike and leaving numbers whole can each earn this many points.
    private const int FullPoints = 10;

    // Blanks occur inside cells of every kind of file, so they must do clearly better to win.
    private const int BlankPenalty = 3;
    private const int CommaPenalty = 1;

    // If no separator splits this share of the lines alike, the text shows none.
    private const double LeastAlikeShare = 0.3;

    // To stay in the running, a separator must split this many lines alike for each that the best one does.
    private const double LeastShareOfBest = 0.6;

    // Keeps a text without rows from dividing by zero.
    private const double Tiny = 1e-9;

    private static readonly char[] Separators = ['\t', ';', '|', ',', ' '];

    /// <summary>The one that splits the most lines alike, and then leaves the most numbers whole.</summary>
    public static char Guess(string start, ReadOptions options)
    {
        if (IsOneKnownColumn(start, options))
            return '\t';

        Rating[] ratings = [.. Separators.Select(separator => Rate(separator, start, options.Rules))];
        double bestShare = ratings.Max(rating => rating.AlikeShare);
        if (bestShare < LeastAlikeShare)
            return ',';

        IEnumerable<Rating> contenders = ratings.Where(rating => rating.AlikeShare >= LeastShareOfBest * bestShare);
        return contenders.MaxBy(rating => Points(rating, bestShare)).Separator;
    }

    // Its commas and blanks are then part of its values.
    private static bool IsOneKnownColumn(string start, ReadOptions options)
    {
        string? firstLine = new StringReader(start).ReadLine();
        if (firstLine is null || start.Contains('\t'))
            return false;

        string heading = Table.Fold(firstLine.Trim('"'));
        return options.ExpectedNames.Select(Table.Fold).Contains(heading, StringComparer.OrdinalIgnoreCase);
    }

    private static Rating Rate(char separator, string start, ReadingRules rules)
    {
        var splitter = new LooseSplitter(separator, "\"") { Forgiving = true };
        IEnumerable<string[]> allRows = splitter.Split(new StringReader(start)).Select(row => row.Cells);
        string[][] rows = [.. allRows.Where(HasText).Take(RowsSampled)];

        string[][] alike = RowsOfCommonestWidth(rows);
        double alikeShare = alike.Length / (rows.Length + Tiny);
        return new Rating(separator, alikeShare, NumberPoints(alike, rules));
    }

    private static bool HasText(string[] row) => row.Any(cell => cell.Length > 0);

    private static string[][] RowsOfCommonestWidth(string[][] rows)
    {
        var byWidth = rows.Where(row => row.Length > 1).GroupBy(row => row.Length);
        var commonest = byWidth.MaxBy(group => group.Count());
        return commonest?.ToArray() ?? [];
    }

    private static int NumberPoints(string[][] rows, ReadingRules rules)
    {
        IEnumerable<string[]> lastRows = rows.TakeLast(RowsSearchedForNumbers);
        IEnumerable<string> cells = lastRows.SelectMany(row => row.Take(ColumnsSearchedForNumbers));
        string[] filled = [.. cells.Where(cell => cell.Length > 0)];

        bool IsQuantity(string cell) => rules.ReadsUnits && Quantity.Parse(cell, DecimalMark.Point) is not null;
        int numbers = filled.Count(cell => Cells.IsNumber(cell) || Cells.IsDate(cell) || IsQuantity(cell));
        return numbers * FullPoints / Math.Max(1, filled.Length);
    }

    private static double Points(Rating rating, double bestShare)
    {
        int penalty = rating.Separator switch
        {
            ' ' => BlankPenalty,
            ',' => CommaPenalty,
            _ => 0,
        };
        double alikePoints = FullPoints * rating.AlikeShare / bestShare;
        return (rating.NumberPoints - penalty) + alikePoints;
    }

    private readonly record struct Rating(char Separator, double AlikeShare, int NumberPoints);
}
