using EvoExperts.Genomes;

namespace EvoExperts.Cli;

internal sealed class TrainVerb : Verb
{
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
        flags = Settings([.. Reading, .. Shared]);
        rule = Choice<LearningRule>("--rule", "The rule of every group. Default: the genome's.");
        selection = Choice<WinnerSelection>(
            "--selection",
            "The selection of every group. Default: the genome's, or the paper's for the rule."
        );
        rate = Number("--rate", "Default: the genome's, or 0.01.");
        steps = Whole("--steps", 1, "Samples in each trial. Default: 20,000.");
        trials = Whole("--trials", 1, "Independent trials. Default: 16, or 1 with --raw.");
        raw = Switch("--raw", "Take the rows once, in order and unscaled, under plain squared error.");
        fresh = Switch("--fresh", "Draw all weights anew, also those that the file gives.");
        output = Text("--out", "GENOME", "Write the first trial's trained network.");
        plugin = PluginFlag();
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        SearchOptions options = flags(Options) with { Plugin = plugin() };
        Genome genome = Genome.Load(file());
        var trainer = new Trainer
        {
            Rule = rule(),
            Selection = selection(),
            Rate = rate(),
            Steps = steps(),
            Trials = trials(),
            Raw = raw(),
        };

        TrainResult result = trainer.Train(fresh() ? genome.WithoutWeights() : genome, options);
        Terminal.Show(result, json());
        if (result.Trained is not { } trained)
        {
            Terminal.Notice("error: the training diverged. Try a lower --rate.");
            return Program.Failed;
        }

        if (output() is { } path)
            trained.Save(Destination(path));
        return 0;
    }
}
