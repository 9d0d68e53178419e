using EvoExperts.Models;

namespace EvoExperts.Cli;

internal sealed class EvaluateVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string> source = flags.Argument("RUN|MODEL", "A run folder or a model file.");
    private readonly Func<string?> data = flags.Text(
        "--data",
        "FILE",
        "Rows with their targets, or - for stdin. Default: a run's held-out rows."
    );
    private readonly Func<SearchOptions, SearchOptions> reading = flags.Settings(Flags.Reading);
    private readonly Func<bool> json = flags.Json();

    protected override string Help => "Score a model on rows that it does not learn, and rank its columns.";

    protected override void Execute() => Terminal.Show(Directory.Exists(source()) ? OfTheRun() : OfTheModel(), json());

    private EvaluateResult OfTheRun()
    {
        using var run = SearchRun.Open(source(), reading(Options));
        return run.Evaluate(data());
    }

    private EvaluateResult OfTheModel()
    {
        var predictor = new TablePredictor(Model.Load(source())) { Options = reading(Options) };
        return predictor.Evaluate(
            data() ?? throw new InputException("a model's file has no rows of its own, so evaluate needs --data FILE.")
        );
    }
}
