using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Which texts are one word, typed in several ways.</summary>
internal static partial class Spelling
{
    // Shorter texts, such as the vowels i and I or the genotypes Aa and AA, often differ by their case alone.
    private const int ShortestWord = 3;

    // A spelling is taken for a slip if the usual one is this many times as common.
    private const int UsualPerSlip = 10;

    public const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private static readonly string[] ShortAnswers = ["Y", "N", "T", "F", "M", "NO", "YES", "OK", "ON", "OFF"];

    private static readonly string[] Yeses = ["Y", "YES", "T", "TRUE", "1"];
    private static readonly string[] Noes = ["N", "NO", "F", "FALSE", "0"];

    /// <summary>The ways to write yes and no, in capitals.</summary>
    public static IEnumerable<string> Answers => Yeses.Concat(Noes);

    /// <summary>In ordinary letters, with single blanks, and without markup, invisible marks or a last full stop.</summary>
    public static string Tidy(string text)
    {
        string composed = Words.Composed(Markup().Replace(text, ""), NormalizationForm.FormKC);
        string visible = string.Concat(composed.Where(IsVisible));
        string[] words = visible.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        string tidy = string.Join(' ', words).TrimEnd('.', ',', ';', ' ');
        return tidy.Length > 0 ? tidy : text;
    }

    public static string InAnyCase(string text) => Tidy(text).ToUpperInvariant();

    /// <summary>Null unless it is a way to write yes or no.</summary>
    public static bool? Answer(string text)
    {
        string word = InAnyCase(text);
        return Yeses.Contains(word) || Noes.Contains(word) ? Yeses.Contains(word) : null;
    }

    /// <summary>The counted texts, in sets that each mean one thing.</summary>
    public static IEnumerable<(string Text, int Count)[]> Sets((string Text, int Count)[] texts)
    {
        if (texts.All(entry => Answer(entry.Text) is not null))
            return texts.GroupBy(entry => Answer(entry.Text), (_, same) => same.ToArray());

        var families = texts.GroupBy(entry => InAnyCase(entry.Text)).ToArray();
        bool areAnswers = families.All(family => ShortAnswers.Contains(family.Key));
        return families.SelectMany(family => SetsOfOneFamily([.. family], areAnswers));
    }

    private static (string Text, int Count)[][] SetsOfOneFamily((string Text, int Count)[] family, bool areAnswers)
    {
        var casings = family.GroupBy(entry => Tidy(entry.Text), (_, same) => same.ToArray()).ToArray();
        bool isOneWord = areAnswers || HasOnlySlips(casings) || casings.All(same => IsUsualCasing(same[0].Text));
        return isOneWord ? [family] : casings;
    }

    private static bool IsVisible(char letter) => char.GetUnicodeCategory(letter) != UnicodeCategory.Format;

    private static bool HasOnlySlips((string Text, int Count)[][] casings)
    {
        int[] counts = [.. casings.Select(same => same.Sum(entry => entry.Count)).OrderDescending()];
        return counts.Skip(1).All(count => count * UsualPerSlip <= counts[0]);
    }

    // All capitals, or none but at the start of a word. hId beside hid is neither.
    private static bool IsUsualCasing(string text)
    {
        if (text.Count(char.IsLetter) < ShortestWord)
            return false;

        bool IsCapitalWithinWord(int at) => char.IsUpper(text[at]) && char.IsLetter(text[at - 1]);
        return !text.Any(char.IsLower) || !Enumerable.Range(1, text.Length - 1).Any(IsCapitalWithinWord);
    }

    // A terminal's colours, HTML's emphasis and Markdown's bold. Stars alone may be a rating.
    [GeneratedRegex(@"\e\[[0-9;]*m|</?(b|i|u|em|strong)>|&nbsp;$|^\*\*(?=[^*].*\*\*$)|(?<=^\*\*.*[^*])\*\*$")]
    private static partial Regex Markup();
}
