namespace EvoExperts.Data;

/// <summary>Tells whether a table's top row names its columns or is a row like the others.</summary>
internal static class HeaderGuesser
{
    // A column still holds values if no more than one in ten of its first cells is a word.
    private const int RowsSampled = 50;
    private const int CellsPerStrayWord = 10;

    // Two numbers always rise in equal steps if they rise at all.
    private const int ShortestRun = 3;
    private const int MostCellsBesideRun = 2;

    // A run that starts above this is taken for years or wavelengths.
    private const int LargestPlainStart = 100;

    // Stands for a number that is not whole, and breaks any run.
    private const long NotWhole = -1;

    public static bool IsHeader(string[] top, string[][] below, ReadOptions options)
    {
        if (HoldsExpectedNames(top, options.ExpectedNames))
            return true;

        if (below.Length == 0)
            return top.All(IsWordOrEmpty);

        int width = Math.Min(top.Length, below.Min(row => row.Length));
        int[] columns = [.. Enumerable.Range(0, width)];
        int[] valueColumns = [.. columns.Where(at => HoldsValues(top, below, at))];
        bool NeverRecurs(int column) => below.All(row => row[column] != top[column]);

        int wordsAboveValues = valueColumns.Count(at => IsWord(top[at]));
        int filledAboveValues = valueColumns.Count(at => top[at].Length > 0);
        if (wordsAboveValues > 0)
        {
            bool areMostlyWords = wordsAboveValues * 2 >= filledAboveValues;
            return areMostlyWords || columns.Except(valueColumns).All(NeverRecurs);
        }

        // Columns named by their number, year or wavelength.
        if (StartOfRun(top) is { } start && below.All(row => StartOfRun(row) is null))
        {
            if (start == 0)
                return valueColumns.Any(at => !HoldsOnlyIntegers(below, at));

            return start > LargestPlainStart;
        }

        return filledAboveValues == 0 && columns.All(NeverRecurs);
    }

    public static bool IsWord(string cell) =>
        !Cells.IsMissing(cell, amongNumbers: true) && !Cells.IsNumber(cell) && !Cells.IsDate(cell);

    public static bool IsWordOrEmpty(string cell) => cell.Length == 0 || IsWord(cell);

    private static bool HoldsExpectedNames(string[] top, string[] expected)
    {
        HashSet<string> names = new(expected.Select(Table.Fold), StringComparer.OrdinalIgnoreCase);
        string[] found = [.. top.Where(cell => names.Contains(Table.Fold(cell)))];
        if (found.Any(IsWord))
            return true;

        // A small number among the expected names is a column's number, and says nothing.
        bool foundHalf = found.Length * 2 >= expected.Length;
        return foundHalf && found.Any(cell => Cells.Number(cell, DecimalMark.Point) > top.Length);
    }

    /// <summary>Whether the column holds numbers or dates below the top row.</summary>
    private static bool HoldsValues(string[] top, string[][] below, int column)
    {
        IEnumerable<string> cells = below.Select(row => row[column]);
        int sampled = Math.Min(RowsSampled, below.Length);
        int strayWords = cells.Take(sampled).Count(cell => cell != top[column] && IsWord(cell));
        if (strayWords * CellsPerStrayWord > sampled)
            return false;

        return !cells.All(IsWordOrEmpty);
    }

    private static bool HoldsOnlyIntegers(string[][] rows, int column) =>
        rows.All(row => int.TryParse(row[column], out _));

    /// <summary>The first of a row's numbers, if they are whole and rise in equal steps.</summary>
    private static long? StartOfRun(string[] row)
    {
        long[] numbers = [.. row.Where(Cells.IsNumber).Select(AsWhole)];
        if (numbers.Length < ShortestRun || row.Length - numbers.Length > MostCellsBesideRun)
            return null;

        long start = numbers[0];
        long step = numbers[1] - start;
        if (start < 0 || step <= 0)
            return null;

        for (int at = 2; at < numbers.Length; at++)
        {
            if (numbers[at] != start + (at * step))
                return null;
        }

        return start;
    }

    private static long AsWhole(string cell) => int.TryParse(cell, out int whole) ? whole : NotWhole;
}
