using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>A level or class, under its commonest spelling.</summary>
internal sealed record Level(string Name, int Count, string[] OtherSpellings);

/// <summary>A column read as levels.</summary>
internal static partial class LevelColumn
{
    private const int MostVersions = 30;
    private const int MostMergersNamed = 4;

    /// <summary>The levels that a training file's column has, in order of first appearance.</summary>
    /// <param name="column">The column.</param>
    /// <param name="mergesSpellings">Numbers are merged by their value in any case.</param>
    public static Level[] LevelsOf(Column column, bool mergesSpellings = true)
    {
        bool areNumbers = ColumnContents.AreAllNumbers(column);
        (string Text, int Count)[] texts = [.. Tally(column).Where(entry => !column.IsMissing(entry.Text, areNumbers))];
        if (areNumbers && !HoldsVersions(column))
        {
            Level OfNumber(IEnumerable<(string Text, int Count)> same) =>
                new(WithDecimalPoint(column, same.First().Text), same.Sum(entry => entry.Count), []);
            return [.. texts.GroupBy(entry => column.NumberOf(entry.Text)).Select(OfNumber)];
        }

        return mergesSpellings && !areNumbers
            ? [.. Spelling.Sets(texts).Select(UnderCommonestSpelling)]
            : [.. texts.Select(entry => new Level(entry.Text, entry.Count, []))];
    }

    /// <summary>
    /// Whether it has the likes of 1.1 and 1.10. If most numbers come in two spellings, those are just formats.
    /// </summary>
    public static bool HoldsVersions(Column column)
    {
        if (column.Texts.Count > MostVersions)
            return false;

        string[] texts = [.. column.Texts.Where(text => !column.IsMissing(text, amongNumbers: true))];
        if (!texts.All(text => Version().IsMatch(text)))
            return false;

        var byNumber = texts.GroupBy(column.NumberOf).ToArray();
        int clashes = byNumber.Count(same => same.Count() > 1 && !double.IsInteger(same.Key ?? 0));
        return clashes > 0 && (byNumber.Length == 1 || 2 * clashes <= byNumber.Length);
    }

    public static string? MergerNotice(Column column, Level[] levels)
    {
        static string Merger(Level level) =>
            $"{Words.List(level.OtherSpellings.Select(Words.Quote), MostMergersNamed)} as {Words.Quote(level.Name)}";

        string[] mergers = [.. levels.Where(level => level.OtherSpellings.Length > 0).Select(Merger)];
        if (mergers.Length == 0)
            return null;

        string more =
            mergers.Length > MostMergersNamed ? $"; and so on for {mergers.Length - MostMergersNamed} more" : "";
        string named = string.Join("; ", mergers.Take(MostMergersNamed));
        return $"In {Words.Quote(column.Name)}, read {named}{more}. --use keeps the spellings apart.";
    }

    // Another program may have saved 2 as 2.0, or true as TRUE.
    public static double[] Read(Column column, string[] levels)
    {
        bool matchesSpellings = column.Rules.MatchesSpellings;
        Dictionary<string, double> exact = IndexBy(levels, level => level, StringComparer.Ordinal);
        Dictionary<string, double> anyCase = IndexBy(levels, level => level, StringComparer.OrdinalIgnoreCase);
        Dictionary<string, double> tidy = IndexBy(levels, Spelling.Tidy, StringComparer.Ordinal);
        Dictionary<string, double> tidyInAnyCase = IndexBy(levels, Spelling.InAnyCase, StringComparer.Ordinal);
        Dictionary<double, double> byNumber = [];
        foreach ((int index, string level) in levels.Index())
        {
            double? number = matchesSpellings ? PointNumber(level) : Cells.Number(level, DecimalMark.Point);
            if (number is not null)
                byNumber.TryAdd(number.Value, index);
        }

        bool levelsAreNumbers = byNumber.Count == levels.Length;
        bool?[] answers = matchesSpellings && levels.Length <= 2 ? Array.ConvertAll(levels, Spelling.Answer) : [null];

        double OfNumber(double number) => byNumber.GetValueOrDefault(number, Field.UnknownLevel);

        double OfText(string text)
        {
            if (exact.TryGetValue(text, out double level))
                return level;
            if (column.IsMissing(text, amongNumbers: levelsAreNumbers))
                return double.NaN;
            if (matchesSpellings && tidy.TryGetValue(Spelling.Tidy(text), out level))
                return level;
            if (anyCase.TryGetValue(text, out level))
                return level;
            if (matchesSpellings && tidyInAnyCase.TryGetValue(Spelling.InAnyCase(text), out level))
                return level;
            if (!answers.Contains(null) && Array.IndexOf(answers, Spelling.Answer(text)) is >= 0 and var answer)
                return answer;

            return column.NumberOf(text) is { } number ? OfNumber(number) : Field.UnknownLevel;
        }

        return column.Map(OfText, OfNumber);
    }

    /// <summary>A key that several levels share stands for none of them.</summary>
    private static Dictionary<string, double> IndexBy(
        string[] levels,
        Func<string, string> keyOf,
        StringComparer comparer
    )
    {
        Dictionary<string, double> indices = new(comparer);
        foreach ((int index, string key) in levels.Select(keyOf).Index())
            indices[key] = indices.ContainsKey(key) ? Field.UnknownLevel : index;

        return indices;
    }

    private static IEnumerable<(string Text, int Count)> Tally(Column column)
    {
        IEnumerable<(string Text, int Count)> texts = ColumnContents.CountedTexts(column);
        if (column.BareNumbers == 0)
            return texts;

        // Spelled with the column's own mark, since they are read again like its texts.
        string Spelled(double number) => Words.Exact(number).Replace('.', column.Mark == DecimalMark.Comma ? ',' : '.');
        var numbers = column.Map(_ => double.NaN).Where(double.IsFinite).CountBy(number => number);
        IEnumerable<(string Text, int Count)> all = texts.Concat(
            numbers.Select(entry => (Spelled(entry.Key), entry.Value))
        );
        return all.GroupBy(entry => entry.Text, (text, same) => (text, same.Sum(entry => entry.Count)));
    }

    public static Level UnderCommonestSpelling((string Text, int Count)[] set)
    {
        string name = set.MaxBy(entry => entry.Count).Text;
        return new Level(name, set.Sum(entry => entry.Count), [.. set.Select(entry => entry.Text).Except([name])]);
    }

    private static double? PointNumber(string text) =>
        Quantity.Parse(text, DecimalMark.Point) is { IsSurelyNumber: true } quantity ? quantity.Value : null;

    // A level is later read with a decimal point, so a text that would then mean another number is respelled.
    private static string WithDecimalPoint(Column column, string text)
    {
        double? number = column.NumberOf(text);
        return PointNumber(text) == number ? text : Words.Exact(number ?? 0);
    }

    [GeneratedRegex(@"^[0-9]+(\.[0-9]+)?$")]
    private static partial Regex Version();
}
