namespace EvoExperts.Data;

internal enum FieldKind
{
    Number,
    Category,
    Date,
}

/// <summary>A column that a model uses. Its cells become raw values: the number, the day, or the level's index; NaN when missing.</summary>
internal sealed record Field(string Name, FieldKind Kind, string[] Levels, DateOrder? Dates = null)
{
    public const double UnknownLevel = -1;

    public static Field Numeric(string name) => new(name, FieldKind.Number, []);

    /// <summary>The network outputs that this field needs as a target: two classes share one.</summary>
    public int Width => Levels.Length > 2 ? Levels.Length : 1;

    public double[] Read(Table table, Column column) => Kind switch
    {
        FieldKind.Number => column.Map(text => column.NumberOf(text)
            ?? throw table.Error(column, text, "is not a number. Mend it, name it with --missing, or read the column with --categorical.")),
        FieldKind.Date => ReadDates(table, column, table.DateOrderOf(column, Dates) ?? DateOrder.Dmy),
        _ => ReadLevels(column),
    };

    private static double[] ReadDates(Table table, Column column, DateOrder order) => column.Map(
        text => column.IsMissing(text, amongNumbers: true) ? double.NaN
            : Cells.Date(text, order) ?? throw table.Error(column, text, "is not a date. Mend it, name it with --missing, or give the order with --dates."),
        number => throw table.Error($"column {Words.Quote(column.Name)} holds dates, and also the number {Words.Exact(number)}. Mend it, or name it with --missing."));

    // Another program may have saved 2 as 2.0, or true as TRUE.
    private double[] ReadLevels(Column column)
    {
        Dictionary<string, double> exact = [], anyCase = new(StringComparer.OrdinalIgnoreCase);
        Dictionary<double, double> byNumber = [];
        foreach ((int index, string level) in Levels.Index())
        {
            exact[level] = index;
            anyCase[level] = anyCase.ContainsKey(level) ? UnknownLevel : index;
            if (Cells.Number(level, DecimalMark.Point) is { } number)
                byNumber.TryAdd(number, index);
        }

        double OfNumber(double number) => byNumber.GetValueOrDefault(number, UnknownLevel);
        return column.Map(
            text => exact.TryGetValue(text, out double level) ? level
                : column.IsMissing(text, amongNumbers: byNumber.Count == Levels.Length) ? double.NaN
                : anyCase.TryGetValue(text, out level) ? level
                : column.NumberOf(text) is { } number ? OfNumber(number) : UnknownLevel,
            OfNumber);
    }
}
