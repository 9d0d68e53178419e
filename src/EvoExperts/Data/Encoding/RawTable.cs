namespace EvoExperts.Data;

/// <summary>A table's raw values, column by column.</summary>
internal sealed record RawTable(double[][] Inputs, double[][] Targets, int Rows)
{
    /// <summary>Targets that are not asked for, or not there, are all missing.</summary>
    public static RawTable Read(Schema schema, Table table, bool withTargets)
    {
        double[][] inputs = schema.ReadInputs(table);
        double[][] targets = withTargets ? schema.ReadTargets(table) : MissingTargets(schema, table.Rows);
        return new RawTable(inputs, targets, table.Rows);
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

    public RawTable Keeping(int[] rows)
    {
        if (rows.Length == Rows)
            return this;

        return new RawTable(Pick(Inputs, rows), Pick(Targets, rows), rows.Length);
    }

    public void CopyRow(int row, Span<double> inputs, Span<double> targets)
    {
        for (int column = 0; column < Inputs.Length; column++)
            inputs[column] = Inputs[column][row];

        for (int column = 0; column < Targets.Length; column++)
            targets[column] = Targets[column][row];
    }

    private static double[][] MissingTargets(Schema schema, int rows) =>
        [.. schema.Targets.Select(_ => Enumerable.Repeat(double.NaN, rows).ToArray())];

    private static double[][] Pick(double[][] columns, int[] rows) => [.. columns.Select(column => Pick(column, rows))];

    private static double[] Pick(double[] column, int[] rows) => Array.ConvertAll(rows, row => column[row]);
}
