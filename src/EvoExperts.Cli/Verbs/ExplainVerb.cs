namespace EvoExperts.Cli;

internal sealed class ExplainVerb : Verb
{
    private readonly Func<string> folder;
    private readonly Func<int?> count;
    private readonly Func<string?> output;
    private readonly Func<SearchOptions> code;
    private readonly Func<bool> json;

    public ExplainVerb()
        : base("explain", "Print a run's readable model: its experts, the rows that each takes, and its formula.")
    {
        folder = Argument("RUN", "The run folder.");
        count = Whole("--count", 1, "The number of experts. Default: the fewest that are about as good as any.");
        output = Text("--out", "MODEL", "Also write exactly this model, for predict and export.");
        code = CodeFlags();
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        string? path = output() is { } name ? Destination(name) : null;
        int? experts = count();
        using var run = SearchRun.Open(folder(), code());

        ExplainResult rules = run.Explain(experts);
        if (path is not null)
            rules.Model.Save(path);
        Terminal.Show(rules, json());

        string use = run.IsControl ? "act" : "predict, also with --experts,";
        if (path is not null)
            Terminal.Notice($"Wrote {path}. Use it with {use} or with export.");
        return 0;
    }
}
