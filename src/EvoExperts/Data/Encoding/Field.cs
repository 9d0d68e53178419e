namespace EvoExperts.Data;

internal enum FieldKind
{
    Number,
    Category,
    Date,
}

/// <summary>
/// A column that a model uses. Its cells become raw values: the number, the day, or the level's index;
/// NaN when missing.
/// </summary>
internal sealed record Field(string Name, FieldKind Kind, string[] Levels, DateOrder? Dates = null)
{
    public const double UnknownLevel = -1;

    public static Field Numeric(string name) => new(name, FieldKind.Number, []);

    /// <summary>The network outputs that this field needs as a target: two classes share one.</summary>
    public int Width => Levels.Length > 2 ? Levels.Length : 1;

    public double[] Read(Table table, Column column) =>
        Kind switch
        {
            FieldKind.Number => ReadNumbers(table, column),
            FieldKind.Date => ReadDates(table, column),
            _ => ReadLevels(column),
        };

    private static double[] ReadNumbers(Table table, Column column)
    {
        const string Remedy = "Mend it, name it with --missing, or read the column with --categorical.";

        double OfText(string text)
        {
            if (column.NumberOf(text) is { } number)
                return number;

            throw table.Error(column, text, $"is not a number. {Remedy}");
        }

        return column.Map(OfText);
    }

    private double[] ReadDates(Table table, Column column)
    {
        DateOrder order = table.DateOrderOf(column, Dates) ?? DateOrder.Dmy;

        double OfText(string text)
        {
            if (column.IsMissing(text, amongNumbers: true))
                return double.NaN;

            if (Cells.Date(text, order) is { } day)
                return day;

            const string Remedy = "Mend it, name it with --missing, or give the order with --dates.";
            throw table.Error(column, text, $"is not a date. {Remedy}");
        }

        double RefuseNumber(double number)
        {
            const string Remedy = "Mend it, or name it with --missing.";
            string name = Words.Quote(column.Name);
            throw table.Error($"column {name} holds dates, and also the number {Words.Exact(number)}. {Remedy}");
        }

        return column.Map(OfText, RefuseNumber);
    }

    // Another program may have saved 2 as 2.0, or true as TRUE.
    private double[] ReadLevels(Column column)
    {
        Dictionary<string, double> exact = [];
        Dictionary<string, double> anyCase = new(StringComparer.OrdinalIgnoreCase);
        Dictionary<double, double> byNumber = [];
        foreach ((int index, string level) in Levels.Index())
        {
            exact[level] = index;

            bool isAmbiguous = anyCase.ContainsKey(level);
            anyCase[level] = isAmbiguous ? UnknownLevel : index;

            if (Cells.Number(level, DecimalMark.Point) is { } number)
                byNumber.TryAdd(number, index);
        }

        bool levelsAreNumbers = byNumber.Count == Levels.Length;

        double OfNumber(double number) => byNumber.GetValueOrDefault(number, UnknownLevel);

        double OfText(string text)
        {
            if (exact.TryGetValue(text, out double level))
                return level;

            if (column.IsMissing(text, amongNumbers: levelsAreNumbers))
                return double.NaN;

            if (anyCase.TryGetValue(text, out level))
                return level;

            return column.NumberOf(text) is { } number ? OfNumber(number) : UnknownLevel;
        }

        return column.Map(OfText, OfNumber);
    }
}
