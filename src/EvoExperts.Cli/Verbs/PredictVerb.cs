using EvoExperts.Models;

namespace EvoExperts.Cli;

internal sealed class PredictVerb(Flags flags) : Verb(flags)
{
    private const string BesideTheModel =
        "The experts are those that explain prints; the predictions are the full model's.";

    private readonly Func<string> source = flags.Argument("RUN|MODEL", "A run folder or a model file.");
    private readonly Func<string?> data = flags.Text(
        "--data",
        "FILE",
        "The rows to predict, or - for stdin; columns are matched by name."
    );
    private readonly Func<string?> keep = flags.Text(
        "--keep",
        "COLUMNS",
        "Columns to copy into the output, such as an id; comma-separated."
    );
    private readonly Func<bool> learn = flags.Switch("--learn", "Learn from each row after predicting it.");
    private readonly Func<int?> horizon = flags.Whole(
        "--horizon",
        1,
        "Without --data: forecast this many rows of each sequence. With --learn: so many before learning them."
    );
    private readonly Func<double?> interval = flags.Number(
        "--interval",
        "Add the columns lower and upper, which hold this share of targets, such as 0.9."
    );
    private readonly Func<bool> reasons = flags.Switch(
        "--reasons",
        "Add the column base, and what each input adds to it."
    );
    private readonly Func<double?> threshold = flags.Number(
        "--threshold",
        "Of two classes, predict yes, or the rarer, from this probability on."
    );
    private readonly Func<bool> single = flags.Switch("--single", "Use the champion's one network, not the ensemble.");
    private readonly Func<bool> experts = flags.Switch(
        "--experts",
        "Add the column expert: the one of explain's experts that takes the row."
    );
    private readonly Func<string?> save = flags.Text(
        "--save",
        "MODEL",
        "With --learn: write the updated model to this file."
    );
    private readonly Func<SearchOptions, SearchOptions> reading = flags.Settings(Flags.Reading);
    private readonly Func<bool> json = flags.Json();

    protected override string Help => "Print a prediction for each row of a table, as CSV.";

    /// <summary>A run's model works even if its store does not.</summary>
    public static Model LoadModel(string path, SearchOptions options)
    {
        if (!Directory.Exists(path))
            return Model.Load(path);

        try
        {
            using var run = SearchRun.Open(path, options);
            return run.LoadModel();
        }
        catch (InputException) when (File.Exists(Path.Combine(path, ModelOfARun)))
        {
            return Model.Load(path);
        }
    }

    protected override void Execute()
    {
        if (save() is not null && !learn())
            throw new InputException("--save goes with --learn; without it the model does not change.");
        if (data() is null && horizon() is null)
            throw new InputException("predict needs --data FILE, or for a stream --horizon N.");
        string? savePath = save() is { } name ? Destination(name) : null;

        Model model = LoadModel(source(), Options);
        if (single())
            model = model.ToSingleNetwork();

        var predictor = new TablePredictor(model)
        {
            Keep = keep(),
            Learns = learn(),
            Horizon = horizon(),
            Interval = interval(),
            GivesReasons = reasons(),
            Threshold = threshold(),
            ExpertsOf = experts() ? ReadableOf(model) : null,
            Options = reading(Options),
        };
        PredictResult result = data() is { } path ? predictor.Predict(path) : predictor.Forecast();
        if (json())
            Terminal.Output.WriteLine(result.ToJson());
        else
            result.WriteCsv(Terminal.Output);

        if (savePath is not null)
            result.Model.Save(savePath);
    }

    /// <summary>A full model has no named experts, so those of its run's readable model are given.</summary>
    private Model ReadableOf(Model model)
    {
        if (model.IsReadable)
            return model;
        if (!Directory.Exists(source()) && model.Rules is { } rules)
        {
            Terminal.Notice(BesideTheModel);
            return rules;
        }

        if (!Directory.Exists(source()))
        {
            throw new InputException(
                $"--experts: {source()} is not a readable model. Name its run, or a model from explain --out."
            );
        }

        using var run = SearchRun.Open(source());
        if (run.Options is { Task: null, Data: null })
            throw new InputException(
                "--experts: this run learns code of your own. Use a model from explain --plugin FILE.dll --out MODEL."
            );

        Terminal.Notice(BesideTheModel);
        return run.Explain().Model;
    }
}
