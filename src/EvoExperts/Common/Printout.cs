namespace EvoExperts;

/// <summary>Lines and tables for a terminal. No user's text reaches it unfiltered.</summary>
internal sealed class Printout
{
    private const string Indent = "  ";
    private const string ColumnGap = "  ";

    private readonly List<string> lines = [];

    public void Line(string text = "") => lines.Add(Words.Printable(text));

    public void Table(IEnumerable<string[]> rows)
    {
        string[][] all = [.. rows];
        int[] widths = new int[all[0].Length];
        for (int column = 0; column < widths.Length; column++)
            widths[column] = all.Max(row => row[column].Length);

        foreach (string[] row in all)
        {
            IEnumerable<string> padded = row.Select((cell, column) => cell.PadRight(widths[column]));
            Line(Indent + string.Join(ColumnGap, padded).TrimEnd());
        }
    }

    public void Notices(IReadOnlyList<string> notices)
    {
        if (notices.Count > 0)
            Line("Notices:");
        foreach (string notice in notices)
            Line($"{Indent}- {notice}");
    }

    public override string ToString() => string.Join('\n', lines);
}
