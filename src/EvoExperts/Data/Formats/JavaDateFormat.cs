using System.Globalization;
using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>A pattern of Java's SimpleDateFormat, by which ARFF declares its dates.</summary>
internal sealed partial class JavaDateFormat(string pattern)
{
    private const int LongNameLetters = 4;

    // Java reads a number of any length, unless it touches the next one.
    private readonly string[] formats = [Translate(pattern, isLoose: false), Translate(pattern, isLoose: true)];
    private readonly bool hasZone = Part().Matches(pattern).Any(part => part.Value[0] is 'Z' or 'X');
    private readonly bool hasDay = Part().Matches(pattern).Any(part => part.Value[0] is 'y' or 'M' or 'd');

    public string ToIso(string text)
    {
        if (
            !DateTimeOffset.TryParseExact(
                text,
                formats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal,
                out var date
            )
        )
        {
            string declared = Words.Quote(pattern);
            throw new InputException($"{Words.Quote(text)} does not fit its date format, {declared}. Mend either.");
        }

        string iso = (hasDay ? "yyyy-MM-dd " : "") + "HH:mm:ss.FFF" + (hasZone ? "zzz" : "");
        return date.ToString(iso, CultureInfo.InvariantCulture);
    }

    private static string Translate(string pattern, bool isLoose)
    {
        string[] parts = [.. Part().Matches(pattern).Select(part => part.Value)];

        // .NET would fill in this year, and so read the file differently in the next.
        if (parts.Any(part => part[0] is 'M' or 'd') && !parts.Any(part => part[0] == 'y'))
            throw Unreadable(pattern);

        string Own(string part) =>
            part[0] switch
            {
                '\'' => part,
                'y' => part.Length == 2 ? "yy" : "yyyy",
                'M' or 'd' or 'H' or 'h' or 'm' or 's' when isLoose && part.Length <= 2 => part[..1],
                'M' or 'd' or 'H' or 'h' or 'm' or 's' => part,
                'S' => "FFF",
                'a' => "tt",
                'E' => part.Length < LongNameLetters ? "ddd" : "dddd",
                'Z' or 'X' => "K",
                var other when !char.IsAsciiLetter(other) => part == "." ? part : $"\\{other}",
                _ => throw Unreadable(pattern),
            };

        // The empty quotes keep a single letter from being taken for one of .NET's standard formats.
        return string.Concat(parts.Select(Own)) + "''";
    }

    private static InputException Unreadable(string pattern) =>
        new($"the date format {Words.Quote(pattern)} is not understood. Declare the attribute as a string.");

    // Quoted text, a run of one letter, or any other character.
    [GeneratedRegex(@"'[^']*'|([A-Za-z])\1*|.")]
    private static partial Regex Part();
}
