using EvoExperts.Genomes;

namespace EvoExperts.Cli;

internal sealed class TrainVerb(Flags flags) : Verb(flags)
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

    private readonly Func<string> file = flags.Argument("GENOME", "A genome file.");
    private readonly Func<SearchOptions, SearchOptions> settings = flags.Settings([.. Flags.Reading, .. Shared]);
    private readonly Func<LearningRule?> rule = flags.Choice<LearningRule>(
        "--rule",
        "The rule of every group. Default: the genome's."
    );
    private readonly Func<WinnerSelection?> selection = flags.Choice<WinnerSelection>(
        "--selection",
        "The selection of every group. Default: the genome's, or the paper's for the rule."
    );
    private readonly Func<double?> rate = flags.Number("--rate", "Default: the genome's, or 0.01.");
    private readonly Func<int?> steps = flags.Whole("--steps", 1, "Samples in each trial. Default: 20,000.");
    private readonly Func<int?> trials = flags.Whole(
        "--trials",
        1,
        "Independent trials. Default: 16, or 1 with --raw."
    );
    private readonly Func<bool> raw = flags.Switch(
        "--raw",
        "Take the rows once, in order and unscaled, under plain squared error."
    );
    private readonly Func<bool> fresh = flags.Switch(
        "--fresh",
        "Draw all weights anew, also those that the file gives."
    );
    private readonly Func<string?> output = flags.Text("--out", "GENOME", "Write the first trial's trained network.");
    private readonly Func<string?> plugin = flags.Plugin();
    private readonly Func<bool> json = flags.Json();

    protected override string Help => "Train one genome at a constant rate, and show its learning curve.";

    protected override void Execute()
    {
        SearchOptions options = settings(Options) with { Plugin = plugin() };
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
            ExitCode = Program.Failed;
            return;
        }

        if (output() is { } path)
            trained.Save(Destination(path));
    }
}
