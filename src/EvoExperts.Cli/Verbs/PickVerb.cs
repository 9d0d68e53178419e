namespace EvoExperts.Cli;

internal sealed class PickVerb : Verb
{
    private readonly Func<string> folder;
    private readonly Func<int?> most;
    private readonly Func<string> output;
    private readonly Func<SearchOptions> code;
    private readonly Func<bool> json;

    public PickVerb()
        : base("pick", "Train a small model from a run's front of error against size.")
    {
        folder = Argument("RUN", "The run folder.");
        most = Whole("--max-parameters", 1, "Take the best genome with at most this many weights and biases.");
        output = RequiredText("--out", "MODEL", "The model file to write.");
        code = CodeFlags();
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        string path = Destination(output());
        using var run = SearchRun.Open(folder(), code());
        PickResult picked = run.Pick(most() ?? int.MaxValue);
        picked.Model.Save(path);

        string use = run.IsControl ? "act or export" : "predict or export, and --single for one network";
        if (json())
            Terminal.Show(picked, asJson: true);
        else
            Terminal.Line($"Wrote {path}: {picked}. Use it with {use}.");
        return 0;
    }
}
