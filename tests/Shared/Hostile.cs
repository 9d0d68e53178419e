namespace EvoExperts.Testing;

/// <summary>A synthetic table whose names would do harm if any output took them for more than text.</summary>
internal static class Hostile
{
    public const string Markup = "</script><img src=x onerror=alert(1)>\"&amp;\\";
    public const string Formula = "=HYPERLINK(\"x\",1)";

    public static string Table =>
        $"{Quoted(Markup)},{Quoted("$Data$ */ '; DROP TABLE facts; \u001b[2J")},{Quoted(Formula)}\n"
        + string.Concat(
            Enumerable
                .Range(0, 60)
                .Select(row =>
                    $"{row % 10}.5,{Quoted(row % 3 == 0 ? Markup : Formula)},{Quoted(row % 10 < 5 ? Markup : Formula)}\n"
                )
        );

    private static string Quoted(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
