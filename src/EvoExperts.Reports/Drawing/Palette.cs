namespace EvoExperts.Reports;

/// <summary>The colours that drawings and pages share.</summary>
internal static class Palette
{
    public static readonly string[] ExpertColours =
    [
        "#8ecae6",
        "#b5e48c",
        "#f4acb7",
        "#cdb4db",
        "#ffd6a5",
        "#95d5b2",
        "#a2b8ff",
        "#e9d8a6",
        "#f9844a",
        "#43aa8b",
        "#e56bb1",
        "#f9dc3c",
        "#4d96d9",
        "#b08968",
        "#9d7bea",
        "#adb5bd",
    ];

    public const string DelayedColour = "#8e44ad";

    public const string Ink = "#22303c";
    public const string Gold = "#f2b705";
    public const string OrdinaryColour = "#7d8b99";
    public const string GatingColour = "#1f6feb";
    public const string CompetitiveColour = "#d1242f";
    public const string GroupFill = "#fff1f0";
    public const string TerminalFill = "#e6ebf0";

    public static string ColourOf(int expert) => ExpertColours[expert % ExpertColours.Length];
}
