using System.Globalization;
using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class PredictVerb : Verb
{
    // Significant digits in the output.
    private const int ProbabilityDigits = 7;
    private const int NumberDigits = 10;

    private readonly Func<string> source;
    private readonly Func<string> data;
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
        data = RequiredText("--data", "FILE", "The rows to predict; columns are matched by name.");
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

        Schema schema = model.Encoder.Schema;
        RawTable rows = ReadRows(schema, dataPath);
        NoteSurprises(model, rows);
        string[]? names = experts() && model.Experts.Length == 0 ? ExpertsOfRun(rows) : null;

        string[] header = experts() ? [.. Header(schema), "expert"] : Header(schema);
        List<double[]> answers = [];
        IEnumerable<object[]> lines = Predict(model, rows, names, answers);
        JArray? table = json() ? new JArray(lines.Select(line => new JArray(line))) : null;
        if (table is null)
            PrintCsv(header, lines);

        JObject? score = learn() ? Scorecard.Of(schema, rows, answers) : null;
        if (json())
            Terminal.Json(
                new JObject
                {
                    ["columns"] = new JArray(header),
                    ["rows"] = table,
                    ["score"] = score,
                }
            );
        if (score is not null)
            Terminal.Notice($"Each row predicted before it was learned: {Scorecard.Describe(score)}.");

        if (savePath is not null)
            model.Save(savePath);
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

    private static string[] Header(Schema schema)
    {
        if (schema.Targets is [Field only])
            return ["prediction", .. only.Levels.Select(level => $"p_{level}")];

        IEnumerable<string> predictions = schema.Targets.Select(target => $"prediction_{target.Name}");
        IEnumerable<string> probabilities = schema.Targets.SelectMany(ProbabilityColumns);
        return [.. predictions, .. probabilities];
    }

    private static IEnumerable<string> ProbabilityColumns(Field target) =>
        target.Levels.Select(level => $"p_{target.Name}_{level}");

    /// <summary>A string for each predicted class, and a double for everything else.</summary>
    private static object[] Cells(Model model, double[] answers)
    {
        Schema schema = model.Encoder.Schema;
        if (!schema.Classifies)
            return [.. answers.Select(answer => (object)Rounded(answer, NumberDigits))];

        double[] verdicts = model.Verdicts(answers);
        IEnumerable<string> classes = verdicts.Zip(schema.Targets, (level, target) => target.Levels[(int)level]);
        IEnumerable<object> probabilities = answers.Select(answer => (object)Rounded(answer, ProbabilityDigits));
        return [.. classes, .. probabilities];
    }

    private static string CellText(object cell) => cell as string ?? Words.Exact((double)cell);

    private static double Rounded(double value, int digits)
    {
        string text = value.ToString($"g{digits}", CultureInfo.InvariantCulture);
        return double.Parse(text, CultureInfo.InvariantCulture);
    }

    private RawTable ReadRows(Schema schema, string path)
    {
        ReadOptions given = reading(new SearchOptions()).Reading;
        Table table = TableReader.Read(path, schema.Reading(given));
        RawTable rows = RawTable.Read(schema, table, withTargets: learn());
        Terminal.Notice(table.Describe());
        return rows;
    }

    /// <summary>Each row's cells, as it is predicted. The answers are kept only if --learn will score them.</summary>
    private IEnumerable<object[]> Predict(Model model, RawTable rows, string[]? names, List<double[]> kept)
    {
        bool learns = learn();
        bool namesExperts = experts();
        foreach ((int row, double[] answers) in model.PredictRows(rows, learns).Index())
        {
            if (learns)
                kept.Add(answers);

            object[] cells = Cells(model, answers);
            yield return namesExperts ? [.. cells, names?[row] ?? model.LastExpert ?? ""] : cells;
        }
    }

    private void PrintCsv(string[] header, IEnumerable<object[]> lines)
    {
        Terminal.Output.WriteLine(Csv.Row(header));
        foreach (object[] line in lines)
            Terminal.Output.WriteLine(Csv.Row(line.Select(CellText)));
    }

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

        Model readable = RunExplanation.Of(run).All.Chosen.Model.Build();
        Terminal.Notice("The experts are those that explain prints; the predictions are the full model's.");
        return [.. readable.PredictRows(rows, learn()).Select(_ => readable.LastExpert!)];
    }

    private void NoteSurprises(Model model, RawTable rows)
    {
        foreach ((Field field, double[] values) in model.Encoder.Schema.Inputs.Zip(rows.Inputs))
        {
            if (field.Kind == FieldKind.Category)
                NoteUnknownLevels(field, values);
        }

        if (model.Encoder.Lags > 0 && !learn())
        {
            Terminal.Notice(
                "Without --learn, this model's own predictions stand in for the earlier targets that it reads."
            );
        }
    }

    private void NoteUnknownLevels(Field field, double[] values)
    {
        int unknown = values.Count(value => value == Field.UnknownLevel);
        if (unknown == 0)
            return;

        string rows = Words.Count(unknown, "row");
        Terminal.Notice(
            $"{Words.Quote(field.Name)} has a category that the model does not know in {rows}; "
                + "it counts as none of the known ones."
        );
    }
}
