namespace EvoExperts.Data;

internal enum FieldKind
{
    Number,
    Category,
    Date,
}

/// <summary>Which values a number in a policy's action may take.</summary>
internal enum NumberForm
{
    Real,

    /// <summary>The network's output is rounded.</summary>
    Whole,

    /// <summary>Whole numbers in no order, each of which has a score. A group within the network picks one.</summary>
    Choice,
}

/// <summary>How the training file wrote a column's dates.</summary>
internal enum DateStyle
{
    Plain,

    /// <summary>All in UTC, so a later time in another zone is converted.</summary>
    Utc,

    /// <summary>With offsets from UTC. The hour on the local clock is what counts.</summary>
    Local,

    /// <summary>Times without a day, even where one looks like a date, as 10.03.04 does.</summary>
    Clock,

    /// <summary>See <see cref="NumberedDates"/>.</summary>
    Numbered,

    /// <summary>See <see cref="Periods"/>. Only a stream's columns are read so.</summary>
    Quarters,
    Months,
    Weeks,
}

/// <summary>The raw values that a column had in the training file.</summary>
internal sealed record Extent(double Low, double High)
{
    /// <summary>An action that has no bound is held within this, which a file can store.</summary>
    public const double Endless = 1e30;

    public bool HasGaps { get; init; }

    public bool IsBounded => Low > -Endless && High < Endless;

    /// <summary>For a target: a value is wild if it lies more than so many widths outside. Null if none is.</summary>
    public double? Reach { get; init; }

    public double Width => High - Low;

    /// <summary>Null if all are missing.</summary>
    public static Extent? Of(double[] values)
    {
        (double low, double high, bool hasGaps) = (double.MaxValue, double.MinValue, false);
        foreach (double value in values)
        {
            if (double.IsFinite(value))
                (low, high) = (value < low ? value : low, value > high ? value : high);
            else
                hasGaps = true;
        }

        return low <= high ? new Extent(low, high) { HasGaps = hasGaps } : null;
    }

    /// <summary>Widened as far as is needed to hold the value.</summary>
    public Extent Including(double value) => this with { Low = Math.Min(Low, value), High = Math.Max(High, value) };

    public bool IsBeyond(double value, double widths) =>
        value < Low - (widths * Width) || value > High + (widths * Width);
}

/// <summary>
/// A column that a model uses. Its cells become raw values: the number, the day, or the level's index;
/// NaN when missing.
/// </summary>
internal sealed record Field(string Name, FieldKind Kind, string[] Levels, DateOrder? Dates = null)
{
    public const double UnknownLevel = -1;

    /// <summary>The raw value of a cell that does not fit, in a table that skips such rows.</summary>
    public const double Unreadable = double.NegativeInfinity;

    private const int MostValuesSorted = 20_011;

    // Later peaks may be higher than any in training.
    private const double WidthsOfALaterPeak = 2;

    /// <summary>That of its numbers; empty if they had none.</summary>
    public string Unit { get; init; } = "";

    public DateStyle Style { get; init; }

    public NumberForm Form { get; init; }

    /// <summary>Unknown under plain reading rules.</summary>
    public Extent? Seen { get; init; }

    /// <summary>The median of the training rows, or their commonest level. Unknown where <see cref="Seen"/> is, and in earlier versions.</summary>
    public double? Typical { get; init; }

    /// <summary>Whether a stream believes this target's peaks at once: those near all that it has <see cref="Seen"/>, or without that any.</summary>
    public bool HasPeaks { get; init; }

    /// <summary>Of two classes, the one that is looked for: yes, or else the rarer in training, or else the second.</summary>
    public int PositiveLevel =>
        Array.ConvertAll(Levels, Spelling.Answer) switch
        {
            [true, false] => 0,
            [false, true] => 1,
            _ => Typical == 1 ? 0 : 1,
        };

    /// <summary>The network outputs that this field needs as a target: two classes share one.</summary>
    public int Width => Levels.Length > 2 ? Levels.Length : 1;

    /// <summary>The answers that it gets as a target: a number, or a probability for each class.</summary>
    public int AnswerCount => Math.Max(1, Levels.Length);

    public static Field Numeric(string name) => new(name, FieldKind.Number, []);

    /// <summary>Its classes are named by their numbers.</summary>
    public static Field Classes(string name, int count, int first = 0) =>
        new(name, FieldKind.Category, [.. Enumerable.Range(first, count).Select(level => Words.Exact(level))]);

    /// <summary>A class goes by its own name unless there are several targets.</summary>
    public static IEnumerable<string> AnswerNames(Field[] targets)
    {
        IEnumerable<string> ClassesOf(Field target) =>
            targets.Length == 1 ? target.Levels : target.Levels.Select(level => $"{target.Name}={level}");

        return targets.SelectMany(target => target.Levels.Length == 0 ? [target.Name] : ClassesOf(target));
    }

    /// <summary>With the <see cref="Typical"/> one of these values.</summary>
    public Field WithTypicalOf(double[] values)
    {
        double[] sorted = [.. values.Thinned(MostValuesSorted).Where(double.IsFinite).DefaultIfEmpty().Order()];
        return this with
        {
            Typical =
                Kind == FieldKind.Category
                    ? sorted.CountBy(level => level).MaxBy(level => level.Value).Key
                    : sorted[sorted.Length / 2],
        };
    }

    public bool IsBelievedPeak(double value) => HasPeaks && Seen?.IsBeyond(value, WidthsOfALaterPeak) != true;

    public double[] Read(Table table, Column column) =>
        Kind switch
        {
            FieldKind.Number => new NumberColumn(table, column, Unit).Read(),
            FieldKind.Date => new DateColumn(table, column, this).Read(),
            _ => LevelColumn.Read(column, Levels),
        };
}
