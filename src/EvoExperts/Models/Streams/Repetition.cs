using EvoExperts.Data;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>What a stream's model must beat: saying the last target again. Both are scored on the rows that have one.</summary>
internal sealed class Repetition
{
    private readonly Schema schema;
    private readonly JObject ofModel;

    public Repetition(Schema schema, RawTable rows, IReadOnlyList<double[]> answers)
    {
        this.schema = schema;
        int[] known = [.. Enumerable.Range(0, rows.Rows).Where(rows.HasTargets)];
        (int Last, int Row)[] pairs =
        [
            .. known.Zip(known.Skip(1)).Where(pair => rows.AreOfOneSequence(pair.First, pair.Second)),
        ];
        RawTable scored = rows.Keeping([.. pairs.Select(pair => pair.Row)]);
        ofModel = Scorecard.Of(schema, scored, pairs.Select(pair => answers[pair.Row]));

        // A class that is said for certain has no log loss worth the name.
        JObject card = Scorecard.Of(schema, scored, pairs.Select(pair => AsAnswers(rows, pair.Last)));
        string[] kept = ["rows", "rmse", "rmseByTarget", "accuracy"];
        Card = new JObject(card.Properties().Where(entry => kept.Contains(entry.Name)));
    }

    public JObject Card { get; }

    /// <summary>Null if no row has a target before it.</summary>
    public string? Sentence(int rowsOfTheModelsScore)
    {
        int rows = (int)Card["rows"]!;
        if (rows == 0)
            return null;

        string sentence = $"Repeating the last target: {Measure(Card)}.";
        bool areTheSameRows = rows + 1 == rowsOfTheModelsScore;
        return areTheSameRows
            ? sentence
            : $"{sentence} On those {Words.Count(rows, "row")} the model has {Measure(ofModel)}.";
    }

    /// <summary>Null unless the model lost.</summary>
    public string? Defeat()
    {
        const string Lost = "The model did worse than repeating the last target";
        if (Card["rmseByTarget"] is not JObject byTarget)
        {
            bool hasLost =
                (double?)ofModel["rmse"] > (double?)Card["rmse"]
                || (double?)ofModel["accuracy"] < (double?)Card["accuracy"];
            return hasLost ? $"{Lost}." : null;
        }

        string[] lost =
        [
            .. byTarget
                .Properties()
                .Where(target => (double)ofModel["rmseByTarget"]![target.Name]! > (double)target.Value)
                .Select(target => Words.Quote(target.Name)),
        ];
        return lost.Length > 0 ? $"{Lost} for {Words.List(lost)}." : null;
    }

    private static string Measure(JObject card) =>
        card["rmse"] is { } rmse
            ? $"RMSE {Words.Number((double)rmse)}"
            : $"accuracy {Words.Percent((double)card["accuracy"]!)}";

    private double[] AsAnswers(RawTable rows, int row)
    {
        IEnumerable<double> AnswersFor(Field target, double[] values) =>
            schema.Classifies ? target.Levels.Select((_, level) => level == values[row] ? 1.0 : 0) : [values[row]];

        return [.. schema.Targets.Zip(rows.Targets, AnswersFor).SelectMany(answers => answers)];
    }
}
