namespace EvoExperts.Tests;

/// <summary>What evolve would make of a text, short of searching.</summary>
internal sealed record Reading(Schema Schema, RawTable Rows, List<string> Notices)
{
    public Field Input => Schema.Inputs[0];

    public double[] Values => Rows.Inputs[0];

    public Field Target => Schema.Targets[0];

    public static Reading Of(string text, ColumnChoices? choices = null, ReadOptions? options = null) =>
        Of(Tables.Read(text, options), choices);

    public static Reading Of(Table table, ColumnChoices? choices = null)
    {
        List<string> notices = [];
        (Schema schema, RawTable rows) = TrainingRows.Settle(table, choices ?? new(), notices);
        return new Reading(schema, rows, notices);
    }

    /// <summary>A table whose first input has these cells, beside a harmless number and target.</summary>
    public static Reading OfInput(IEnumerable<string> cells, string name = "x", ColumnChoices? choices = null) =>
        Of(
            Lines($"{name},other,y", cells.Select((cell, row) => $"{Quoted(cell)},{Noise(row)},{Noise(-row - 1)}")),
            choices
        );

    public static Reading OfTarget(
        IEnumerable<string> cells,
        ColumnChoices? choices = null,
        ReadOptions? options = null
    ) => Of(Lines("x,y", cells.Select((cell, row) => $"{Noise(row)},{Quoted(cell)}")), choices, options);

    public static string Lines(string header, IEnumerable<string> rows) =>
        string.Join('\n', rows.Prepend(header)) + "\n";

    /// <summary>So many cells, each made from its number.</summary>
    public static string[] Cells(int count, Func<int, FormattableString> cell) =>
        [.. Enumerable.Range(0, count).Select(row => FormattableString.Invariant(cell(row)))];

    public static string Noise(int seed) => Words.Exact(Math.Round(new SeededRandom(seed).NextDouble(), 5));

    /// <summary>There must be just one notice, and it must hold all these words.</summary>
    public void AssertNotice(params string[] words) => AssertSays(Assert.Single(Notices), words);

    public static void AssertSays(string text, params string[] words) =>
        Assert.All(words, word => Assert.Contains(word, text, StringComparison.Ordinal));

    public static void AssertRefused(Func<object> read, params string[] words) =>
        AssertSays(Assert.Throws<InputException>(read).Message, words);

    private static string Quoted(string cell) => $"\"{cell}\"";
}
