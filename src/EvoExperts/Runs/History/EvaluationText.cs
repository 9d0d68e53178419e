using EvoExperts.Models;

namespace EvoExperts.Runs;

/// <summary>An evaluation in the words that the terminal and the report share.</summary>
internal static class EvaluationText
{
    private const int ColumnsThatMatterMost = 5;

    public static string ImportanceCaption(Evaluation evaluation) =>
        $"By how much the {evaluation.Score.MeasureName} grows when a column is shuffled among the rows";

    /// <summary>What a search's summary says of it.</summary>
    public static IEnumerable<string> InBrief(Evaluation evaluation)
    {
        string[] first =
        [
            .. evaluation
                .Importance.Where(one => one.Loss > 0)
                .Take(ColumnsThatMatterMost)
                .Select(one => Words.Quote(one.Column)),
        ];
        if (first is not [] && evaluation.Importance.Length > 1)
            yield return $"The columns that matter most: {string.Join(", ", first)}.";
        if (Suggestion(evaluation) is { } suggestion)
            yield return suggestion;
    }

    public static string? Suggestion(Evaluation evaluation)
    {
        if (evaluation is not { SuggestedThreshold: { } threshold, Classes: [{ Positive: { } positive } curves] })
            return null;

        double F1At(double at) =>
            Words.Rounded(Array.Find(curves.Thresholds, point => point.Threshold == at).F1, digits: 2);
        if (F1At(threshold) <= F1At(0.5))
            return null;

        return $"{Words.Quote(positive)} is rare, so try predict --threshold {Words.Number(threshold)}: its F1 is {Words.Number(F1At(threshold))} there, and {Words.Number(F1At(0.5))} at 0.5.";
    }

    public static string Headline(ClassCurves curves)
    {
        string subject =
            Words.Quote(curves.Target) + (curves.Positive is { } positive ? $" = {Words.Quote(positive)}" : "");
        string precision = curves.AveragePrecision is { } value
            ? $"average precision {Words.Number(value, digits: 3)}, "
            : "";
        return $"{subject}: {precision}calibration error {Words.Percent(curves.CalibrationError)}";
    }

    public static IEnumerable<string[]> Baselines(Evaluation evaluation) =>
        evaluation.Baselines.Select(one => (string[])[NameOfBaseline(one.Name), $"{one.Score}"]);

    public static IEnumerable<string[]> Parts((string Name, Scores Score)[] parts) =>
        parts.Select(one => (string[])[one.Name, Words.Count(one.Score.Count, "row"), $"{one.Score}"]);

    private static string NameOfBaseline(string key) =>
        key switch
        {
            "linear" => "a linear model",
            "repeat" => "repeating earlier targets",
            _ => "a constant",
        };
}
