using EvoExperts.Studies;
using Newtonsoft.Json.Linq;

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
        trials = Whole("--trials", 1, 10_000, "Runs for each rule. Default: 96.");
        steps = Whole("--steps", PaperStudy.Window, 1_000_000, "Samples in each run. Default: 20,000.");
        inputs = Choice<StudyInputs>("--inputs", "How the seven data bits are drawn. Default: uniform.");
        scale = Number("--weight-scale", 0, 100, "The spread of the starting weights. Default: 0.01.");
        flags = Settings(setting => setting.Key is "seed" or "threads");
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
        SearchOptions options = flags(new SearchOptions());
        var usual = new PaperStudy();
        var study = new PaperStudy(trials() ?? usual.Trials, steps() ?? usual.Steps, inputs() == StudyInputs.OneHot, scale() ?? usual.WeightScale, options.Seed);
        StudyResult[] results = study.Run(options.ThreadCount);
        if (json())
            Terminal.Json(new JObject { ["rules"] = new JArray(results.Select(Json)) });
        else
            Terminal.Table([["rule", "separated", "95% interval", "first at step", "summed squared error, last tenth"], .. results.Select(Row)]);
        if ((output() ?? (json() ? null : Path.Combine("runs", "study.html"))) is { } path)
        {
            Files.Replace(Destination(path), Reports.StudyPage.Build(study, results));
            Terminal.Notice($"The figures are in {path}.");
        }

        return 0;
    }

    private static JObject Json(StudyResult result) => new()
    {
        ["name"] = result.Name,
        ["trials"] = result.Trials.Length,
        ["separated"] = result.Separated,
        ["separatedInterval"] = new JArray(result.SeparatedInterval.Low, result.SeparatedInterval.High),
        ["firstSeparated"] = result.MedianFirstSeparated,
        ["finalError"] = CurveView.Json(result.FinalError),
        ["finalErrorMargin"] = CurveView.Json(result.ErrorMargin),
    };

    private static string[] Row(StudyResult result) =>
    [
        result.Name,
        result.HasExperts ? $"{result.Separated} of {result.Trials.Length}" : "",
        result.HasExperts ? $"{Words.Percent(result.SeparatedInterval.Low)} to {Words.Percent(result.SeparatedInterval.High)}" : "",
        result.MedianFirstSeparated is { } first ? Words.Number(first) : "",
        $"{result.FinalError:0.000} +/- {result.ErrorMargin:0.000}",
    ];
}
