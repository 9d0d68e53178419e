using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class PickVerb : Verb
{
    private readonly Func<string> folder;
    private readonly Func<int?> most;
    private readonly Func<string> output;
    private readonly Func<string?> plugin;
    private readonly Func<bool> json;

    public PickVerb()
        : base("pick", "Train a small model from a run's front of error against size.")
    {
        folder = Argument("RUN", "The run folder.");
        most = Whole("--max-parameters", 1, Limits.Links, "Take the best genome with at most this many weights and biases.");
        output = RequiredText("--out", "MODEL", "The model file to write.");
        plugin = Text("--plugin", "FILE.dll", Plugin.Help);
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        string path = Destination(output());
        using Run run = Run.Open(folder(), Plugin.For(plugin(), folder()));
        run.Generation(null);
        IReadOnlyList<Individual> front = run.Store.LoadPopulation()!.Front;
        Individual chosen = front.LastOrDefault(member => member.Genome.ParameterCount <= (most() ?? int.MaxValue))
            ?? throw new InputException($"--max-parameters: the smallest genome on the front has {front[0].Genome.ParameterCount}. For less, search again with evolve --max-parameters.");
        FinalModel final = run.TrainModel(chosen.Genome, Math.Max(Finals.QuickWork, 100 * run.Settings.Steps * Training.LaneNetwork.WorkPerStep(chosen.Genome)));
        final.Model.Save(path);
        JObject estimate = Scorecard.Of(run.Problem, final.SingleHeldOut);
        if (json())
            Terminal.Json(new JObject { ["hash"] = chosen.Genome.Hash, ["parameters"] = chosen.Genome.ParameterCount, ["estimate"] = estimate });
        else
            Terminal.Line($"Wrote {path}: networks of {Words.Count(chosen.Genome.ParameterCount, "parameter")}, estimated at {Scorecard.Describe(estimate)}. Use it with predict or export, and --single for one network.");
        return 0;
    }
}
