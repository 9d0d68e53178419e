using System.Globalization;
using System.Text;

namespace EvoExperts;

/// <summary>How names and numbers are spelled in files and messages, whatever the machine's locale.</summary>
internal static class Words
{
    public static string Of<T>(T value)
        where T : struct, Enum => Kebab(value.ToString());

    public static string Kebab(string name) =>
        string.Concat(name.Select((letter, at) => at > 0 && char.IsUpper(letter) ? $"-{letter}" : $"{letter}")).ToLowerInvariant();

    public static T Parse<T>(string word)
        where T : struct, Enum => (T)Parse(typeof(T), word);

    public static object Parse(Type choices, string word)
    {
        string[] words = [.. Enum.GetNames(choices).Select(Kebab)];
        int index = Array.FindIndex(words, known => known.Equals(word, StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? Enum.GetValues(choices).GetValue(index)!
            : throw new InputException($"{Quote(word)} is not one of {string.Join(", ", words)}.");
    }

    public static string Number(double value, int digits = 4) =>
        Math.Abs(value) is >= 1000 and < 1e12
            ? value.ToString("N0", CultureInfo.InvariantCulture)
            : value.ToString($"g{digits}", CultureInfo.InvariantCulture);

    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    public static string Percent(double share) => (100 * share).ToString("0.#", CultureInfo.InvariantCulture) + "%";

    public static string Count(long count, string noun) =>
        $"{count.ToString("N0", CultureInfo.InvariantCulture)} {noun}{(count == 1 ? "" : noun.EndsWith('s') ? "es" : "s")}";

    public static string Quote(string text) => $"'{Printable(text.Length > 60 ? text[..57] + "..." : text)}'";

    public static string List(IEnumerable<string> items, int most = 12)
    {
        string[] all = [.. items];
        return string.Join(", ", all.Take(most)) + (all.Length > most ? $" and {all.Length - most} more" : "");
    }

    /// <summary>Keeps users' text from steering a terminal or breaking a line.</summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (Rune letter in text.EnumerateRunes())
            printable.Append(Rune.IsControl(letter) || letter.Value is 0x2028 or 0x2029 or 0xFFFE or 0xFFFF ? " " : letter.ToString());
        return printable.ToString();
    }

    /// <summary>Unicode's composed form; text that is not valid Unicode stays as it is.</summary>
    public static string Composed(string text, NormalizationForm form = NormalizationForm.FormC)
    {
        try
        {
            return text.Normalize(form);
        }
        catch (ArgumentException)
        {
            return text;
        }
    }

    public static string Suggest(string word, IEnumerable<string> known)
    {
        string typed = word[..Math.Min(word.Length, 64)].ToUpperInvariant();
        return known.MinBy(candidate => EditDistance(typed, candidate.ToUpperInvariant())) is { } nearest ? $"Did you mean {Quote(nearest)}?" : "";
    }

    private static int EditDistance(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = row[0]++;
            for (int at = 1; at < row.Length; at++)
                (diagonal, row[at]) = (row[at], Math.Min(Math.Min(row[at], row[at - 1]) + 1, diagonal + (letter == second[at - 1] ? 0 : 1)));
        }

        return row[^1];
    }
}
