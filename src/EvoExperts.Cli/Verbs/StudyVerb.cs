using EvoExperts.Reports;

namespace EvoExperts.Cli;

internal sealed class StudyVerb(Flags flags) : Verb(flags)
{
    private readonly Func<int?> trials = flags.Whole("--trials", 1, "Runs for each rule. Default: 96.");
    private readonly Func<int?> steps = flags.Whole("--steps", 1, "Samples in each run. Default: 20,000.");
    private readonly Func<StudyInputs?> inputs = flags.Choice<StudyInputs>(
        "--inputs",
        "How the seven data bits are drawn. Default: uniform."
    );
    private readonly Func<double?> scale = flags.Number(
        "--weight-scale",
        "The spread of the starting weights. Default: 0.01."
    );
    private readonly Func<SearchOptions, SearchOptions> settings = flags.Settings("seed", "threads");
    private readonly Func<string?> task = flags.Text(
        "--task",
        "NAME",
        "A task that names its subtasks. Default: the paper's own study."
    );
    private readonly Func<string?> plugin = flags.Plugin();
    private readonly Func<string?> output = flags.Page("study.html");
    private readonly Func<bool> json = flags.Json();

    private enum StudyInputs
    {
        Uniform,
        OneHot,
    }

    protected override string Help =>
        "Repeat the paper's experiment: each learning rule, and a control network, on bit-switch or a task with subtasks.";

    protected override void Execute()
    {
        var usual = new Study();
        var study = new Study
        {
            Task = task(),
            Plugin = plugin(),
            Trials = trials() ?? usual.Trials,
            Steps = steps() ?? usual.Steps,
            OneHot = inputs() == StudyInputs.OneHot,
            WeightScale = scale() ?? usual.WeightScale,
        };

        StudyResult result = study.Run(settings(Options));
        Terminal.Show(result, json());
        WritePage(output(), "study.html", json(), () => Report.Of(result));
    }
}
