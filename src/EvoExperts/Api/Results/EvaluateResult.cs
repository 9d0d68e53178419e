using EvoExperts.Models;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>How a model does on rows that it has not learned, and which columns it needs.</summary>
public sealed class EvaluateResult : Description
{
    private const int MostColumnsPrinted = 30;

    internal EvaluateResult(Evaluation evaluation, string rows, string[] notices)
        : base(Print(evaluation, rows), Json(evaluation, notices))
    {
        Score = Metric.Of(evaluation.Score)!;
        Importance = evaluation.Importance;
    }

    /// <summary>Of the model.</summary>
    public Metric Score { get; }

    /// <summary>By how much the score's value grows when each column is shuffled, the most first.</summary>
    public IReadOnlyList<(string Column, double Loss)> Importance { get; }

    private static JObject Json(Evaluation evaluation, string[] notices)
    {
        JObject json = evaluation.ToJson();
        json["notices"] = new JArray(notices);
        return json;
    }

    private static Printout Print(Evaluation evaluation, string rows)
    {
        var text = new Printout();
        void Section(string title, IEnumerable<string[]> table)
        {
            if (!table.Any())
                return;

            text.Line();
            text.Line($"{title}:");
            text.Table(table);
        }

        text.Line($"On {Words.Count(evaluation.Score.Count, rows)}, with 95% intervals:");
        text.Table([
            ["the model", $"{evaluation.Score}"],
            .. EvaluationText.Baselines(evaluation),
        ]);
        if (evaluation.Score.DescribeClasses() is { } classes)
            text.Line(classes);

        Section("By target", EvaluationText.Parts(evaluation.Targets));
        Section("By the expert that takes the row", EvaluationText.Parts(evaluation.Experts));
        Section(EvaluationText.ImportanceCaption(evaluation), Columns(evaluation));
        foreach (ClassCurves curves in evaluation.Classes)
        {
            Section(
                EvaluationText.Headline(curves),
                [
                    ["probability", "came true", "rows"],
                    .. curves.Calibration.Select(CellsOf),
                ]
            );
            Section(
                "By threshold",
                curves.Thresholds is []
                    ? []
                    :
                    [
                        ["from", "precision", "recall", "F1"],
                        .. curves.Thresholds.Select(CellsOf),
                    ]
            );
        }

        if (EvaluationText.Suggestion(evaluation) is { } suggestion)
            text.Line(suggestion);
        return text;
    }

    private static IEnumerable<string[]> Columns(Evaluation evaluation)
    {
        foreach ((string column, double loss) in evaluation.Importance.Take(MostColumnsPrinted))
            yield return [column, Words.Number(loss, digits: 3)];
        if (evaluation.Importance.Length > MostColumnsPrinted)
            yield return [$"and {evaluation.Importance.Length - MostColumnsPrinted} more", "see --json"];
    }

    private static string[] CellsOf(CalibrationBin bin) =>
        [Words.Percent(bin.Probability), Words.Percent(bin.Share), Words.Number(bin.Rows, digits: 9)];

    private static string[] CellsOf(OperatingPoint point) =>
        [
            Words.Number(point.Threshold),
            point.Precision is { } precision ? Words.Percent(precision) : "",
            Words.Percent(point.Recall),
            Words.Number(point.F1, digits: 2),
        ];
}
