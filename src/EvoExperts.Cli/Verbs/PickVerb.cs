namespace EvoExperts.Cli;

internal sealed class PickVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string> folder = flags.Argument("RUN", "The run folder.");
    private readonly Func<int?> most = flags.Whole(
        "--max-parameters",
        1,
        "Take the best genome with at most this many weights and biases."
    );
    private readonly Func<string> output = flags.RequiredText("--out", "MODEL", "The model file to write.");
    private readonly Func<SearchOptions, SearchOptions> code = flags.Code();
    private readonly Func<bool> json = flags.Json();

    protected override string Help => "Train a small model from a run's Pareto front of error against size.";

    protected override void Execute()
    {
        string path = Destination(output());
        using var run = SearchRun.Open(folder(), code(Options));
        PickResult picked = run.Pick(most() ?? int.MaxValue);
        picked.Model.Save(path);

        string use = run.IsControl ? "act or export" : "predict or export, and --single for one network";
        if (json())
            Terminal.Show(picked, asJson: true);
        else
            Terminal.Line($"Wrote {path}: {picked}. Use it with {use}.");
    }
}
