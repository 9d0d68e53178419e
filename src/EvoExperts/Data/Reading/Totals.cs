using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Finds the rows that sum up others: subtotals within a table, and totals at its end.</summary>
internal static partial class Totals
{
    private const int MostRows = 4;

    // Above fewer rows than these, a sum may be chance, and a label alone may be a level like any other.
    private const int FewestRowsForASum = 3;
    private const int FewestRowsWithoutALabel = 6;
    private const int FewestRowsForALabel = 10;

    // A total may have been taken before its rows were rounded.
    private const double Tolerance = 1e-3;

    // Adding up a long table takes time, so it is given up once so many columns have all failed.
    private const int ColumnsTried = 4;
    private const int TextsCompared = 200;
    private const int TextsSearched = 2000;

    private const string SumWords =
        "(grand |overall |sub)?totals?|sum|summe|gesamt(summe)?|insgesamt|totaal|totale|somme|suma|итого|合計|合计|总计";
    private const string MeanWords = "average|avg|mean|mittelwert|durchschnitt|moyenne";

    public static bool IsLabel(string text) => SumLabel().IsMatch(text) || MeanLabel().IsMatch(text);

    public static void Remove(Column[] columns, List<int> lines, List<string> notices)
    {
        List<int> removedLines = [];
        void RemoveRows(HashSet<int> rows)
        {
            if (rows.Count == 0)
                return;

            removedLines.AddRange(rows.Select(row => lines[row]));
            HashSet<int> gone = [.. removedLines];
            lines.RemoveAll(gone.Contains);
            Array.ForEach(columns, column => column.Remove(rows));
        }

        RemoveRows(Subtotals(columns));
        int count = Count(columns, lines.Count);
        RemoveRows([.. Enumerable.Range(lines.Count - count, count)]);
        if (removedLines.Count > 0)
            notices.Add($"Left out {Words.Lines(removedLines.Order())}, as the totals of the rows above.");
    }

    /// <summary>Labelled rows with the sum of the rows since the last such row. Most labelled rows must have one.</summary>
    private static HashSet<int> Subtotals(Column[] columns)
    {
        Column? holder = columns
            .Take(ColumnsTried)
            .FirstOrDefault(column => column.Texts.Take(TextsSearched).Any(SubtotalLabel().IsMatch));
        int[] labelled = holder?.RowsWhere(SubtotalLabel().IsMatch) ?? [];
        if (labelled.Length < 2)
            return [];

        HashSet<int> sums = [];
        foreach (Column column in columns)
        {
            double[] values = column.Map(text => ValueOf(column, text));
            bool SumsItsPart(int row, int at)
            {
                int start = at == 0 ? 0 : labelled[at - 1] + 1;
                return row - start > 1
                    && values[row] != 0
                    && AreClose(values[row], values[start..row].Where(double.IsFinite).Sum());
            }

            int[] found = [.. labelled.Where(SumsItsPart)];
            if (found.Length * 2 > labelled.Length)
                sums.UnionWith(found);
        }

        return sums;
    }

    private static int Count(Column[] columns, int rows)
    {
        int end = rows;
        while (end > FewestRowsForASum && rows - end < MostRows && LabelOf(columns, end - 1) is not null)
            end--;

        if (end == rows)
            return rows > FewestRowsWithoutALabel && AddsUp(columns, rows - 1) ? 1 : 0;

        bool IsConfirmed(int row) =>
            (end >= FewestRowsForALabel && BareSumLabel().IsMatch(LabelOf(columns, row)!))
            || columns.Any(column => Summarises(column, row, end));
        return Enumerable.Range(end, rows - end).Any(IsConfirmed) ? rows - end : 0;
    }

    private static string? LabelOf(Column[] columns, int row)
    {
        Column? holder = Array.Find(columns, column => IsLabel(column.TextAt(row)));
        return holder?.TextAt(row) is { } label && holder.CountOf(label) == 1 ? label : null;
    }

    /// <summary>Without a label, half of the row's numbers must be sums, and more than one unless it has no other.</summary>
    private static bool AddsUp(Column[] columns, int row)
    {
        Column[] filled = [.. columns.Where(column => double.IsFinite(ValueOf(column, column.TextAt(row))))];
        if (!filled.Take(ColumnsTried).Any(column => ExceedsFirstValues(column, row) && IsSum(column, row, row)))
            return false;

        int sums = filled.Count(column => IsSum(column, row, row));
        bool standsAlone = columns.Length > 1 && columns.Count(column => column.TextAt(row).Length > 0) == 1;
        return standsAlone || (sums > 1 && 2 * sums >= filled.Length);
    }

    // This rules out nearly every row without adding anything up.
    private static bool ExceedsFirstValues(Column column, int row)
    {
        double size = Math.Abs(ValueOf(column, column.TextAt(row)));
        return !column.Texts.Take(TextsCompared).Any(text => Math.Abs(ValueOf(column, text)) > size);
    }

    private static bool Summarises(Column column, int row, int end)
    {
        double value = ValueOf(column, column.TextAt(row));
        if (!double.IsFinite(value))
            return false;

        (double sum, int count, _) = Above(column, end);
        return IsSum(column, row, end) || (!double.IsInteger(value) && AreClose(value, sum / count));
    }

    private static bool IsSum(Column column, int row, int end)
    {
        double value = ValueOf(column, column.TextAt(row));
        (double sum, int count, double largest) = Above(column, end);
        return count >= FewestRowsForASum && Math.Abs(value) > largest && AreClose(value, sum);
    }

    private static (double Sum, int Count, double Largest) Above(Column column, int end)
    {
        (double sum, int count, double largest) = (0, 0, 0);
        foreach (double value in column.Map(text => ValueOf(column, text)).AsSpan(0, end))
        {
            if (double.IsNaN(value))
                continue;

            sum += value;
            count++;
            largest = Math.Max(largest, Math.Abs(value));
        }

        return (sum, count, largest);
    }

    private static bool AreClose(double value, double expected) =>
        Math.Abs(value - expected) <= Tolerance * Math.Abs(expected);

    private static double ValueOf(Column column, string text) => column.QuantityOf(text)?.Value ?? double.NaN;

    [GeneratedRegex($@"^({SumWords})( \w+| \(.*\))?:?$", Spelling.AnyCase)]
    private static partial Regex SumLabel();

    // With another word it may be a name, such as Total Recall.
    [GeneratedRegex($@"^({SumWords})( \(.*\))?:?$", Spelling.AnyCase)]
    private static partial Regex BareSumLabel();

    [GeneratedRegex($@"(^| |-)({SumWords}|zwischensumme)( |:|$)", Spelling.AnyCase)]
    private static partial Regex SubtotalLabel();

    [GeneratedRegex($"^({MeanWords}):?$", Spelling.AnyCase)]
    private static partial Regex MeanLabel();
}
