using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>Scores a model on a file with targets, as --test does. Only copies of it move on or learn.</summary>
internal sealed class FileEvaluation
{
    private readonly Model model;
    private readonly Table table;
    private readonly RawTable rows;

    public FileEvaluation(Model model, Table table)
    {
        this.model = model;
        this.table = table;
        if (model.IsPolicy)
            throw new InputException("a policy has no targets to be scored on. replay --episodes plays it.");

        RawTable asFiled = RawTable.Read(Schema, table, withTargets: true);
        TimeOrder? order = TimeOrder.Of(Schema, asFiled);
        rows = order?.Rows ?? asFiled;
        int[] unscored = rows.OriginsWhere(row => !rows.HasTargets(row));
        if (unscored.Length == rows.Rows)
            throw table.Error("no row has a target, so there is nothing to score. predict answers such rows.");
        if (Schema.Classifies && rows.Targets.Any(classes => !classes.Any(level => level >= 0)))
            throw table.Error("none of its classes is one that the model knows, so there is nothing to score.");

        Notices.AddRange(new Surprises(model.Encoder, table, rows).OfRowsToScore());
        if (unscored is not [])
            Notices.Add($"Did not score {table.Name(unscored)} without a target.");
        if (order is not null)
            Notices.AddRange(
                new TimeNotices(Schema, table, asFiled, order) { Horizon = model.Horizon ?? 0 }.OfNewRows(
                    model.LastTimeOf,
                    readsEarlierRows: true,
                    learns: true
                )
            );
        Notices.AddRange(StreamNotices.Of(model, rows, learns: true, Window));
    }

    public List<string> Notices { get; } = [];

    private Schema Schema => model.Schema;

    private int Window => model.Horizon ?? 1;

    /// <param name="rules">Whose experts share out the rows, if there are any.</param>
    /// <param name="linear">A baseline, if its run is at hand.</param>
    public Evaluation Evaluate(Model? rules, Model? linear)
    {
        double[][] answers = AnswersOf(model);
        string[]? experts = rules is null ? null : FilePrediction.ExpertsOf(rules, table, rows, hasTargets: true);
        Scores ScoreOf(double[][] others) => ScoreIntervals.OfRows(Schema, rows, others, model.Encoder.GoesInTime);

        List<(string, Scores)> baselines = [];
        if (linear is not null)
            baselines.Add(("linear", ScoreOf(AnswersOf(linear))));
        if (
            model.Encoder.GoesInTime
            && new Repetition(model, Schema, rows, Window, answers).Scores is { Count: > 0 } repeated
        )
            baselines.Add(("repeat", repeated));

        double[] constant = BestConstant();
        baselines.Add(("constant", ScoreOf(Array.ConvertAll(answers, _ => constant))));
        return Evaluation.Of(model, rows, answers, experts) with
        {
            Baselines = [.. baselines],
            Importance = Importance.Of(model, rows),
        };
    }

    private double[][] AnswersOf(Model one) => Backtest.Answers(one.Copy(), rows, one.FeedbackOfATest);

    // These rows' own mean, or their own shares of the classes, which no constant beats.
    private double[] BestConstant()
    {
        IEnumerable<double> AnswersFor(Field target, double[] values)
        {
            double[] known = Array.FindAll(values, double.IsFinite);
            return Schema.Classifies
                ? target.Levels.Select((_, level) => known.Average(value => value == level ? 1.0 : 0))
                : [known.Average()];
        }

        return [.. Schema.Targets.Zip(rows.Targets, AnswersFor).SelectMany(answers => answers)];
    }
}
