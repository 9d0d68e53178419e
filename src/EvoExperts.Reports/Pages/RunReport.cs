using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>All that the report shows of a run. It remembers what it has drawn and trained, for the live view.</summary>
internal sealed class RunReport(Run run)
{
    private const int MostHistoryPoints = 1500;
    private readonly Dictionary<string, JObject> drawings = [];
    private (string Key, JObject Data) champion = ("", []);

    /// <summary>Changes whenever there is something new to show.</summary>
    public string Stamp => $"{run.Store.Last()?.Number}-{run.Outcome?["generation"]}-{run.Outcome?["error"]}";

    public string Title => $"EvoExperts: {run.Subject}";

    public JObject Data()
    {
        var data = new JObject { ["title"] = Title, ["errorMeaning"] = run.Facts.ErrorMeaning };
        (List<GenerationRecord> history, Population? population) = ([], null);
        run.Store.Database.InTransaction(() => (data["stamp"], history, population) = (Stamp, run.Store.History(), run.Store.LoadPopulation()));
        if (population is null)
            return data;
        GenerationRecord last = history[^1];
        GenerationRecord[] advances = [.. history.Where((record, at) => at == 0 || record.Hash != history[at - 1].Hash)];
        GenerationRecord[] points = [.. ScoredRows.Spread(0, history.Count, MostHistoryPoints).Select(at => history[at]).Concat(advances).Append(last).Distinct().OrderBy(record => record.Number)];
        data["summary"] = new JArray(RunStory.Sentences(run, last));
        data["scores"] = new JArray(RunStory.Scores(run).Select(row => new JArray(row)));
        data["history"] = new JArray(points.Select(record => new JArray(record.Number, (float)record.Fitness, (float)record.Median, record.Parameters, (float)record.MeanParameters, record.Species)));
        data["front"] = new JArray(population.Front.Select(member => new JArray(member.Genome.ParameterCount, (float)member.Error)));
        data["bests"] = new JArray(advances.Select((record, at) => Drawing(record, at == 0 ? null : advances[at - 1])));
        data["lineage"] = new JArray(run.Store.Lineage(last.Individual).Select(step => new JArray(step.Born, step.Origin, step.Fitness < double.MaxValue ? Words.Number(step.Fitness) : "failed", step.Parameters)));
        data["workers"] = new JArray(run.Store.Workers().Select(worker => new JArray(worker.Name, worker.Evaluations, Words.Percent((double)worker.Evaluations / last.Evaluations))));
        data["classes"] = new JArray(run.Encoder.Schema.Targets[^1].Levels);
        data["target"] = run.Encoder.Schema.Targets[^1].Name;
        data.Merge(Champion(last));
        return data;
    }

    private JObject Drawing(GenerationRecord record, GenerationRecord? before)
    {
        if (drawings.TryGetValue(record.Hash, out JObject? known))
            return known;
        Genome genome = run.NamedGenome(record.Hash);
        GenomeDiff? diff = before is null ? null : new GenomeDiff(run.NamedGenome(before.Hash), genome);
        return drawings[record.Hash] = new JObject
        {
            ["from"] = record.Number,
            ["about"] = $"{record.Hash}, fitness {Words.Number(record.Fitness)}: {RunStory.Outline(genome)}.",
            ["changes"] = diff is null ? "The best of the founders." : $"Best since generation {record.Number}. Against the best before it: {string.Join("; ", diff.Changes)}.",
            ["svg"] = GenomeSvg.Draw(genome, diff),
        };
    }

    /// <summary>What takes a training to know.</summary>
    private JObject Champion(GenerationRecord last)
    {
        bool modelIsCurrent = (int?)run.Outcome?["generation"] == last.Number && File.Exists(Path.Combine(run.Folder, Model.FileName));
        string key = $"{last.Hash}-{modelIsCurrent}";
        if (champion.Key == key)
            return champion.Data;
        var data = new JObject { ["pairs"] = modelIsCurrent ? run.Json("heldOut", pairs => pairs.Token) : null, ["pairsOf"] = modelIsCurrent ? "model" : "champion" };
        if (run.CanTrain && run.Replay(last).Fit is { Learner: { } replayed } fit)
        {
            Genome trained = modelIsCurrent ? WithAllInputs(Model.Load(run.Folder).SingleMember.Learner.Genome) : replayed.Genome.Trial(0);
            var analysis = new ExpertAnalysis(run.Problem, trained, fit.Predictions);
            data["curve"] = new JArray(fit.Curve.Select(point => new JArray(point.Step, (float)point.Error)));
            data["experts"] = analysis.Describe();
            if (!modelIsCurrent)
                data["pairs"] = Outcomes.Pairs(run.Problem, analysis.Predictions);
        }

        return (champion = (key, data)).Data;
    }

    private Genome WithAllInputs(Genome trimmed) =>
        new([.. run.Problem.Terminals().Take(run.Problem.InputCount), .. trimmed.Neurons.Where(neuron => neuron.Role != NeuronRole.Input)], trimmed.Links, trimmed.Learning);
}
