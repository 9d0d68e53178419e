using EvoExperts.Data;
using EvoExperts.Models;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A model's answers for a table.</summary>
public sealed class PredictResult
{
    private const string OtherRows = "the readable model cannot read all the rows that the model can.";

    private readonly PredictionView view;
    private readonly string[] keptNames;
    private readonly Func<int, IEnumerable<string>> keptCells;
    private readonly double[][] answers;
    private readonly string[]? experts;
    private readonly List<string> notices;
    private Scores? score;
    private Repetition? repetition;

    internal PredictResult(TablePredictor predictor, Table table)
    {
        Column[] kept = table.Resolve(predictor.Keep, "--keep");
        var prediction = new FilePrediction(predictor.Model, table, predictor.Learns, predictor.Horizon);
        keptNames = [.. kept.Select(column => column.Name)];
        keptCells = row => kept.Select(column => column.TextAt(prediction.FileRows.OriginOf(row)));
        view = new PredictionView(prediction.Schema, predictor.Model.Encoder.TargetScales);

        bool namesOwnExperts = predictor.ExpertsOf == predictor.Model;
        experts = namesOwnExperts ? null : ExpertsOf(predictor, prediction, table);
        double[][] inTime = prediction.Answers();
        answers = prediction.InFileOrder(inTime);
        if (namesOwnExperts)
            experts = prediction.InFileOrder([.. prediction.Experts]);

        Model = prediction.Model;
        notices = prediction.Notices;
        notices.ForEach(predictor.Options.Warn);
        if (predictor.Learns)
            ScoreRows(prediction, inTime, predictor.Options);
    }

    internal PredictResult(TablePredictor predictor, int horizon)
    {
        Model = predictor.Model;
        var future = new FutureRows(Model, horizon);
        keptNames = future.Header;
        keptCells = future.CellsOf;
        view = new PredictionView(Model.Schema, Model.Encoder.TargetScales);
        answers = [.. future.AnswersOf(Model).Select(row => row.Answer)];
        experts = predictor.ExpertsOf is { } readable
            ? [.. future.AnswersOf(readable).Select(row => row.Expert)]
            : null;

        notices = [.. StreamNotices.OfTheFuture(Model, horizon)];
        notices.ForEach(predictor.Options.Warn);
    }

    /// <summary>For each row, a value for each of the <see cref="Model"/>'s outputs.</summary>
    public IReadOnlyList<double[]> Answers => answers;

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

    private static string[]? ExpertsOf(TablePredictor predictor, FilePrediction prediction, Table table)
    {
        if (predictor.ExpertsOf is not { } readable)
            return null;

        // These go by the targets that have come.
        if (readable.TakesTurns || readable.Horizon is not null)
        {
            var beside = new FilePrediction(readable.ToSingleNetwork(), table, predictor.Learns, predictor.Horizon);
            if (beside.FileRows.Rows != prediction.FileRows.Rows)
                throw table.Error(OtherRows);

            beside.Answers();
            return beside.InFileOrder([.. beside.Experts]);
        }

        // It may be of another run, and read other columns; the rows that were skipped must be the same.
        RawTable all = RawTable.Read(readable.Encoder.Schema, table, withTargets: false);
        HashSet<int> skipped = [.. prediction.Rows.Skipped];
        RawTable rows = all.Keeping([
            .. Enumerable.Range(0, all.Rows).Where(row => !skipped.Contains(all.OriginOf(row))),
        ]);
        if (rows.Rows != prediction.FileRows.Rows)
            throw table.Error(OtherRows);

        TimeOrder? order = TimeOrder.Of(readable.Encoder.Schema, rows);
        string[] names =
        [
            .. readable.PredictRows(order?.Rows ?? rows, Feedback.None).Select(_ => readable.LastExpert!),
        ];
        return order is null ? names : names.At(order.Places);
    }

    private object[] Line(double[] answer, int row)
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

        repetition = new Repetition(prediction, inTime);
        if (repetition.Sentence(scored) is { } sentence)
            options.Say(sentence);
        if (repetition.Defeat() is { } defeat)
        {
            notices.Add(defeat);
            options.Warn(defeat);
        }
    }
}
