using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>A model's answers for the rows of a file, and all that the user should hear about them.</summary>
internal sealed class FilePrediction
{
    private readonly Table table;
    private readonly bool learns;
    private readonly TimeOrder? order;
    private readonly TurnLog? turns;
    private readonly string[] experts;
    private readonly SortedSet<int> notLearned = [];
    private readonly SortedSet<int> partlyAnswered = [];
    private readonly SortedSet<int> unanswered = [];

    /// <param name="model">Moves on with each row.</param>
    /// <param name="table">The file.</param>
    /// <param name="learns">Whether the model is given the targets.</param>
    /// <param name="horizon">If so, after how many rows of each sequence. By default, the model's own.</param>
    public FilePrediction(Model model, Table table, bool learns, int? horizon = null)
    {
        Window = horizon ?? model.Horizon ?? 1;
        this.table = table;
        this.learns = learns;
        Model = model;
        Schema = model.Schema;
        FileRows = RawTable.Read(Schema, table, withTargets: learns);
        order = TimeOrder.Of(Schema, FileRows);
        Rows = order?.Rows ?? FileRows;
        experts = new string[Rows.Rows];

        var surprises = new Surprises(model.Encoder, table, Rows);
        Notices.AddRange(surprises.Notices(withTargets: learns));
        if (order is not null)
        {
            bool readsEarlierRows = model.Encoder.Lags > 0 || model.HasMemory || model.Horizon is not null;
            var times = new TimeNotices(Schema, table, FileRows, order) { Horizon = model.Horizon ?? 0 };
            Notices.AddRange(times.OfNewRows(model.LastTimeOf, readsEarlierRows, learns));
        }

        if (learns && Schema.Classifies)
            Notices.AddRange(
                Schema.Rules.KnowsTrainingValues ? AddNewClasses() : surprises.UnknownClasses(UnknownForGood)
            );
        if (!learns && horizon < LongestSequence)
            Notices.Add(
                $"Without --learn, --horizon has no effect on a file: all its rows are forecast, also beyond the first {horizon}."
            );
        Notices.AddRange(StreamNotices.Of(model, Rows, learns, Window));
        if (model.SingleMember.Chains is [var chain, ..])
            turns = new TurnLog(chain, model.Experts.Length, Rows.Rows);
    }

    /// <summary>As it stands after the rows answered so far.</summary>
    public Model Model { get; private set; }

    /// <summary>That of the answers. It has the classes that first appear in this file.</summary>
    public Schema Schema { get; private set; }

    /// <summary>As the file has them.</summary>
    public RawTable FileRows { get; }

    /// <summary>The same, but a stream's in their order in time. Answers and experts go by these.</summary>
    public RawTable Rows { get; }

    /// <summary>How many rows of a sequence are answered before any of them is learned.</summary>
    public int Window { get; }

    public Question Question { get; init; } = new();

    /// <summary>Complete once all rows are answered.</summary>
    public List<string> Notices { get; } = [];

    private static string UnknownForGood => "A model of an earlier release cannot learn it; a new search can.";

    private int LongestSequence => Rows.EachSequence().Select(own => own.Length).DefaultIfEmpty().Max();

    private bool KeepsOrder => !learns || Model.Encoder.GoesInTime || Model.HasMemory;

    /// <summary>In the order of <see cref="Rows"/>, whichever they were learned in.</summary>
    public Answer[] Answers()
    {
        var answers = new Answer[Rows.Rows];
        Notices.AddRange(Question.Review(Model, rowsAtOnce: learns ? Window : LongestSequence));
        if (learns && Window > 1)
            AnswerInWindows(answers);
        else
            AnswerOneByOne(answers);

        Notices.AddRange(Mishaps());
        Notices.AddRange(turns?.Notices(row => table.Lines[Rows.OriginOf(row)]) ?? []);
        return answers;
    }

    /// <summary>In a readable model, the name of the expert that took each row. It is complete once all are answered.</summary>
    public IEnumerable<string> Experts => turns?.Names ?? experts.AsEnumerable();

    /// <summary>From one value for each of <see cref="Rows"/>, one for each of <see cref="FileRows"/>.</summary>
    public T[] InFileOrder<T>(T[] values) => order is null ? values : values.At(order.Places);

    /// <summary>For each of some rows of a file, the expert that takes it. The readable model may read other columns, and does not change.</summary>
    public static string[] ExpertsOf(Model readable, Table table, RawTable rows, bool hasTargets, int? horizon = null)
    {
        // Only some go by the targets that have come.
        bool learns = hasTargets && (readable.TakesTurns || readable.Horizon is not null);
        var own = new FilePrediction(readable.ToSingleNetwork(), table, learns, horizon);
        own.Answers();

        var byOrigin = own.InFileOrder([.. own.Experts])
            .Index()
            .ToDictionary(row => own.FileRows.OriginOf(row.Index), row => row.Item);
        string ExpertOf(int row) =>
            byOrigin.GetValueOrDefault(rows.OriginOf(row))
            ?? throw table.Error("the readable model cannot read all the rows that the model can.");
        return [.. Enumerable.Range(0, rows.Rows).Select(ExpertOf)];
    }

