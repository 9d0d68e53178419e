using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>What a stream's model must beat: saying the last target again. Both are scored on the rows that have one.</summary>
internal sealed class Repetition
{
    private readonly Schema schema;
    private readonly Scores ofModel;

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

        Scores all = Scorecard.Of(schema, scored, pairs.Select(pair => AsAnswers(rows, pair.Last)));
        Scores = schema.Classifies ? AccuracyAlone(all) : all;
    }

    public Scores Scores { get; }

    /// <summary>Null if no row has a target before it.</summary>
    public string? Sentence(int rowsOfTheModelsScore)
    {
        int rows = Scores.Count;
        if (rows == 0)
            return null;

        string sentence = $"Repeating the last target: {Scores}.";
        bool areTheSameRows = rows + 1 == rowsOfTheModelsScore;
        return areTheSameRows
            ? sentence
            : $"{sentence} On those {Words.Count(rows, "row")} the model has {(schema.Classifies ? AccuracyAlone(ofModel) : ofModel)}.";
    }

    /// <summary>Null unless the model lost.</summary>
    public string? Defeat()
    {
        const string Lost = "The model did worse than repeating the last target";
        if (Scores.RmseByTarget is [])
        {
            bool hasLost = schema.Classifies ? ofModel.Accuracy < Scores.Accuracy : ofModel.Value > Scores.Value;
            return hasLost ? $"{Lost}." : null;
        }

        var worse = ofModel.RmseByTarget.Where((target, at) => target.Value > Scores.RmseByTarget[at].Value);
        string[] lost = [.. worse.Select(target => Words.Quote(target.Name))];
        return lost.Length > 0 ? $"{Lost} for {Words.List(lost)}." : null;
    }

    // A class that is said for certain has no log loss worth the name.
    private static Scores AccuracyAlone(Scores scores) =>
        new(Measure.None, Value: 0, scores.Count) { Accuracy = scores.Accuracy };

    private double[] AsAnswers(RawTable rows, int row)
    {
        IEnumerable<double> AnswersFor(Field target, double[] values) =>
            schema.Classifies ? target.Levels.Select((_, level) => level == values[row] ? 1.0 : 0) : [values[row]];

        return [.. schema.Targets.Zip(rows.Targets, AnswersFor).SelectMany(answers => answers)];
    }
}
