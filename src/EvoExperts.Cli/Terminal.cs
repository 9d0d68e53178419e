using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

/// <summary>
/// Results go to <see cref="Output"/>, progress and notices to <see cref="Log"/>.
/// No user's text reaches either unfiltered.
/// </summary>
/// <param name="Output">For results.</param>
/// <param name="Log">For all else.</param>
/// <param name="IsLive">Whether the log is a terminal, on which a line can be redrawn.</param>
public sealed record Terminal(TextWriter Output, TextWriter Log, bool IsLive = false)
{
    /// <summary>What act reads.</summary>
    public TextReader Input { get; init; } = Console.In;

    internal void Line(string text = "") => Output.WriteLine(Words.Printable(text));

    internal void Notice(string text) => Log.WriteLine(Words.Printable(text));

    internal void Show(string line, JObject json, bool asJson) =>
        Output.WriteLine(asJson ? json.ToString() : Words.Printable(line));

    internal void Show(Description result, bool asJson) =>
        Output.WriteLine(asJson ? result.ToJson() : result.ToString());
}
