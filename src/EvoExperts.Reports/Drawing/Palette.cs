namespace EvoExperts.Reports;

/// <summary>The colours that drawings and pages share.</summary>
internal static class Palette
{
    private static readonly string[] OfRules =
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

    // None is a rule's, since a network's experts are other ones than the rules on the same page.
    private static readonly string[] OfNetworks =
    [
        "#ffb347",
        "#3fc1c9",
        "#d9d94a",
        "#ff8a80",
        "#8fa3b8",
        "#c9a66b",
        "#d98cf0",
        "#6fcf5f",
    ];

    public const string DelayedColour = "#8e44ad";

    public const string Ink = "#22303c";
    public const string Gold = "#f2b705";
    public const string OrdinaryColour = "#7d8b99";
    public const string GatingColour = "#1f6feb";
    public const string CompetitiveColour = "#d1242f";
    public const string GroupFill = "#fff1f0";
    public const string TerminalFill = "#e6ebf0";

    /// <summary>Of an expert with a letter.</summary>
    public static string ColourOfRule(int expert) => OfRules[expert % OfRules.Length];

    /// <summary>Of an expert with a number.</summary>
    public static string ColourOf(int expert) => OfNetworks[expert % OfNetworks.Length];
}
