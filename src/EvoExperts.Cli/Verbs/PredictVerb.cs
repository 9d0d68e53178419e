using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class PredictVerb : Verb
{
    private readonly Func<string> source;
    private readonly Func<string> data;
    private readonly Func<string?> keep;
    private readonly Func<bool> learn;
    private readonly Func<bool> single;
    private readonly Func<bool> experts;
    private readonly Func<string?> save;
    private readonly Func<SearchOptions, SearchOptions> reading;
    private readonly Func<bool> json;

    public PredictVerb()
        : base("predict", "Print a prediction for each row of a table, as CSV.")
    {
        source = Argument("RUN|MODEL", "A run folder or a model file.");
        data = RequiredText("--data", "FILE", "The rows to predict, or - for stdin; columns are matched by name.");
        keep = Text("--keep", "COLUMNS", "Columns to copy into the output, such as an id; comma-separated.");
        learn = Switch("--learn", "Learn from each row after predicting it.");
        single = Switch("--single", "Use the champion's one network, not the ensemble.");
        experts = Switch("--experts", "Add the column expert: the one of explain's experts that takes the row.");
        save = Text("--save", "MODEL", "With --learn: write the updated model to this file.");
        reading = Settings(setting => setting.About.Reads);
        json = JsonSwitch();
    }

    /// <summary>A run's model works even if its store does not.</summary>
    public static Model LoadModel(string path, Terminal terminal)
    {
        if (!Directory.Exists(path))
            return Model.Load(path);

        bool isStored = File.Exists(Path.Combine(path, Model.FileName));
        try
        {
            using Run run = Run.Open(path);
            if (isStored)
                NoteIfOutdated(run, terminal);
            else
                NoteNoModel(terminal);
            return run.LoadModel();
        }
        catch (InputException) when (isStored)
        {
            return Model.Load(path);
        }
    }

    protected override int Execute()
    {
        if (save() is not null && !learn())
            throw new InputException("--save goes with --learn; without it the model does not change.");
        string dataPath = data();
        string? savePath = save() is { } name ? Destination(name) : null;

        Model model = LoadModel(source(), Terminal);
        if (single())
            model = model.ToSingleNetwork();

        Table table = ReadTable(model.Encoder.Schema, dataPath);
        Column[] kept = table.Resolve(keep(), "--keep");
        var prediction = new FilePrediction(model, table, learn());
        int noticesTold = prediction.Notices.Count;
        prediction.Notices.ForEach(Terminal.Warn);

        var view = new PredictionView(prediction.Schema, model.Encoder.TargetScales);
        string[] header =
        [
            .. kept.Select(column => column.Name),
            .. view.Header(),
            .. experts() ? (string[])["expert"] : [],
        ];
        List<double[]> answers = [];
        IEnumerable<object[]> lines = Lines(prediction, view, kept, answers);
        JArray? rows = json() ? new JArray(lines.Select(line => new JArray(line))) : null;
        if (rows is null)
            PrintCsv(header, lines);

        prediction.Notices[noticesTold..].ForEach(Terminal.Warn);
        JObject? score = learn() ? Scorecard.Of(prediction.Schema, prediction.Rows, answers) : null;
        Repetition? repetition =
            learn() && model.Encoder.IsStream ? new(prediction.Schema, prediction.Rows, answers) : null;
        string? defeat = repetition?.Defeat();
        if (defeat is not null)
            prediction.Notices.Add(defeat);
        if (json())
            PrintJson(header, rows, score, repetition?.Card, prediction.Notices);
        if (score is not null)
            PrintScores(score, repetition, prediction.Rows.Rows);
        Terminal.Warn(defeat);

        if (savePath is not null)
            prediction.Model.Save(savePath);
        return 0;
    }

    private static void NoteNoModel(Terminal terminal) =>
        terminal.Notice("This search has no model yet, so its champion is trained briefly. resume makes a better one.");

    private static void NoteIfOutdated(Run run, Terminal terminal)
    {
        if ((int?)run.Outcome?["generation"] is not { } made)
            return;
        if (run.Store.Last() is not { } last || made >= last.Number)
            return;

        terminal.Notice(
            $"The model dates from generation {made}, and the search has reached {last.Number}. "
                + "It gets a new one when it ends; resume it if it has stopped."
        );
    }

    private Table ReadTable(Schema schema, string path)
    {
        ReadOptions given = reading(new SearchOptions()).Reading with { Verbatim = keep() };
        Table table = TableReader.Read(path, schema.Reading(given));
        Terminal.Notice(table.Describe());
        return table;
    }

    /// <summary>Each row's cells, as it is predicted. The answers are kept only if --learn will score them.</summary>
    private IEnumerable<object[]> Lines(
        FilePrediction prediction,
        PredictionView view,
        Column[] kept,
        List<double[]> scored
    )
    {
        bool learns = learn();
        bool namesExperts = experts();
        string[]? names = namesExperts && prediction.Model.Experts.Length == 0 ? ExpertsOfRun(prediction.Rows) : null;

        object[] Line(double[] answers, int row)
        {
            if (learns)
                scored.Add(answers);

            object[] cells =
            [
                .. kept.Select(column => column.TextAt(prediction.Rows.OriginOf(row))),
                .. view.Cells(answers),
            ];
            return namesExperts ? [.. cells, names?[row] ?? prediction.LastExpert ?? ""] : cells;
        }

        return prediction.Answers().Select(Line);
    }

    private void PrintCsv(string[] header, IEnumerable<object[]> lines)
    {
        Terminal.Output.WriteLine(Csv.Row(header));
        foreach (object[] line in lines)
            Terminal.Output.WriteLine(Csv.Row(line.Select(cell => cell as string ?? Words.Exact((double)cell))));
    }

    private void PrintScores(JObject score, Repetition? repetition, int rows)
    {
        string own = $"{Scorecard.Describe(score)}. {ClassScores.Describe(score)}".TrimEnd();
        int scored = (int)score["rows"]!;
        string which =
            scored is 0 || scored == rows ? "" : $" (scored on the {Words.Count(scored, "row")} with all targets)";
        Terminal.Notice($"Each row predicted before it was learned{which}: {own}");
        if (repetition?.Sentence(scored) is { } sentence)
            Terminal.Notice(sentence);
    }

    private void PrintJson(string[] header, JArray? rows, JObject? score, JObject? repeating, List<string> notices) =>
        Terminal.Json(
            new JObject
            {
                ["columns"] = new JArray(header),
                ["rows"] = rows,
                ["score"] = score,
                ["repeatScore"] = repeating,
                ["notices"] = new JArray(notices),
            }
        );

    /// <summary>A full model has no named experts, so those of its run's readable model are given.</summary>
    private string[] ExpertsOfRun(RawTable rows)
    {
        if (!Directory.Exists(source()))
        {
            throw new InputException(
                $"--experts: {source()} is not a readable model. Name its run, or a model from explain --out."
            );
        }

        using Run run = Run.Open(source());
        if (!run.CanTrain)
            throw new InputException(
                "--experts: this run learns code of your own. Use a model from explain --plugin FILE.dll --out MODEL."
            );

        Model readable = Explainer.Of(run).Describe().Model.Build();
        Terminal.Notice("The experts are those that explain prints; the predictions are the full model's.");
        return [.. readable.PredictRows(rows, learn()).Select(_ => readable.LastExpert!)];
    }
}
