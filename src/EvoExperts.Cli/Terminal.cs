using EvoExperts.Runs;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

/// <summary>
/// Results go to <see cref="Output"/>, progress and notices to <see cref="Log"/>.
/// No user's text reaches either unfiltered.
/// </summary>
internal sealed record Terminal(TextWriter Output, TextWriter Log, bool IsLive = false)
{
    private const string Indent = "  ";
    private const string ColumnGap = "  ";
    private const string PlainPunctuation = "-_./\\:";

    public TextReader Input { get; init; } = Console.In;

    public void Line(string text = "") => Output.WriteLine(Words.Printable(text));

    public void Notice(string text) => Log.WriteLine(Words.Printable(text));

    /// <summary>For what may make a result wrong, which must stand out from the progress around it.</summary>
    public void Warn(string? text)
    {
        if (text is not null)
            Notice(Intake.AsNotice(text));
    }

    public void Json(JObject result) => Output.WriteLine(result.ToString(Formatting.Indented));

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

    /// <summary>A path as it can be pasted into a shell.</summary>
    public static string Quoted(string path)
    {
        if (path.All(IsPlain))
            return path;
        if (OperatingSystem.IsWindows())
            return $"\"{path}\"";

        string escaped = path.Replace("'", "'\\''", StringComparison.Ordinal);
        return $"'{escaped}'";
    }

    private static bool IsPlain(char letter) => char.IsLetterOrDigit(letter) || PlainPunctuation.Contains(letter);
}
