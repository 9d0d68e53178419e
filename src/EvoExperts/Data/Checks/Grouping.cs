namespace EvoExperts.Data;

/// <summary>Finds the rows that must be held out together, since each would give the others away.</summary>
internal static class Grouping
{
    // Few columns of few values repeat by chance, and new rows will too. Copies must be this many times as common.
    private const double TimesChance = 10;
    private const int FewestDistinctRows = 16;

    /// <summary>Each row's group, as the first row in it; null if the schema has no groups.</summary>
    public static int[]? Of(Schema schema, Table table, RawTable rows)
    {
        if (schema.GroupColumns.Length > 0)
            return ByColumns([.. schema.GroupColumns.Select(name => table.Find(name)!)], rows);

        return schema.GroupsCopies ? FirstOfEach(Fingerprints(rows)) : null;
    }

    /// <summary>How many rows repeat an earlier one in all inputs and targets; 0 if chance explains them.</summary>
    public static int CountCopies(RawTable rows)
    {
        long[] fingerprints = Fingerprints(rows);
        Array.Sort(fingerprints);
        int distinct = 1 + Enumerable.Range(1, rows.Rows - 1).Count(at => fingerprints[at] != fingerprints[at - 1]);
        if (distinct == rows.Rows || distinct < FewestDistinctRows)
            return 0;

        // A rough bound is enough, so the columns count as independent, and only until chance is ruled out.
        double observed = ShareOfEqualPairs(fingerprints);
        double chance = 1;
        foreach (double[] column in rows.Inputs.TakeWhile(_ => chance * TimesChance >= observed))
            chance *= ShareOfEqualPairs(column);

        return chance * TimesChance < observed ? rows.Rows - distinct : 0;
    }

    private static int[] ByColumns(Column[] columns, RawTable rows)
    {
        // A row that names nobody is a group of its own.
        (string Name, int Row) KeyOf(int row)
        {
            string[] cells = [.. columns.Select(column => column.TextAt(rows.OriginOf(row)))];
            return columns.Zip(cells).All(cell => cell.First.IsMissing(cell.Second, amongNumbers: false))
                ? ("", row)
                : (string.Join('\0', cells.Select(Spelling.InAnyCase)), -1);
        }

        return FirstOfEach([.. Enumerable.Range(0, rows.Rows).Select(KeyOf)]);
    }

    private static int[] FirstOfEach<TKey>(TKey[] keys)
        where TKey : notnull
    {
        Dictionary<TKey, int> firstRows = [];
        return [.. keys.Select((key, row) => firstRows.TryAdd(key, row) ? row : firstRows[key])];
    }

    private static long[] Fingerprints(RawTable rows)
    {
        long[] fingerprints = new long[rows.Rows];
        foreach (double[] column in rows.Inputs.Concat(rows.Targets))
        {
            for (int row = 0; row < column.Length; row++)
            {
                // All missing values are alike, and so are 0 and -0.
                ulong bits = double.IsNaN(column[row])
                    ? ulong.MaxValue
                    : BitConverter.DoubleToUInt64Bits(column[row] + 0.0);
                fingerprints[row] = (long)SeededRandom.Mix((ulong)fingerprints[row] + bits + 1);
            }
        }

        return fingerprints;
    }

    private static double ShareOfEqualPairs<TValue>(TValue[] values)
        where TValue : notnull
    {
        double pairs = values.CountBy(value => value).Sum(same => same.Value * (same.Value - 1.0));
        return pairs / (values.Length * (values.Length - 1.0));
    }
}
