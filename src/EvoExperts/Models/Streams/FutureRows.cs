using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>The next rows of each of a model's sequences, where their names and times are all that it reads.</summary>
internal sealed class FutureRows
{
    private readonly Model model;
    private readonly (string? Sequence, double Time)[] rows;

    public FutureRows(Model model, int horizon)
    {
        this.model = model;
        string[] needed =
        [
            .. Schema
                .Inputs.Where((input, at) => at != Schema.Time?.Input && input.Name != Schema.SequenceColumn)
                .Select(input => input.Name),
        ];
        if (needed is not [])
        {
            throw new InputException(
                $"the model also reads {Words.List(needed.Select(Words.Quote))}, so give it the coming rows with --data. Their targets may be left out."
            );
        }

        string?[] names = Schema.SequenceColumn is null ? [null] : [.. model.Sequences];
        Limits.Require("the rows of all sequences", (long)horizon * names.Length, 1, Limits.Rows);
        rows = [.. names.SelectMany(name => TimesOf(name).Take(horizon).Select(time => (name, time)))];

        double[] ValuesOf(Field input, int at) =>
            Array.ConvertAll(rows, row =>
                at == Schema.Time?.Input ? row.Time : model.ValueOf(input.Name, row.Sequence!)
            );
        Rows = new RawTable([.. Schema.Inputs.Select(ValuesOf)], Targets: [], rows.Length)
        {
            Sequences = Schema.SequenceColumn is null ? null : Array.ConvertAll(rows, row => row.Sequence!),
        };
    }

    public RawTable Rows { get; }

    /// <summary>The sequence column and the time column, where there are such.</summary>
    public string[] Header =>
        [
            .. new[]
            {
                Schema.SequenceColumn,
                Schema.Time is { } time ? Schema.Inputs[time.Input].Name : null,
            }.OfType<string>(),
        ];

    private Schema Schema => model.Schema;

    public IEnumerable<string> CellsOf(int row) =>
        new[] { rows[row].Sequence, Schema.Time?.Format(rows[row].Time) }.OfType<string>();

    /// <summary>Each row's answer and expert. The model is left where it stood.</summary>
    public (Answer Answer, string Expert)[] AnswersOf(Model forecaster, Question question)
    {
        string? present = forecaster.Sequence;
        (Answer, string) AnswerTo(double[] inputs) =>
            (question.PutTo(forecaster, inputs, willLearn: false), forecaster.LastExpert ?? "");
        (Answer, string)[] answers =
        [
            .. Backtest.Ahead(forecaster, Rows, Rows.EachBlock()).Select(row => AnswerTo(row.Inputs)),
        ];
        if (present is not null)
            forecaster.EnterSequence(present);
        return answers;
    }

    private IEnumerable<double> TimesOf(string? sequence)
    {
        if (Schema.Time is not { } time)
            return Enumerable.Repeat(double.NaN, Limits.Rows);

        return model.LastTimeOf(sequence) is { } last
            ? time.After(last)
            : throw new InputException(
                $"the model knows no time of {(sequence is null ? "its last row" : Words.Quote(sequence))}, so give it the coming rows with --data."
            );
    }
}
