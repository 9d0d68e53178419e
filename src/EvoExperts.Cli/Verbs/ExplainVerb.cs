using EvoExperts.Models;

namespace EvoExperts.Cli;

internal sealed class ExplainVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string> folder = flags.Argument("RUN|MODEL", "A run folder or a model file.");
    private readonly Func<int?> count = flags.Whole(
        "--count",
        1,
        "The number of experts. Default: that of the simplest rules that are about as good as any."
    );
    private readonly Func<string?> output = flags.Text(
        "--out",
        "MODEL",
        "Also write exactly this model, for predict and export."
    );
    private readonly Func<SearchOptions, SearchOptions> code = flags.Code();
    private readonly Func<bool> json = flags.Json();

    protected override string Help => "Print a readable model: its experts, the rows that each takes, and its formula.";

    protected override void Execute()
    {
        if (File.Exists(folder()))
        {
            ExplainModel(folder());
            return;
        }

        string? path = output() is { } name ? Destination(name) : null;
        int? experts = count();
        using var run = SearchRun.Open(folder(), code(Options));

        ExplainResult rules = run.Explain(experts);
        if (path is not null)
            rules.Model.Save(path);
        Terminal.Show(rules, json());

        string use = run.IsControl ? "act" : "predict, also with --experts,";
        if (path is not null)
            Terminal.Notice($"Wrote {path}. Use it with {use} or with export.");
    }

    private void ExplainModel(string path)
    {
        if (count() is not null || output() is not null)
            throw new InputException($"--count and --out go with a run. {path} holds just one model.");

        Model model = Model.Load(path);
        try
        {
            Terminal.Show(Description.OfRules(model), json());
        }
        catch (InputException error)
        {
            throw new InputException($"{path}: {error.Message}");
        }
    }
}
