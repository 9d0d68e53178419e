using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class PickVerb : Verb
{
    // The model may cost as much work as this many of the search's trainings of its genome.
    private const int TrainingsInBudget = 100;

    private readonly Func<string> folder;
    private readonly Func<int?> most;
    private readonly Func<string> output;
    private readonly Func<string?> plugin;
    private readonly Func<CommandEnvironment?> openEnv;
    private readonly Func<bool> json;

    public PickVerb()
        : base("pick", "Train a small model from a run's front of error against size.")
    {
        folder = Argument("RUN", "The run folder.");
        most = Whole(
            "--max-parameters",
            1,
            Limits.Links,
            "Take the best genome with at most this many weights and biases."
        );
        output = RequiredText("--out", "MODEL", "The model file to write.");
        plugin = Text("--plugin", "FILE.dll", Plugin.Help);
        openEnv = EnvFlag();
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        string path = Destination(output());
        using CommandEnvironment? env = openEnv();
        using Run run = Run.Open(folder(), Plugin.For(plugin(), folder()) with { Env = env });

        if (run.Options.Readable)
            throw new InputException(
                $"{run.Folder}: its models are readable ones. Take one with explain --count K --out MODEL."
            );

        // This refuses a run without a finished generation, so there is a population to load.
        GenerationRecord last = run.Generation(null);
        Genome chosen = Choose(run.Store.LoadPopulation()!.Front);

        double workPerStep = LaneNetwork.WorkPerStep(chosen) * run.Problem.Dearness(chosen);
        long work = (long)(TrainingsInBudget * run.ExamOf(last).Steps * workPerStep);
        FinalModel final = run.TrainModel(chosen, Math.Max(Finals.QuickWork, work));
        final.Model.Save(path);

        JObject estimate = final.Returns ?? run.Baselines(Environment.ProcessorCount).Estimator.Of(final.SingleHeldOut);
        if (json())
            Terminal.Json(Json(chosen, estimate));
        else
            Terminal.Line(Describe(path, chosen, estimate));
        return 0;
    }

    private static JObject Json(Genome chosen, JObject estimate) =>
        new()
        {
            ["hash"] = chosen.Hash,
            ["parameters"] = chosen.ParameterCount,
            ["estimate"] = estimate,
        };

    private static string Describe(string path, Genome chosen, JObject estimate)
    {
        string size = Words.Count(chosen.ParameterCount, "parameter");
        string score = Scorecard.Describe(estimate);
        if (estimate.ContainsKey("meanReturn"))
            return $"Wrote {path}: a policy of {size}, with {score}. Use it with act or export.";

        return $"Wrote {path}: networks of {size}, estimated at {score}. "
            + "Use it with predict or export, and --single for one network.";
    }

    /// <summary>The front runs from small to accurate, so the last genome that fits is the best.</summary>
    private Genome Choose(IReadOnlyList<Individual> front)
    {
        if (front.LastOrDefault(Fits) is { } best)
            return best.Genome;

        int smallest = front[0].Genome.ParameterCount;
        throw new InputException(
            $"--max-parameters: the smallest genome on the front has {smallest}. "
                + "For less, search again with evolve --max-parameters."
        );
    }

    private bool Fits(Individual member) => member.Genome.ParameterCount <= (most() ?? int.MaxValue);
}