    private void AnswerOneByOne(Answer[] answers)
    {
        foreach (
            (int row, double[] inputs, double[] targets) in Rows.EachRow(KeepsOrder ? null : LearningOrder.Of(Rows))
        )
        {
            Model.Enter(Rows, row);
            answers[row] = Noted(row, Question.PutTo(Model, inputs, learns));
            Finish(row, inputs, targets);
        }
    }

    private void AnswerInWindows(Answer[] answers)
    {
        foreach (int[][] round in Backtest.Rounds(Schema, Rows, Window))
        {
            foreach ((int row, double[] inputs) in Backtest.Ahead(Model, Rows, round))
                answers[row] = Noted(row, Question.PutTo(Model, inputs, willLearn: false));
            foreach ((int row, double[] inputs, double[] targets) in Rows.EachRow(Backtest.RowsOf(round)))
            {
                Model.Enter(Rows, row);
                Finish(row, inputs, targets);
            }
        }
    }

    /// <summary>The answer that the model has just given, once it is noted who gave it.</summary>
    private Answer Noted(int row, Answer answer)
    {
        if (Model.ShareLeftOut > 0)
            (Model.ShareLeftOut < 1 ? partlyAnswered : unanswered).Add(Rows.OriginOf(row));

        experts[row] = Model.LastExpert ?? "";
        return answer with { Values = Padded(answer.Values) };
    }

    private void Finish(int row, double[] inputs, double[] targets)
    {
        if (learns && !Learn(inputs, targets))
            notLearned.Add(Rows.OriginOf(row));
        turns?.Note(row, Model.SingleMember.Network.ChainOf(lane: 0));
    }

    private List<string> AddNewClasses()
    {
        List<string> notices = [];
        foreach ((int target, double[] values) in Rows.Targets.Index())
        {
            Column column = Schema.Locator(table)(Schema.Targets[target])!;
            while (values.Contains(Field.UnknownLevel))
            {
                int row = NextNewClass(values, column);
                string name = column.TextAt(Rows.OriginOf(row));
                if (Schema.Targets[target].Levels.Length >= Limits.Classes)
                    throw table.Error(
                        column,
                        name,
                        $"would be class number {Limits.Classes + 1}, beyond the limit. Predict without --learn."
                    );

                Schema = Schema.WithClass(target, name);
                double[] levels = Schema.Targets[target].Read(table, column);
                foreach (
                    int other in Enumerable.Range(0, Rows.Rows).Where(other => values[other] == Field.UnknownLevel)
                )
                    values[other] = levels[Rows.OriginOf(other)];

                int line = table.Lines[Rows.OriginOf(row)];
                string since = KeepsOrder ? " from there on" : "";
                notices.Add(
                    $"{Words.Quote(column.Name)} has a new class, {Words.Quote(name)}, first on line {line}. It is learned{since}."
                );
            }
        }

        return [.. CellNotices.Few(notices)];
    }

    /// <summary>The first row of that class. Where the order of rows is not to matter, classes come by their names.</summary>
    private int NextNewClass(double[] values, Column column)
    {
        IEnumerable<int> rows = Enumerable.Range(0, Rows.Rows).Where(row => values[row] == Field.UnknownLevel);
        return KeepsOrder ? rows.First() : rows.MinBy(row => column.TextAt(Rows.OriginOf(row)), StringComparer.Ordinal);
    }

    private bool Learn(double[] inputs, double[] targets)
    {
        for (int target = 0; Schema.Classifies && target < targets.Length; target++)
        {
            while (Model.Encoder.Schema.Targets[target].Levels.Length is var known && targets[target] >= known)
                Model = ClassGrowth.Add(Model, target, Schema.Targets[target].Levels[known]);
        }

        return Model.TryLearn(inputs, targets);
    }

    /// <summary>A class that is still to come has no chance.</summary>
    private double[] Padded(double[] answers)
    {
        if (answers.Length == Schema.AnswerCount)
            return answers;

        List<double> padded = [];
        int start = 0;
        foreach ((Field now, Field inTheEnd) in Model.Encoder.Schema.Targets.Zip(Schema.Targets))
        {
            padded.AddRange(answers.AsSpan(start, now.Levels.Length));
            padded.AddRange(new double[inTheEnd.Levels.Length - now.Levels.Length]);
            start += now.Levels.Length;
        }

        return [.. padded];
    }

    private IEnumerable<string> Mishaps()
    {
        if (notLearned.Count > 0)
            yield return $"Did not learn {table.Name(notLearned)}, where the target is far outside all before it: a slip, or the start of a shift.";
        if (partlyAnswered.Count > 0)
            yield return $"Some of the model's networks went out of bounds in {table.Name(partlyAnswered)}, and had no vote there.";
        if (unanswered.Count > 0)
            yield return $"All the model's networks went out of bounds in {table.Name(unanswered)}. Do not use those answers: they ignore the inputs.";
    }
}
