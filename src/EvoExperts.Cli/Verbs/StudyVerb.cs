using EvoExperts.Reports;
using EvoExperts.Studies;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class StudyVerb : Verb
{
    private const int MostTrials = 10_000;
    private const int MostSteps = 1_000_000;
    private const double LargestWeightScale = 100;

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
        trials = Whole("--trials", 1, MostTrials, "Runs for each rule. Default: 96.");
        steps = Whole("--steps", PaperStudy.Window, MostSteps, "Samples in each run. Default: 20,000.");
        inputs = Choice<StudyInputs>("--inputs", "How the seven data bits are drawn. Default: uniform.");
        scale = Number("--weight-scale", 0, LargestWeightScale, "The spread of the starting weights. Default: 0.01.");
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
        var study = new PaperStudy(
            Trials: trials() ?? usual.Trials,
            Steps: steps() ?? usual.Steps,
            OneHot: inputs() == StudyInputs.OneHot,
            WeightScale: scale() ?? usual.WeightScale,
            Seed: options.Seed
        );

        StudyResult[] results = study.Run(options.ThreadCount);
        Report(results);

        if (FiguresPath() is { } path)
        {
            Files.Replace(Destination(path), StudyPage.Build(study, results));
            Terminal.Notice($"The figures are in {path}.");
        }

        return 0;
    }

    private static JObject Json(StudyResult result) =>
        new()
        {
            ["name"] = result.Name,
            ["trials"] = result.Trials.Length,
            ["separated"] = result.Separated,
            ["separatedInterval"] = new JArray(result.SeparatedInterval.Low, result.SeparatedInterval.High),
            ["firstSeparated"] = result.MedianFirstSeparated,
            ["finalError"] = CurveView.Json(result.FinalError),
            ["finalErrorMargin"] = CurveView.Json(result.ErrorMargin),
        };

    private static string[] Row(StudyResult result)
    {
        string separated = "";
        string interval = "";
        if (result.HasExperts)
        {
            (double low, double high) = result.SeparatedInterval;
            separated = $"{result.Separated} of {result.Trials.Length}";
            interval = $"{Words.Percent(low)} to {Words.Percent(high)}";
        }

        string firstStep = result.MedianFirstSeparated is { } first ? Words.Number(first) : "";
        string error = $"{result.FinalError:0.000} +/- {result.ErrorMargin:0.000}";
        return [result.Name, separated, interval, firstStep, error];
    }

    private void Report(StudyResult[] results)
    {
        if (json())
        {
            Terminal.Json(new JObject { ["rules"] = new JArray(results.Select(Json)) });
            return;
        }

        string[] header = ["rule", "separated", "95% interval", "first at step", "summed squared error, last tenth"];
        Terminal.Table([header, .. results.Select(Row)]);
    }

    private string? FiguresPath()
    {
        if (output() is { } path)
            return path;
        return json() ? null : Path.Combine("runs", "study.html");
    }
}
