using EvoExperts.Tasks;

namespace EvoExperts.Testing;

/// <summary>Synthetic streams that need memory.</summary>
internal static class Sequences
{
    /// <summary>One sequence of a built-in task. Each row is its inputs and then its target.</summary>
    public static float[][] Rows(string task, int count, long seed)
    {
        GeneratedTask found = BuiltInTasks.Find(task);
        var source = new SequenceSource(found.Sequences!, new SeededRandom(seed));
        float[][] rows = [.. Enumerable.Range(0, count).Select(_ => new float[found.Width])];
        foreach (float[] row in rows)
            source.Fill(row);
        return rows;
    }

    public static string Csv(float[][] rows)
    {
        string header = rows[0].Length == 2 ? "u,y" : "cue,x,y";
        IEnumerable<string> lines = rows.Select(row =>
            string.Join(',', row.Select(value => Words.Exact(Math.Round(value, 6))))
        );
        return string.Join('\n', lines.Prepend(header));
    }
}
