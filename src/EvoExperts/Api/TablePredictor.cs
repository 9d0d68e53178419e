using EvoExperts.Data;
using EvoExperts.Models;

namespace EvoExperts;

/// <summary>
/// Predicts a whole table, whose columns are matched by name, and says what is suspect in it. It uses the model itself,
/// so it serves one thread, and a stream moves on.
/// </summary>
public sealed class TablePredictor(Model model)
{
    /// <summary>Columns to copy in front of the predictions, by name or number from 1, comma-separated.</summary>
    public string? Keep { get; init; }

    /// <summary>Learns each row after predicting it.</summary>
    public bool Learns { get; init; }

    /// <summary>
    /// For a stream that is learned: so many rows of each sequence are forecast before it is given their targets. The default is
    /// the model's <see cref="Model.Horizon"/>, or else 1.
    /// </summary>
    public int? Horizon { get; init; }

    /// <summary>Adds bounds that hold the target in this share of rows, such as 0.9.</summary>
    public double? Interval { get; init; }

    /// <summary>Adds what each input gives to each row's answer.</summary>
    public bool GivesReasons { get; init; }

    /// <summary>Of two classes, "yes" or else the rarer is printed as the prediction from this probability on.</summary>
    public double? Threshold { get; init; }

    /// <summary>A readable model, which may be the model itself. Each row then names the expert that takes it.</summary>
    public Model? ExpertsOf { get; init; }

    /// <summary>Of these, only the log and the settings that say how a file is read count.</summary>
    public SearchOptions Options { get; init; } = new();

    internal Model Model => model;

    internal Question Question => new(Interval, GivesReasons);

    /// <summary>Every row gets an answer, unless bad rows are to be skipped.</summary>
    /// <exception cref="InputException">A column is missing, or a cell does not fit it.</exception>
    public PredictResult Predict(Dataset rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return new PredictResult(this, rows.ToTable(Reading()));
    }

    /// <summary>Of a file in any format that a search reads, or "-" for standard input.</summary>
    /// <exception cref="InputException">The file cannot be read, a column is missing, or a cell does not fit it.</exception>
    public PredictResult Predict(string path) => new(this, Read(path));

    /// <summary>
    /// The next <see cref="Horizon"/> rows of each of a stream's sequences, with their names and times in front. The model stays
    /// where it is.
    /// </summary>
    /// <exception cref="InputException">It is no stream's model, or it reads inputs that only a table can give.</exception>
    public PredictResult Forecast()
    {
        int horizon = Horizon ?? model.Horizon ?? 1;
        Check(horizon);
        if (Learns || Keep is not null)
            throw new InputException($"{(Learns ? "--learn" : "--keep")} needs the rows of --data.");
        return new PredictResult(this, horizon);
    }

    /// <summary>Scores the model on rows with their targets, and ranks its inputs. The model does not change.</summary>
    /// <exception cref="InputException">A column is missing, a cell does not fit it, or no row has a target.</exception>
    public EvaluateResult Evaluate(Dataset rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return Evaluate(rows.ToTable(Reading()), linear: null);
    }

    /// <summary>The same for a file.</summary>
    /// <exception cref="InputException">The file cannot be read, a column is missing, a cell does not fit it, or no row has a target.</exception>
    public EvaluateResult Evaluate(string path) => Evaluate(Read(path), linear: null);

    internal EvaluateResult Evaluate(Table table, Model? linear, IEnumerable<string>? notices = null)
    {
        var file = new FileEvaluation(model, table);
        string[] all = [.. notices ?? [], .. file.Notices];
        Array.ForEach(all, Options.Warn);
        return new EvaluateResult(file.Evaluate(ExpertsOf ?? model.Rules, linear), "row", all);
    }

    internal Table Read(string path)
    {
        Table table = TableReader.Read(path, Reading());
        Options.Say(table.Describe());
        return table;
    }

    internal PredictionView ViewOf(Schema schema)
    {
        foreach (Field target in schema.Targets.Where(target => target.Levels.Length == 2))
        {
            string positive = Words.Quote(target.Levels[target.PositiveLevel]);
            if (Threshold is { } threshold)
                Options.Say($"{positive} is predicted from a probability of {Words.Number(threshold)} on.");
            if (GivesReasons)
                Options.Say($"The reasons sum to the log odds of {positive}.");
        }

        return new PredictionView(schema, model.Encoder.TargetScales) { Question = Question, Threshold = Threshold };
    }

    private ReadOptions Reading()
    {
        Check(Horizon);
        return model.Schema.Reading(Options.Reading with { Verbatim = Keep });
    }

    private void Check(int? horizon)
    {
        if (ExpertsOf is { IsReadable: false })
            throw new InputException("ExpertsOf must be a readable model, such as SearchRun.Explain gives.");

        Question.Check(model);
        Limits.Require("--threshold", Threshold, 0, 1);
        if (Threshold is not null && !model.Schema.Targets.All(target => target.Levels.Length == 2))
            throw new InputException(
                $"--threshold chooses between two classes, and the model predicts {(model.Schema.Classifies ? "more" : "numbers")}."
            );

        Limits.Require("--horizon", horizon, 1, Limits.Horizon);
        if (horizon is not null && !model.Encoder.GoesInTime)
            throw new InputException("--horizon needs the model of a stream. Search with --stream --horizon.");
    }
}
