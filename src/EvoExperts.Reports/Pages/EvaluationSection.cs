using EvoExperts.Models;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>What a run kept of its held-out rows: the columns that matter, and how far its probabilities hold.</summary>
internal static class EvaluationSection
{
    private const int MostColumns = 20;

    /// <summary>Null if it kept none.</summary>
    public static JObject? Data(Run run)
    {
        if (HeldOutEvaluation.TryRead(run) is not { } evaluation)
            return null;

        JObject json = (evaluation with { Importance = [.. evaluation.Importance.Take(MostColumns)] }).ToJson();
        int others = evaluation.Importance.Length - MostColumns;
        string sequel = others > 0 ? $" {Words.Count(others, "other column")} matter less." : "";
        json["importanceNote"] =
            $"{EvaluationText.ImportanceCaption(evaluation)} that were held out. Columns that stand in for each other share it.{sequel}";
        json["measure"] = evaluation.Score.MeasureName;
        json["suggestion"] = EvaluationText.Suggestion(evaluation);
        json["expertRows"] = new JArray(EvaluationText.Parts(evaluation.Experts).Select(cells => new JArray(cells)));
        foreach ((ClassCurves curves, JToken shown) in evaluation.Classes.Zip(json["classes"]!))
            shown["headline"] = EvaluationText.Headline(curves);
        return json;
    }
}
