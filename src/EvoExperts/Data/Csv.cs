using System.Buffers;
using System.Globalization;

namespace EvoExperts.Data;

/// <summary>CSV rows in which text stays text, also in a spreadsheet.</summary>
internal static class Csv
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\";\n\r\t");

    public static string Row(IEnumerable<string> cells) => string.Join(',', cells.Select(Cell));

    // A leading apostrophe keeps a spreadsheet from running the cell as a formula.
    private static string Cell(string text)
    {
        if (text is ['=' or '+' or '-' or '@' or '\t' or '\r', _, ..] && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _))
            text = "'" + text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
