using EvoExperts.Data;

namespace EvoExperts.Legacy;

/// <summary>The numbers by which a stored schema names its reading rules. New rules get a new number.</summary>
internal static class Editions
{
    // Edition 1 is that of models and runs up to version 3, which do not name it, and edition 2 that of versions 4 and 5.
    private static readonly ReadingRules[] InOrder =
    [
        ReadingRules.Plain,
        ReadingRules.Full with
        {
            ReadsMetadata = false,
            RefusesNul = false,
            KeepsSequences = false,
        },
        ReadingRules.Full,
    ];

    public static ReadingRules RulesOf(JsonField? edition) => InOrder[(edition?.Whole(1, InOrder.Length) ?? 1) - 1];

    public static int NumberOf(ReadingRules rules) => Array.IndexOf(InOrder, rules) + 1;
}
