using EvoExperts.Genomes;
using EvoExperts.Models;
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

    private const int MostEpisodes = 10_000_000;

    private readonly Func<string> folder;
    private readonly Func<int?> generation;
    private readonly Func<int?> episodes;
    private readonly Func<SearchOptions, SearchOptions> flags;
    private readonly Func<string?> plugin;
    private readonly Func<CommandEnvironment?> openEnv;
    private readonly Func<bool> json;

    public ReplayVerb()
        : base("replay", Help)
    {
        folder = Argument("RUN", "The run folder.");
        generation = Whole("--generation", 0, int.MaxValue, "Default: the last.");
        episodes = Whole("--episodes", 1, MostEpisodes, "On a control task: also play so many fresh episodes.");
        flags = Settings(setting => setting.Key == "vectorBits");
        plugin = Text("--plugin", "FILE.dll", Plugin.Help);
        openEnv = EnvFlag();
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        using CommandEnvironment? env = openEnv();
        using Run run = Run.Open(folder(), Plugin.For(plugin(), folder()) with { Env = env });
        GenerationRecord record = run.Generation(generation());
        int vectorBits = flags(new SearchOptions()).VectorBits ?? 0;

        if (episodes() is not null && run.Problem.Playground is null)
            throw new InputException("--episodes goes with a run of a control task.");

        (Fit fit, double fitness) = run.Replay(record, vectorBits);
        bool exact = fitness == record.Fitness;
        JObject? returns = episodes() is { } count ? Returns(run, fit, count) : null;
        if (json())
        {
            JObject result = Json(record, fit, fitness, exact);
            result.Merge(returns);
            Terminal.Json(result);
        }
        else
        {
            Print(record, fit, fitness, exact);
            if (returns is not null)
                Terminal.Line(
                    $"On fresh episodes, {(generation() is null ? "the run's policy" : "it")} has {Scorecard.Describe(returns)}."
                );
        }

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

    /// <summary>Of the run's own policy, unless a generation was named.</summary>
    private JObject Returns(Run run, Fit replayed, int count)
    {
        Genome policy = generation() is null ? run.LoadModel().SingleMember.Learner.Genome : replayed.Learner!.Genome;
        return ReturnCard.Of(run.Problem.Playground!.Test(policy, count));
    }

    private void Print(GenerationRecord record, Fit fit, double fitness, bool exact)
    {
        Terminal.Line($"Learning curve of {record.Hash}, the best of generation {record.Number}:");
        CurveView.Print(Terminal, fit.Curve);

        string verdict = exact ? "exactly the same" : "different";
        Terminal.Line($"Recorded fitness {Words.Exact(record.Fitness)}, replayed {Words.Exact(fitness)}: {verdict}.");
    }
}
