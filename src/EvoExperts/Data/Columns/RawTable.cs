namespace EvoExperts.Data;

/// <summary>A table's raw values, column by column.</summary>
internal sealed record RawTable(double[][] Inputs, double[][] Targets, int Rows)
{
    /// <summary>Rows with the same number here are held out together. Null if each is on its own.</summary>
    public int[]? Groups { get; init; }

    /// <summary>For each row of a stream, the sequence that it belongs to. Null if all are one.</summary>
    public string[]? Sequences { get; init; }

    /// <summary>Null unless its rows are a forecaster's examples.</summary>
    public ForecastTargets? Forecasts { get; init; }

    /// <summary>With its targets as the user knows them.</summary>
    public RawTable Observed => Forecasts is null ? this : this with { Targets = Forecasts.Values, Forecasts = null };

    /// <summary>The rows of the file that had a cell which does not fit its column.</summary>
    public int[] Skipped { get; init; } = [];

    /// <summary>The rows by their first target, and equal ones in their own order.</summary>
    public int[] RankedByTarget => field ??= Rank(Targets[0]);

    /// <summary>Each row's place among those of the file; null while all are there.</summary>
    private int[]? Origins { get; init; }

    /// <summary>Targets that are not asked for, or not there, are all missing.</summary>
    public static RawTable Read(Schema schema, Table table, bool withTargets)
    {
        double[][] inputs = schema.ReadInputs(table);
        double[][] targets = withTargets ? schema.ReadTargets(table) : MissingTargets(schema, table.Rows);
        var all = new RawTable(inputs, targets, table.Rows) { Sequences = schema.ReadSequences(table) };
        if (!table.SkipsBadRows)
            return all;

        double[][] spoilt = [.. inputs.Concat(targets).Where(column => column.Contains(Field.Unreadable))];
        ILookup<bool, int> isBad = Enumerable
            .Range(0, all.Rows)
            .ToLookup(row => spoilt.Any(column => column[row] == Field.Unreadable));
        return all.Keeping([.. isBad[false]]) with { Skipped = [.. isBad[true]] };
    }

    public int OriginOf(int row) => Origins?[row] ?? row;

    /// <summary>The places in the file of the rows that pass the test.</summary>
    public int[] OriginsWhere(Func<int, bool> test) => [.. Enumerable.Range(0, Rows).Where(test).Select(OriginOf)];

    public bool AreOfOneSequence(int row, int other) => Sequences?[row] == Sequences?[other];

    /// <summary>The rows of each sequence, wherever they stand.</summary>
    public IEnumerable<int[]> EachSequence() =>
        Enumerable.Range(0, Rows).GroupBy(row => Sequences?[row], (_, own) => own.ToArray());

    /// <summary>In the order in which the file brings them up.</summary>
    public IEnumerable<string> SequenceNames() =>
        Sequences is null ? [] : Enumerable.Range(0, Rows).OrderBy(OriginOf).Select(row => Sequences[row]).Distinct();

    /// <summary>As <see cref="EachSequence"/>, but a name that comes back is another sequence.</summary>
    public IEnumerable<int[]> EachBlock()
    {
        int start = 0;
        for (int end = 1; end <= Rows; end++)
        {
            if (end < Rows && AreOfOneSequence(start, end))
                continue;

            yield return [.. Enumerable.Range(start, end - start)];
            start = end;
        }
    }

    public bool HasTargets(int row)
    {
        foreach (double[] target in Targets)
        {
            if (double.IsNaN(target[row]))
                return false;
        }

        return true;
    }

    public bool AreEqual(int row, int other) => Inputs.Concat(Targets).All(column => column[row].Equals(column[other]));

    /// <summary>The rows must rise.</summary>
    public RawTable Keeping(int[] rows) => rows.Length == Rows ? this : InOrder(rows);

    public RawTable InOrder(int[] rows)
    {
        if (rows.SequenceEqual(Enumerable.Range(0, Rows)))
            return this;

        return new RawTable(Pick(Inputs, rows), Pick(Targets, rows), rows.Length)
        {
            Groups = Groups?.At(rows),
            Sequences = Sequences?.At(rows),
            Forecasts = Forecasts?.At(rows),
            Skipped = Skipped,
            Origins = Array.ConvertAll(rows, OriginOf),
        };
    }

    /// <summary>Every row in turn, or in the given order. The two arrays are used again for the next.</summary>
    public IEnumerable<(int Row, double[] Inputs, double[] Targets)> EachRow(int[]? order = null)
    {
        double[] inputs = new double[Inputs.Length];
        double[] targets = new double[Targets.Length];
        foreach (int row in order ?? Enumerable.Range(0, Rows))
        {
            for (int column = 0; column < inputs.Length; column++)
                inputs[column] = Inputs[column][row];
            for (int column = 0; column < targets.Length; column++)
                targets[column] = Targets[column][row];
            yield return (row, inputs, targets);
        }
    }

    // Sorting plain numbers and then each tie is several times as fast as sorting pairs.
    private static int[] Rank(double[] values)
    {
        double[] sorted = [.. values];
        int[] rows = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(sorted, rows);

        int start = 0;
        for (int end = 1; end <= rows.Length; end++)
        {
            if (end < rows.Length && sorted[end] == sorted[start])
                continue;

            rows.AsSpan(start..end).Sort();
            start = end;
        }

        return rows;
    }

    private static double[][] MissingTargets(Schema schema, int rows) =>
        [.. schema.Targets.Select(_ => Enumerable.Repeat(double.NaN, rows).ToArray())];

    private static double[][] Pick(double[][] columns, int[] rows) => [.. columns.Select(column => column.At(rows))];
}
