using EvoExperts.Reports;

namespace EvoExperts.Cli;

internal sealed class StudyVerb : Verb
{
    private readonly Func<int?> trials;
    private readonly Func<int?> steps;
    private readonly Func<StudyInputs?> inputs;
    private readonly Func<double?> scale;
    private readonly Func<SearchOptions, SearchOptions> flags;
    private readonly Func<string?> output;
    private readonly Func<bool> json;

    public StudyVerb()
        : base("study", "Repeat the paper's experiment: each learning rule, and the control network, on bit-switch.")
    {
        trials = Whole("--trials", 1, "Runs for each rule. Default: 96.");
        steps = Whole("--steps", 1, "Samples in each run. Default: 20,000.");
        inputs = Choice<StudyInputs>("--inputs", "How the seven data bits are drawn. Default: uniform.");
        scale = Number("--weight-scale", "The spread of the starting weights. Default: 0.01.");
        flags = Settings("seed", "threads");
        output = Text("--out", "FILE.html", "Where the figures go. Default: runs/study.html, or nowhere with --json.");
        json = JsonSwitch();
    }

    private enum StudyInputs
    {
        Uniform,
        OneHot,
    }

    protected override int Execute()
    {
        var usual = new Study();
        var study = new Study
        {
            Trials = trials() ?? usual.Trials,
            Steps = steps() ?? usual.Steps,
            OneHot = inputs() == StudyInputs.OneHot,
            WeightScale = scale() ?? usual.WeightScale,
        };

        StudyResult result = study.Run(flags(Options));
        Terminal.Show(result, json());
        WritePage(output(), "study.html", json(), () => Report.Of(result));
        return 0;
    }
}
