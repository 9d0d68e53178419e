using EvoExperts.Data;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>How a model does on some rows.</summary>
internal sealed record Evaluation(Scores Score)
{
    /// <summary>By their keys: "constant", "linear" and "repeat".</summary>
    public (string Name, Scores Score)[] Baselines { get; init; } = [];

    /// <summary>None unless there are several.</summary>
    public (string Name, Scores Score)[] Targets { get; init; } = [];

    /// <summary>On the rows that each takes; none unless there are several.</summary>
    public (string Name, Scores Score)[] Experts { get; init; } = [];

    /// <summary>By how much the score's value grows without each column, the most first. None where that was not measured.</summary>
    public (string Column, double Loss)[] Importance { get; init; } = [];

    public ClassCurves[] Classes { get; init; } = [];

    public double? SuggestedThreshold { get; init; }

    /// <summary>All that follows from the answers alone.</summary>
    /// <param name="model">That gave them.</param>
    /// <param name="rows">With their targets as the user knows them.</param>
    /// <param name="answers">For each row.</param>
    /// <param name="experts">For each row, if there are any.</param>
    public static Evaluation Of(Model model, RawTable rows, double[][] answers, string[]? experts)
    {
        Schema schema = model.Schema;
        Scores ScoreOf(Schema part, RawTable some, double[][] own) =>
            ScoreIntervals.OfRows(part, some, own, model.Encoder.GoesInTime);

        int[] known = [.. Enumerable.Range(0, rows.Rows).Where(rows.HasTargets)];
        var byExpert = known
            .GroupBy(row => experts?[row] ?? "")
            .Where(own => own.Key.Length > 0)
            .OrderBy(own => own.Key, StringComparer.Ordinal)
            .ToArray();
        Range[] parts = Scorecard.Parts(schema);
        double[][] PartOf(int target) => Array.ConvertAll(answers, answer => answer[parts[target]]);
        (string, Scores) OfTarget(Field target, int at) =>
            (
                target.Name,
                ScoreOf(schema with { Targets = [target] }, rows with { Targets = [rows.Targets[at]] }, PartOf(at))
            );

        return new Evaluation(ScoreOf(schema, rows, answers))
        {
            Targets = schema.Targets.Length > 1 ? [.. schema.Targets.Select(OfTarget)] : [],
            Experts =
                byExpert.Length > 1
                    ?
                    [
                        .. byExpert.Select(own =>
                            (own.Key, ScoreOf(schema, rows.Keeping([.. own]), answers.At([.. own])))
                        ),
                    ]
                    : [],
            Classes = schema.Classifies
                ?
                [
                    .. schema.Targets.Select(
                        (target, at) =>
                            ClassCurves.Of(
                                target,
                                rows.Targets[at].At(known),
                                PartOf(at).At(known),
                                model.SuggestedThreshold
                            )
                    ),
                ]
                : [],
            SuggestedThreshold = model.SuggestedThreshold,
        };
    }

    public static Evaluation Read(JsonField json)
    {
        (string, Scores)[] Named(string list, string key) =>
            [.. json[list].Items().Select(item => (item[key].Text(), ScoresJson.ReadChecked(item["score"])))];
        JsonField baselines = json["baselines"];
        return new Evaluation(ScoresJson.ReadChecked(json["score"]))
        {
            Baselines =
            [
                .. baselines
                    .Token.OfType<JProperty>()
                    .Select(entry => (entry.Name, ScoresJson.ReadChecked(baselines[entry.Name]))),
            ],
            Targets = Named("targets", "target"),
            Experts = Named("experts", "expert"),
            Importance = [.. json["importance"].Items().Select(item => (item["column"].Text(), item["loss"].Number()))],
            Classes = [.. json["classes"].Items().Select(ClassCurves.Read)],
            SuggestedThreshold = json.Optional("suggestedThreshold")?.Number(),
        };
    }

    public JObject ToJson()
    {
        static JArray Named((string Name, Scores Score)[] all, string key) =>
            new(all.Select(one => new JObject { [key] = one.Name, ["score"] = one.Score.ToJson() }));
        return new JObject
        {
            ["score"] = Score.ToJson(),
            ["baselines"] = new JObject(Baselines.Select(one => new JProperty(one.Name, one.Score.ToJson()))),
            ["targets"] = Named(Targets, "target"),
            ["experts"] = Named(Experts, "expert"),
            ["importance"] = new JArray(
                Importance.Select(one => new JObject { ["column"] = one.Column, ["loss"] = one.Loss })
            ),
            ["classes"] = new JArray(Classes.Select(curves => curves.ToJson())),
            ["suggestedThreshold"] = SuggestedThreshold,
        };
    }
}
