using EvoExperts.Data;
using EvoExperts.Models;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A model's answers for a table.</summary>
public sealed class PredictResult
{
    private const string OtherRows = "the readable model cannot read all the rows that the model can.";

    private readonly FilePrediction prediction;
    private readonly PredictionView view;
    private readonly Column[] kept;
    private readonly double[][] answers;
    private readonly string[]? experts;
    private Scores? score;
    private Repetition? repetition;

    internal PredictResult(TablePredictor predictor, Table table)
    {
        kept = table.Resolve(predictor.Keep, "--keep");
        prediction = new FilePrediction(predictor.Model, table, predictor.Learns);
        view = new PredictionView(prediction.Schema, predictor.Model.Encoder.TargetScales);
        bool namesOwnExperts = predictor.ExpertsOf == predictor.Model;
        experts = namesOwnExperts ? null : ExpertsOf(predictor.ExpertsOf, table, predictor.Learns);
        double[][] inTime = prediction.Answers();
        answers = prediction.InFileOrder(inTime);
        if (namesOwnExperts)
            experts = prediction.InFileOrder([.. prediction.Experts]);

        prediction.Notices.ForEach(predictor.Options.Warn);
        if (predictor.Learns)
            ScoreRows(inTime, predictor.Options);
    }

    /// <summary>For each row, a value for each of the <see cref="Model"/>'s outputs.</summary>
    public IReadOnlyList<double[]> Answers => answers;

    /// <summary>For each row, the name of the expert that took it; null unless those were asked for.</summary>
    public IReadOnlyList<string>? Experts => experts;

    /// <summary>What was skipped, or is unlike the rows that the model has learned.</summary>
    public IReadOnlyList<string> Notices => prediction.Notices;

    /// <summary>If rows were learned: of predicting each before that.</summary>
    public Metric? Score => Metric.Of(score);

    /// <summary>As it stands after the last row. It is another instance if it has learned a new class.</summary>
    public Model Model => prediction.Model;

    private string[] Header =>
        [.. kept.Select(column => column.Name), .. view.Header(), .. experts is null ? [] : (string[])["expert"]];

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

    private string[]? ExpertsOf(Model? readable, Table table, bool learns)
    {
        if (readable is null)
            return null;

        if (readable.TakesTurns)
            return TurnsOf(new FilePrediction(readable.ToSingleNetwork(), table, learns), table);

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

    private string[] TurnsOf(FilePrediction beside, Table table)
    {
        if (beside.FileRows.Rows != prediction.FileRows.Rows)
            throw table.Error(OtherRows);

        beside.Answers();
        return beside.InFileOrder([.. beside.Experts]);
    }

    private object[] Line(double[] answer, int row)
    {
        IEnumerable<string> copied = kept.Select(column => column.TextAt(prediction.FileRows.OriginOf(row)));
        object[] cells = [.. copied, .. view.Cells(answer)];
        return experts is null ? cells : [.. cells, experts[row]];
    }

    private void ScoreRows(double[][] inTime, SearchOptions options)
    {
        score = Scorecard.Of(prediction.Schema, prediction.Rows, inTime);
        string own = $"{score}. {score.DescribeClasses()}".TrimEnd();
        int scored = score.Count;
        bool isOfAll = scored is 0 || scored == inTime.Length;
        string which = isOfAll ? "" : $" (scored on the {Words.Count(scored, "row")} with all targets)";
        options.Say($"Each row predicted before it was learned{which}: {own}");
        if (!Model.Encoder.IsStream)
            return;

        repetition = new Repetition(prediction.Schema, prediction.Rows, inTime);
        if (repetition.Sentence(scored) is { } sentence)
            options.Say(sentence);
        if (repetition.Defeat() is { } defeat)
        {
            prediction.Notices.Add(defeat);
            options.Warn(defeat);
        }
    }
}
