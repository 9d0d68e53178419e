using System.Diagnostics;
using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Runs;
using EvoExperts.Studies;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class TrainVerb : Verb
{
    private const int UsualSteps = 20_000;
    private const double HighestRate = 100;

    // The final error is the mean over the last of this many parts of the curve.
    private const int CurveParts = 10;

    /// <summary>The settings of a search that apply here too, besides those that say how a file is read.</summary>
    private static readonly string[] Shared =
    [
        "task",
        "data",
        "target",
        "kind",
        "ignore",
        "use",
        "categorical",
        "numeric",
        "seed",
        "threads",
        "vectorBits",
    ];

    private readonly Func<string> file;
    private readonly Func<SearchOptions, SearchOptions> flags;
    private readonly Func<LearningRule?> rule;
    private readonly Func<WinnerSelection?> selection;
    private readonly Func<double?> rate;
    private readonly Func<int?> steps;
    private readonly Func<int?> trials;
    private readonly Func<bool> raw;
    private readonly Func<bool> fresh;
    private readonly Func<string?> output;
    private readonly Func<string?> plugin;
    private readonly Func<bool> json;

    public TrainVerb()
        : base("train", "Train one genome at a constant rate, and show its learning curve.")
    {
        file = Argument("GENOME", "A genome file.");
        flags = Settings(setting => setting.About.Reads || Shared.Contains(setting.Key));
        rule = Choice<LearningRule>("--rule", "The rule of every group. Default: the genome's.");
        selection = Choice<WinnerSelection>(
            "--selection",
            "The selection of every group. Default: the genome's, or the paper's for the rule."
        );
        rate = Number("--rate", 0, HighestRate, "Default: the genome's, or 0.01.");
        steps = Whole("--steps", 1, Limits.Steps, "Samples in each trial. Default: 20,000.");
        trials = Whole("--trials", 1, Limits.Trials, "Independent trials. Default: 16, or 1 with --raw.");
        raw = Switch("--raw", "Take the rows once, in order and unscaled, under plain squared error.");
        fresh = Switch("--fresh", "Draw all weights anew, also those that the file gives.");
        output = Text("--out", "GENOME", "Write the first trial's trained network.");
        plugin = Text("--plugin", "FILE.dll", Plugin.Help);
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        SearchOptions options = Plugin.Apply(plugin(), flags(new SearchOptions()));
        OptionChecks.Check(options);
        Genome genome = Configure(Genome.Load(file()));

        Terminal.Warn(LaneNetwork.SlownessNotice);
        int usualTrials = raw() ? 1 : LaneNetwork.Lanes;
        var training = new FixedTraining(
            Steps: steps() ?? UsualSteps,
            Trials: trials() ?? usualTrials,
            Seed: options.Seed,
            Threads: options.ThreadCount,
            VectorBits: options.VectorBits ?? 0
        );
        return raw() ? TrainRaw(training, genome, options) : TrainOnProblem(training, genome, options);
    }

    private Genome Configure(Genome genome)
    {
        if (rule() is not null || selection() is not null)
            genome = ApplyRule(genome);
        if (fresh())
            genome = genome.WithoutWeights();

        double chosenRate = rate() ?? genome.Learning.Rate;
        return genome.With(genome.Learning with { Rate = chosenRate });
    }

    private Genome ApplyRule(Genome genome)
    {
        LearningRule chosen = rule() ?? genome.Learning.Rule;

        // Another rule does not inherit the genome's selection; null stands for the paper's.
        WinnerSelection? usual = chosen == genome.Learning.Rule ? genome.Learning.Selection : null;
        return InputException.At("--selection", () => genome.WithRule(chosen, selection() ?? usual));
    }

    private int TrainRaw(FixedTraining training, Genome genome, SearchOptions options)
    {
        if (options.Data is null)
            throw new InputException("--raw goes with --data.");

        // Its rows are taken exactly, so a cell that is no number stays an error.
        Table table = TableReader.Read(options.Data, options.Reading) with { SkipsBadRows = false };
        Array.ForEach(table.Notices, Terminal.Warn);
        float[] samples = FixedTraining.RawSamples(genome, table, options.Target);
        int[] inOrder = [.. Enumerable.Range(0, table.Rows)];

        FixedTraining onePass = training with { Steps = Math.Min(table.Rows, steps() ?? table.Rows) };
        Genome plain = FixedTraining.Plain(genome);
        return TrainAndReport(onePass, () => onePass.Run(plain, Loss.Squared, _ => new RowFeed(samples, inOrder)));
    }

    private int TrainOnProblem(FixedTraining training, Genome genome, SearchOptions options)
    {
        Problem problem = ReadProblem(options);
        return TrainAndReport(training, () => InputException.At(file(), () => training.Run(genome, problem)));
    }

    private Problem ReadProblem(SearchOptions options)
    {
        using Stream? data = options.Data is null ? null : Files.OpenSeekable(options.Data);
        var intake = new Intake();
        return intake.Telling(Terminal.Notice, () => Problems.Create(options, data, intake).Problem);
    }

    private int TrainAndReport(FixedTraining training, Func<(List<CurvePoint> Curve, Genome Trained)> train)
    {
        var clock = Stopwatch.StartNew();
        (List<CurvePoint> curve, Genome trained) = train();
        Report(training, curve, clock.Elapsed.TotalSeconds);

        bool hasDiverged = curve.Exists(point => !double.IsFinite(point.Error));
        if (hasDiverged)
        {
            Terminal.Notice("error: the training diverged. Try a lower --rate.");
            return Program.Failed;
        }

        if (output() is { } path)
            trained.Save(Destination(path));
        return 0;
    }

    private void Report(FixedTraining training, List<CurvePoint> curve, double seconds)
    {
        int finalPoints = Math.Max(1, curve.Count / CurveParts);
        double error = curve.TakeLast(finalPoints).Average(point => point.Error);
        double speed = training.Steps * training.Trials / seconds;

        if (json())
        {
            var result = new JObject
            {
                ["trials"] = training.Trials,
                ["steps"] = training.Steps,
                ["finalError"] = CurveView.Json(error),
                ["seconds"] = seconds,
                ["samplesPerSecond"] = speed,
                ["curve"] = CurveView.Json(curve),
            };
            Terminal.Json(result);
            return;
        }

        string trialCount = Words.Count(training.Trials, "trial");
        string stepCount = Words.Count(training.Steps, "step");
        CurveView.Print(Terminal, curve);
        Terminal.Line(
            $"Mean loss of {trialCount} over the last tenth of {stepCount}: {Words.Number(error)}. "
                + $"{Words.Number(speed)} samples a second, all trials counted."
        );
    }
}
