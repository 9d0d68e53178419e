using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

/// <summary>Results go to <see cref="Output"/>, progress and notices to <see cref="Log"/>. No user's text reaches either unfiltered.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Log, bool IsLive = false)
{
    public void Line(string text = "") => Output.WriteLine(Words.Printable(text));

    public void Notice(string text) => Log.WriteLine(Words.Printable(text));

    public void Json(JObject result) => Output.WriteLine(result.ToString(Formatting.Indented));

    public void Table(IEnumerable<string[]> rows)
    {
        string[][] all = [.. rows];
        int[] widths = [.. all[0].Select((_, column) => all.Max(row => row[column].Length))];
        foreach (string[] row in all)
            Line("  " + string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }

    /// <summary>A path as it can be pasted into a shell.</summary>
    public static string Quoted(string path) => path.All(letter => char.IsLetterOrDigit(letter) || "-_./\\:".Contains(letter)) ? path
        : OperatingSystem.IsWindows() ? $"\"{path}\"" : $"'{path.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
