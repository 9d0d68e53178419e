using System.Globalization;
using System.Text;

namespace EvoExperts;

/// <summary>How names and numbers are spelled in files and messages, whatever the machine's locale.</summary>
internal static class Words
{
    // Numbers in this range are written out in full, with their thousands grouped.
    private const double GroupedFrom = 1000;
    private const double GroupedBelow = 1e12;

    private const int LongestQuote = 60;
    private const int LongestList = 320;
    private const string Ellipsis = "...";
    private const string PlainPunctuation = "-_./\\:";

    // Bounds the work of finding a suggestion for a very long word.
    private const int MostLettersCompared = 64;

    public static string Of<T>(T value)
        where T : struct, Enum => Kebab(value.ToString());

    public static string Camel(string name) => char.ToLowerInvariant(name[0]) + name[1..];

    public static string Kebab(string name)
    {
        var kebab = new StringBuilder();
        foreach (char letter in name)
        {
            if (kebab.Length > 0 && char.IsUpper(letter))
                kebab.Append('-');

            kebab.Append(letter);
        }

        return kebab.ToString().ToLowerInvariant();
    }

    public static string Choices(Type choices) => string.Join('|', Enum.GetNames(choices).Select(Kebab));

    public static T Parse<T>(string word)
        where T : struct, Enum => (T)Parse(typeof(T), word);

    public static object Parse(Type choices, string word)
    {
        string[] words = [.. Enum.GetNames(choices).Select(Kebab)];
        int index = Array.FindIndex(words, known => known.Equals(word, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
        {
            string allowed = string.Join(", ", words);
            throw new InputException($"{Quote(word)} is not one of {allowed}.");
        }

        return Enum.GetValues(choices).GetValue(index)!;
    }

    public static double ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw new InputException($"{Quote(text)} is not a number.");

    public static string Number(double value, int digits = 4)
    {
        // Too few digits would make 120 into 1.2e+02.
        double leastWhole = Math.Min(GroupedFrom, Math.Pow(10, digits) - 0.5);
        bool isWhole = Math.Abs(value) >= leastWhole && Math.Abs(value) < GroupedBelow;
        string format = isWhole ? "N0" : $"g{digits}";
        return value.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>To so many significant digits.</summary>
    public static double Rounded(double value, int digits)
    {
        string text = value.ToString($"g{digits}", CultureInfo.InvariantCulture);
        return double.Parse(text, CultureInfo.InvariantCulture);
    }

    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    public static string Percent(double share) => (100 * share).ToString("0.#", CultureInfo.InvariantCulture) + "%";

    public static string Count(long count, string noun)
    {
        string number = count.ToString("N0", CultureInfo.InvariantCulture);
        if (count == 1)
            return $"{number} {noun}";

        string ending = noun.EndsWith('s') ? "es" : "s";
        return $"{number} {noun}{ending}";
    }

    public static string Quote(string text)
    {
        if (text.Length > LongestQuote)
            text = text[..(LongestQuote - Ellipsis.Length)] + Ellipsis;

        return QuoteWhole(text);
    }

    /// <summary>For a name in a list, where two that are cut might look alike.</summary>
    public static string QuoteWhole(string text) => $"'{Printable(text)}'";

    /// <summary>A path as it can be pasted into a shell.</summary>
    public static string ForShell(string path)
    {
        if (path.All(letter => char.IsLetterOrDigit(letter) || PlainPunctuation.Contains(letter)))
            return path;
        if (OperatingSystem.IsWindows())
            return $"\"{path}\"";

        string escaped = path.Replace("'", "'\\''", StringComparison.Ordinal);
        return $"'{escaped}'";
    }

    public static string List(IEnumerable<string> items, int most = 12)
    {
        string[] all = [.. items];
        int count = Math.Min(most, all.Length);
        while (count > 1 && all.Take(count).Sum(item => item.Length) > LongestList)
            count--;

        string shown = string.Join(", ", all.Take(count));
        return all.Length > count ? $"{shown} and {all.Length - count} more" : shown;
    }

    /// <summary>Such as "lines 4, 7 to 9". The numbers must rise.</summary>
    public static string Lines(IEnumerable<int> numbers, int mostStretches = 8)
    {
        int[] all = [.. numbers];
        int[][] shown = [.. Stretches(all).Take(mostStretches)];
        var stretches = shown.Select(run => run.Length == 1 ? $"{run[0]}" : $"{run[0]} to {run[^1]}");
        int named = shown.Sum(run => run.Length);

        string rest = named < all.Length ? $" and {all.Length - named} more" : "";
        return $"{(all.Length == 1 ? "line" : "lines")} {string.Join(", ", stretches)}{rest}";
    }

    /// <summary>The runs of consecutive numbers.</summary>
    public static IEnumerable<int[]> Stretches(int[] rising)
    {
        int start = 0;
        while (start < rising.Length)
        {
            int[] run = [.. rising.Skip(start).TakeWhile((number, at) => number == rising[start] + at)];
            yield return run;
            start += run.Length;
        }
    }

    /// <summary>Keeps users' text from steering a terminal or breaking a line.</summary>
    public static string Printable(string text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (Rune letter in text.EnumerateRunes())
            printable.Append(IsUnprintable(letter) ? " " : letter.ToString());

        return printable.ToString();
    }

    /// <summary>Its message, to go inside a sentence.</summary>
    public static string Reason(Exception error) => Printable(error.Message).TrimEnd('.');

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
        int length = Math.Min(word.Length, MostLettersCompared);
        string typed = word[..length].ToUpperInvariant();

        string? nearest = known.MinBy(candidate => EditDistance(typed, candidate.ToUpperInvariant()));
        return nearest is null ? "" : $"Did you mean {Quote(nearest)}?";
    }

    /// <summary>Levenshtein's distance, keeping only one row of its table.</summary>
    public static int EditDistance(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = row[0];
            row[0]++;
            for (int at = 1; at < row.Length; at++)
            {
                int byInsertingOrDeleting = Math.Min(row[at], row[at - 1]) + 1;
                int byReplacing = letter == second[at - 1] ? diagonal : diagonal + 1;

                diagonal = row[at];
                row[at] = Math.Min(byInsertingOrDeleting, byReplacing);
            }
        }

        return row[^1];
    }

    private static bool IsUnprintable(Rune letter)
    {
        bool separatesLines = letter.Value is '\u2028' or '\u2029';
        bool isNoncharacter = letter.Value is '\uFFFE' or '\uFFFF';
        return Rune.IsControl(letter) || separatesLines || isNoncharacter;
    }
}
