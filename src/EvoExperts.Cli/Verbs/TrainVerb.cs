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
    private static readonly string[] Shared = ["task", "data", "target", "kind", "ignore", "use", "categorical", "numeric", "seed", "threads", "vectorBits"];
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
        selection = Choice<WinnerSelection>("--selection", "The selection of every group. Default: the genome's, or the paper's for the rule.");
        rate = Number("--rate", 0, 100, "Default: the genome's, or 0.01.");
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
        RunCreation.Check(options);
        Genome genome = Configure(Genome.Load(file()));
        var training = new FixedTraining(steps() ?? UsualSteps, trials() ?? (raw() ? 1 : LaneNetwork.Lanes), options.Seed, options.ThreadCount, options.VectorBits ?? 0);
        Func<(List<CurvePoint>, Genome)> train;
        if (raw())
        {
            Table table = TableReader.Read(options.Data ?? throw new InputException("--raw goes with --data."), options.Reading);
            float[] samples = FixedTraining.RawSamples(genome, table, options.Target);
            training = training with { Steps = Math.Min(table.Rows, steps() ?? table.Rows) };
            train = () => training.Run(FixedTraining.Plain(genome), Loss.Squared, _ => new RowFeed(samples, [.. Enumerable.Range(0, table.Rows)]));
        }
        else
        {
            using Stream? data = options.Data is null ? null : Files.OpenSeekable(options.Data);
            Problem problem = data is null ? RunCreation.Generated(options) : RunCreation.ReadData(options, data, Terminal.Notice).Problem;
            train = () => InputException.At(file(), () => training.Run(genome, problem));
        }

        var clock = Stopwatch.StartNew();
        (List<CurvePoint> curve, Genome trained) = train();
        Report(training, curve, clock.Elapsed.TotalSeconds);
        if (!curve.TrueForAll(point => double.IsFinite(point.Error)))
        {
            Terminal.Notice("error: the training diverged. Try a lower --rate.");
            return Program.Failed;
        }

        if (output() is { } path)
            trained.Save(Destination(path));
        return 0;
    }

    private Genome Configure(Genome genome)
    {
        if (rule() is not null || selection() is not null)
        {
            LearningRule chosen = rule() ?? genome.Learning.Rule;
            genome = InputException.At("--selection", () => genome.WithRule(chosen, selection() ?? (chosen == genome.Learning.Rule ? genome.Learning.Selection : null)));
        }

        genome = fresh() ? genome.WithoutWeights() : genome;
        return genome.With(genome.Learning with { Rate = rate() ?? genome.Learning.Rate });
    }

    private void Report(FixedTraining training, List<CurvePoint> curve, double seconds)
    {
        double error = curve.TakeLast(Math.Max(1, curve.Count / 10)).Average(point => point.Error), speed = training.Steps * training.Trials / seconds;
        if (json())
        {
            Terminal.Json(new JObject
            {
                ["trials"] = training.Trials,
                ["steps"] = training.Steps,
                ["finalError"] = CurveView.Json(error),
                ["seconds"] = seconds,
                ["samplesPerSecond"] = speed,
                ["curve"] = CurveView.Json(curve),
            });
            return;
        }

        CurveView.Print(Terminal, curve);
        Terminal.Line($"Mean loss of {Words.Count(training.Trials, "trial")} over the last tenth of {Words.Count(training.Steps, "step")}: {Words.Number(error)}. {Words.Number(speed)} samples a second, all trials counted.");
    }
}
