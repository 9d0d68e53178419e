using System.Globalization;
using EvoExperts.Data;

namespace EvoExperts.Reports;

/// <summary>An export can only look a text up. So it gets the likely ways to write each level, each with what predict reads it as.</summary>
internal static class LevelSpellings
{
    private static readonly string[] NumberFormats = ["R", "0.0#########", "0.00########"];

    private static TextInfo Cases => CultureInfo.InvariantCulture.TextInfo;

    /// <summary>The value is a level's index, or NaN for a mark of a missing value.</summary>
    public static (string Text, double Value)[] Of(Field field, ReadOptions reading)
    {
        string[] marks = [.. Cells.MissingMarks, .. reading.Missing];
        IEnumerable<string> words = [.. field.Levels.SelectMany(FormsOf), .. Spelling.Answers, .. marks];
        string[] texts = [.. field.Levels.Concat(words.SelectMany(InUsualCases).SelectMany(WithBlanks)).Distinct()];

        var column = new Column(field.Name, isNamed: true, DecimalMark.Point, reading) { IsVerbatim = true };
        foreach (string text in texts)
            column.Add(text.AsSpan().Trim());
        return [.. texts.Zip(LevelColumn.Read(column, field.Levels)).Where(read => read.Second != Field.UnknownLevel)];
    }

    private static IEnumerable<string> FormsOf(string level)
    {
        if (Cells.Number(level, DecimalMark.Point) is not { } number)
            return [level, Spelling.Tidy(level), $"{Spelling.Tidy(level)}."];

        return NumberFormats.Select(format => number.ToString(format, CultureInfo.InvariantCulture)).Prepend(level);
    }

    private static string[] InUsualCases(string text)
    {
        string lower = Cases.ToLower(text);
        string sentence = lower is [char first, .. var rest] ? Cases.ToUpper(first) + rest : lower;
        return [text, lower, Cases.ToUpper(text), Cases.ToTitleCase(lower), sentence];
    }

    // As after a comma and a blank, or before a separator.
    private static string[] WithBlanks(string text) => [text, $" {text}", $"{text} "];
}
