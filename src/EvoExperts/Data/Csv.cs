using System.Buffers;
using System.Globalization;

namespace EvoExperts.Data;

/// <summary>CSV rows in which text stays text, also in a spreadsheet.</summary>
internal static class Csv
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\";\n\r\t");

    public static string Row(IEnumerable<string> cells) => string.Join(',', cells.Select(Cell));

    private static string Cell(string text)
    {
        // A leading apostrophe keeps a spreadsheet from running the cell as a formula.
        if (StartsLikeFormula(text) && !IsNumber(text))
            text = "'" + text;

        if (!text.AsSpan().ContainsAny(NeedQuotes))
            return text;

        string escaped = text.Replace("\"", "\"\"", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }

    private static bool StartsLikeFormula(string text) =>
        text.Length > 1 && text[0] is '=' or '+' or '-' or '@' or '\t' or '\r';

    private static bool IsNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
}
