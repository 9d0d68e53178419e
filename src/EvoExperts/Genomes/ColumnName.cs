using System.Text.RegularExpressions;

namespace EvoExperts.Genomes;

internal static partial class ColumnName
{
    /// <summary>An input's name without the part that names its encoding.</summary>
    public static string Of(string input) => Encoding().Replace(input, "");

    [GeneratedRegex(@" (rank|missing|step \d+/\d+( fine)?|\w+ (cycle \d|part \d+/\d+))$")]
    private static partial Regex Encoding();
}
