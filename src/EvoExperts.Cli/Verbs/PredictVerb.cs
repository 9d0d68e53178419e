using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class PredictVerb : Verb
{
    private readonly Func<string> source;
    private readonly Func<string> data;
    private readonly Func<bool> learn;
    private readonly Func<bool> single;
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
            if (!isStored)
                terminal.Notice("This search has no model yet, so its champion is trained briefly. resume makes a better one.");
            else if ((int?)run.Outcome?["generation"] is { } made && run.Store.Last()?.Number is { } reached && made < reached)
                terminal.Notice($"The model dates from generation {made}, and the search has reached {reached}. It gets a new one when it ends; resume it if it has stopped.");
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
        (string path, string? updated) = (data(), save() is { } name ? Destination(name) : null);
        Model model = LoadModel(source(), Terminal);
        model = single() ? model.ToSingleNetwork() : model;
        Schema schema = model.Encoder.Schema;
        Table table = TableReader.Read(path, schema.Reading(reading(new SearchOptions()).Reading));
        RawTable rows = RawTable.Read(schema, table, withTargets: learn());
        Terminal.Notice(table.Describe());
        NoteSurprises(model, rows);
        List<double[]> all = [];
        string[] header = Header(schema);
        if (!json())
            Terminal.Output.WriteLine(Csv.Row(header));
        foreach (double[] answers in model.PredictRows(rows, learn()))
        {
            if (learn() || json())
                all.Add(answers);
            if (!json())
                Terminal.Output.WriteLine(Csv.Row(Cells(model, answers).Select(cell => cell as string ?? Words.Exact((double)cell))));
        }

        JObject? score = learn() ? Scorecard.Of(schema, rows, all) : null;
        if (json())
            Terminal.Json(new JObject { ["columns"] = new JArray(header), ["rows"] = new JArray(all.Select(answers => new JArray(Cells(model, answers)))), ["score"] = score });
        if (score is not null)
            Terminal.Notice($"Each row predicted before it was learned: {Scorecard.Describe(score)}.");
        if (updated is not null)
            model.Save(updated);
        return 0;
    }

    private static string[] Header(Schema schema) => schema.Targets is [var only]
        ? ["prediction", .. only.Levels.Select(level => $"p_{level}")]
        : [.. schema.Targets.Select(target => $"prediction_{target.Name}"), .. schema.Targets.SelectMany(target => target.Levels.Select(level => $"p_{target.Name}_{level}"))];

    private static object[] Cells(Model model, double[] answers) => model.Encoder.Schema.Classifies
        ? [.. model.Verdicts(answers).Zip(model.Encoder.Schema.Targets, (level, target) => target.Levels[(int)level]), .. answers.Select(answer => (object)Rounded(answer, 7))]
        : [.. answers.Select(answer => (object)Rounded(answer, 10))];

    private static double Rounded(double value, int digits) => double.Parse(value.ToString($"g{digits}", System.Globalization.CultureInfo.InvariantCulture), System.Globalization.CultureInfo.InvariantCulture);

    private void NoteSurprises(Model model, RawTable rows)
    {
        foreach ((Field field, double[] values) in model.Encoder.Schema.Inputs.Zip(rows.Inputs).Where(input => input.First.Kind == FieldKind.Category))
        {
            if (values.Count(value => value == Field.UnknownLevel) is > 0 and int unknown)
                Terminal.Notice($"{Words.Quote(field.Name)} has a category that the model does not know in {Words.Count(unknown, "row")}; it counts as none of the known ones.");
        }

        if (model.Encoder.Lags > 0 && !learn())
            Terminal.Notice("Without --learn, this model's own predictions stand in for the earlier targets that it reads.");
    }
}
