using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>What a stream's model must beat: saying the last known target or season again. Both are scored on the rows that have one.</summary>
internal sealed class Repetition
{
    private readonly Schema schema;
    private readonly Seasons seasons;
    private readonly Scores ofModel;

    /// <param name="model">Has the season.</param>
    /// <param name="schema">That of the answers.</param>
    /// <param name="rows">In their order in time.</param>
    /// <param name="window">How many of a sequence were answered at once.</param>
    /// <param name="answers">For each row.</param>
    public Repetition(Model model, Schema schema, RawTable rows, int window, IReadOnlyList<double[]> answers)
    {
        this.schema = schema;
        seasons = model.Encoder.Forecaster?.Horizon.Seasons ?? new Seasons(Short: 1, Long: 0);
        (int Last, int Row)[] pairs =
        [
            .. Backtest
                .Windows(schema, rows, window)
                .SelectMany(windows => PairsIn(windows, rows))
                .OrderBy(pair => pair.Row),
        ];
        RawTable scored = rows.Keeping([.. pairs.Select(pair => pair.Row)]);
        ofModel = Scorecard.Of(schema, scored, pairs.Select(pair => answers[pair.Row]));

        Scores all = Scorecard.Of(schema, scored, pairs.Select(pair => AsAnswers(rows, pair.Last)));
        Scores = schema.Classifies ? AccuracyAlone(all) : all;
    }

    public Scores Scores { get; }

    private string Repeated => seasons.Short > 1 ? $"the last {seasons.Short} rows" : "the last target";

    /// <summary>Null if no row has a target before it.</summary>
    public string? Sentence(int rowsOfTheModelsScore)
    {
        int rows = Scores.Count;
        if (rows == 0)
            return null;

        string sentence = $"Repeating {Repeated}: {Scores}.";
        bool areTheSameRows = rows + 1 == rowsOfTheModelsScore;
        return areTheSameRows
            ? sentence
            : $"{sentence} On those {Words.Count(rows, "row")} the model has {(schema.Classifies ? AccuracyAlone(ofModel) : ofModel)}.";
    }

    /// <summary>Null unless the model lost.</summary>
    public string? Defeat()
    {
        string lostTo = $"The model did worse than repeating {Repeated}";
        if (Scores.RmseByTarget is [])
        {
            bool hasLost = schema.Classifies ? ofModel.Accuracy < Scores.Accuracy : ofModel.Value > Scores.Value;
            return hasLost ? $"{lostTo}." : null;
        }

        var worse = ofModel.RmseByTarget.Where((target, at) => target.Value > Scores.RmseByTarget[at].Value);
        string[] lost = [.. worse.Select(target => Words.Quote(target.Name))];
        return lost.Length > 0 ? $"{lostTo} for {Words.List(lost)}." : null;
    }

    // A class that is said for certain has no log loss worth the name.
    private static Scores AccuracyAlone(Scores scores) =>
        new(Measure.None, Value: 0, scores.Count) { Accuracy = scores.Accuracy };

    /// <summary>Each row with a target, and the last one that was known by then at the same point of the season.</summary>
    private IEnumerable<(int Last, int Row)> PairsIn(int[][] windows, RawTable rows)
    {
        Dictionary<int, int> lastAt = [];
        int first = 0;
        foreach (int[] window in windows)
        {
            (int Point, int Row)[] known =
            [
                .. window
                    .Select((row, at) => ((first + at) % seasons.Short, row))
                    .Where(one => rows.HasTargets(one.row)),
            ];
            foreach ((int point, int row) in known.Where(one => lastAt.ContainsKey(one.Point)))
                yield return (lastAt[point], row);
            foreach ((int point, int row) in known)
                lastAt[point] = row;
            first += window.Length;
        }
    }

    private double[] AsAnswers(RawTable rows, int row)
    {
        IEnumerable<double> AnswersFor(Field target, double[] values) =>
            schema.Classifies ? target.Levels.Select((_, level) => level == values[row] ? 1.0 : 0) : [values[row]];

        return [.. schema.Targets.Zip(rows.Targets, AnswersFor).SelectMany(answers => answers)];
    }
}
