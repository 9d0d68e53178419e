namespace EvoExperts.Tests;

internal static class MadeUp
{
    /// <summary>The problem that evolve would make of a CSV text.</summary>
    public static Problem ProblemOf(string csv, bool isStream = false)
    {
        Table table = Tables.Read(csv);
        (RowEncoder encoder, RawTable rows) = DataProblems.Prepare(
            table,
            new ColumnChoices { IsStream = isStream },
            []
        );
        return DataProblems.Create(encoder, rows, null);
    }

    /// <summary>A CSV text of so many rows of numbers.</summary>
    public static string Csv(string header, int rows, int seed, Func<SeededRandom, double[]> draw)
    {
        var random = new SeededRandom(seed);
        string Line(int row) => string.Join(',', draw(random).Select(Words.Exact));
        return string.Join('\n', Enumerable.Range(0, rows).Select(Line).Prepend(header));
    }
}
