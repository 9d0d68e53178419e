using EvoExperts.Data;
using EvoExperts.Models;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A model's answers for a table.</summary>
public sealed class PredictResult
{
    private readonly PredictionView view;
    private readonly string[] keptNames;
    private readonly Func<int, IEnumerable<string>> keptCells;
    private readonly Answer[] answers;
    private readonly string[]? experts;
    private readonly List<string> notices;
    private Scores? score;
    private Repetition? repetition;

    internal PredictResult(TablePredictor predictor, Table table)
    {
        Column[] kept = table.Resolve(predictor.Keep, "--keep");
        var prediction = new FilePrediction(predictor.Model, table, predictor.Learns, predictor.Horizon)
        {
            Question = predictor.Question,
        };
        keptNames = [.. kept.Select(column => column.Name)];
        keptCells = row => kept.Select(column => column.TextAt(prediction.FileRows.OriginOf(row)));
        view = predictor.ViewOf(prediction.Schema);

        bool namesOwnExperts = predictor.ExpertsOf == predictor.Model;
        experts =
            !namesOwnExperts && predictor.ExpertsOf is { } readable
                ? FilePrediction.ExpertsOf(readable, table, prediction.FileRows, predictor.Learns, predictor.Horizon)
                : null;
        Answer[] inTime = prediction.Answers();
        answers = prediction.InFileOrder(inTime);
        if (namesOwnExperts)
            experts = prediction.InFileOrder([.. prediction.Experts]);

        Model = prediction.Model;
        notices = [.. prediction.Notices, .. RepeatedNames()];
        notices.ForEach(predictor.Options.Warn);
        if (predictor.Learns)
            ScoreRows(prediction, Array.ConvertAll(inTime, answer => answer.Values), predictor.Options);
    }

    internal PredictResult(TablePredictor predictor, int horizon)
    {
        Model = predictor.Model;
        string[] ofTheQuestion = predictor.Question.Review(Model, horizon);
        var future = new FutureRows(Model, horizon);
        keptNames = future.Header;
        keptCells = future.CellsOf;
        view = predictor.ViewOf(Model.Schema);
        answers = [.. future.AnswersOf(Model, predictor.Question).Select(row => row.Answer)];
        experts = predictor.ExpertsOf is { } readable
            ? [.. future.AnswersOf(readable, new Question()).Select(row => row.Expert)]
            : null;

        notices = [.. StreamNotices.OfTheFuture(Model, horizon), .. ofTheQuestion];
        notices.ForEach(predictor.Options.Warn);
    }

    /// <summary>For each row, a value for each of the <see cref="Model"/>'s outputs.</summary>
    public IReadOnlyList<double[]> Answers => field ??= Array.ConvertAll(answers, answer => answer.Values);

    /// <summary>For each row and target; null unless they were asked for.</summary>
    public IReadOnlyList<(double Lower, double Upper)[]>? Intervals =>
        field ??= view.Question.Level is null ? null : Array.ConvertAll(answers, answer => answer.Bounds!);

    /// <summary>For each row and target; null unless they were asked for.</summary>
    public IReadOnlyList<Reason[]>? Reasons =>
        field ??= view.Question.WantsReasons ? Array.ConvertAll(answers, answer => answer.Reasons!) : null;

    /// <summary>For each row, the name of the expert that took it; null unless those were asked for.</summary>
    public IReadOnlyList<string>? Experts => experts;

    /// <summary>What was skipped, or is unlike the rows that the model has learned.</summary>
    public IReadOnlyList<string> Notices => notices;

    /// <summary>If rows were learned: of predicting each before that.</summary>
    public Metric? Score => Metric.Of(score);

    /// <summary>As it stands after the last row. It is another instance if it has learned a new class.</summary>
    public Model Model { get; }

    private string[] Header => [.. keptNames, .. view.Header(), .. experts is null ? [] : (string[])["expert"]];

    private IEnumerable<object[]> Lines => answers.Select(Line);

    /// <summary>Writes what predict prints.</summary>
    public void WriteCsv(TextWriter output)
    {
        ArgumentNullException.ThrowIfNull(output);
        output.WriteLine(Csv.Row(Header));
        foreach (object[] line in Lines)
            output.WriteLine(Csv.Row(line.Select(cell => cell as string ?? Words.Exact((double)cell))));
    }

    /// <summary>The same, as a text.</summary>
    public override string ToString()
    {
        using var csv = new StringWriter { NewLine = "\n" };
        WriteCsv(csv);
        return csv.ToString();
    }

    /// <summary>What it prints with --json.</summary>
    public string ToJson() =>
        new JObject
        {
            ["columns"] = new JArray(Header),
            ["rows"] = new JArray(Lines.Select(line => new JArray(line))),
            ["score"] = score?.ToJson(),
            ["repeatScore"] = repetition?.Scores.ToJson(),
            ["notices"] = new JArray(Notices),
        }.ToString(Formatting.Indented);

    private IEnumerable<string> RepeatedNames() =>
        keptNames
            .Intersect(Header[keptNames.Length..])
            .Select(name => $"Two columns are named {Words.Quote(name)}. The first is that of --keep.");

    private object[] Line(Answer answer, int row)
    {
        object[] cells = [.. keptCells(row), .. view.Cells(answer)];
        return experts is null ? cells : [.. cells, experts[row]];
    }

    private void ScoreRows(FilePrediction prediction, double[][] inTime, SearchOptions options)
    {
        score = Scorecard.Of(prediction.Schema, prediction.Rows, inTime);
        string own = $"{score}. {score.DescribeClasses()}".TrimEnd();
        int scored = score.Count;
        bool isOfAll = scored is 0 || scored == inTime.Length;
        string which = isOfAll ? "" : $" (scored on the {Words.Count(scored, "row")} with all targets)";
        string how =
            prediction.Window > 1
                ? $"Each {prediction.Window} rows forecast before they were learned"
                : "Each row predicted before it was learned";
        options.Say($"{how}{which}: {own}");
        if (!Model.Encoder.GoesInTime)
            return;

        repetition = new Repetition(Model, prediction.Schema, prediction.Rows, prediction.Window, inTime);
        if (repetition.Sentence(scored) is { } sentence)
            options.Say(sentence);
        if (repetition.Defeat() is { } defeat)
        {
            notices.Add(defeat);
            options.Warn(defeat);
        }
    }
}
