using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class ReplayVerb : Verb
{
    private const string Help =
        "Train a generation's best again, show its learning curve, and check that its fitness comes out exactly.";
    private const string OtherCauses =
        "The run has been altered, or its task does not draw all its randomness from the generator it is given.";

    private readonly Func<string> folder;
    private readonly Func<int?> generation;
    private readonly Func<SearchOptions, SearchOptions> flags;
    private readonly Func<string?> plugin;
    private readonly Func<bool> json;

    public ReplayVerb()
        : base("replay", Help)
    {
        folder = Argument("RUN", "The run folder.");
        generation = Whole("--generation", 0, int.MaxValue, "Default: the last.");
        flags = Settings(setting => setting.Key == "vectorBits");
        plugin = Text("--plugin", "FILE.dll", Plugin.Help);
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        using Run run = Run.Open(folder(), Plugin.For(plugin(), folder()));
        GenerationRecord record = run.Generation(generation());
        int vectorBits = flags(new SearchOptions()).VectorBits ?? 0;

        (Fit fit, double fitness) = run.Replay(record, vectorBits);
        bool exact = fitness == record.Fitness;
        if (json())
            Terminal.Json(Json(record, fit, fitness, exact));
        else
            Print(record, fit, fitness, exact);

        if (exact)
            return 0;

        string cause = run.ArithmeticNotice() ?? OtherCauses;
        Terminal.Notice($"error: the fitness differs. {cause}");
        return Program.Failed;
    }

    private static JObject Json(GenerationRecord record, Fit fit, double fitness, bool exact) =>
        new()
        {
            ["generation"] = record.Number,
            ["hash"] = record.Hash,
            ["recordedFitness"] = record.Fitness,
            ["fitness"] = CurveView.Json(fitness),
            ["exact"] = exact,
            ["curve"] = CurveView.Json(fit.Curve),
        };

    private void Print(GenerationRecord record, Fit fit, double fitness, bool exact)
    {
        Terminal.Line($"Learning curve of {record.Hash}, the best of generation {record.Number}:");
        CurveView.Print(Terminal, fit.Curve);

        string verdict = exact ? "exactly the same" : "different";
        Terminal.Line($"Recorded fitness {Words.Exact(record.Fitness)}, replayed {Words.Exact(fitness)}: {verdict}.");
    }
}
