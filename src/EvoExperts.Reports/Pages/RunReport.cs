using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>
/// All that the report shows of a run. It remembers what it has drawn and trained, for the live view.
/// </summary>
internal sealed class RunReport(Run run)
{
    private const int MostHistoryPoints = 1500;

    private readonly Dictionary<string, JObject> drawings = [];
    private readonly RulesSection rules = new(run);
    private string championKey = "";
    private JObject championData = [];

    /// <summary>Changes whenever there is something new to show.</summary>
    public string Stamp => $"{run.Store.Last()?.Number}-{run.Outcome?.Generation}-{run.Outcome?.Error}";

    public string Title => $"EvoExperts: {run.Subject}";

    public JObject Data()
    {
        var data = new JObject { ["title"] = Title, ["errorMeaning"] = run.Facts.ErrorMeaning };
        data.Merge(RunNotices.Of(run).ToJson());

        // One transaction keeps these three in step while a search is writing.
        List<GenerationRecord> history = [];
        Population? population = null;
        run.Store.Database.InTransaction(() =>
        {
            data["stamp"] = Stamp;
            history = run.Store.History();
            population = run.Store.LoadPopulation();
        });
        if (population is null)
            return data;

        GenerationRecord last = history[^1];
        GenerationRecord[] advances = Advances(history);
        data["summary"] = new JArray(RunText.Sentences(run, last));
        data["scores"] = new JArray(RunText.ScoreRows(run).Select(row => new JArray(row)));
        data["history"] = new JArray(ChartedGenerations(history, advances).Select(HistoryRow));
        data["front"] = new JArray(population.FrontOfAll.Select(FrontRow));
        AddRules(data, population);
        data["bests"] = Drawings(advances);
        data["lineage"] = new JArray(run.Store.Lineage(last.Individual).Select(LineageRow));
        var workers = RunText.Workers(run, last.Evaluations);
        data["workers"] = new JArray(workers.Select(one => new JArray(one.Name, one.Evaluations, one.Share)));

        Field target = run.Encoder.Schema.Targets[^1];
        data["classes"] = new JArray(target.Levels);
        data["target"] = target.Name;

        data.Merge(Champion(last));
        if (HasCurrentModel(last) && !last.IsRules && run.Outcome?.DeadPartsRemoved > 0)
            ShowWithoutDeadParts(data["bests"]!.Last!, last);
        return data;
    }

    /// <summary>The generations in which another genome became the best.</summary>
    private static GenerationRecord[] Advances(List<GenerationRecord> history) =>
        [.. history.Where((record, at) => at == 0 || record.Hash != history[at - 1].Hash)];

    private static IEnumerable<GenerationRecord> ChartedGenerations(
        List<GenerationRecord> history,
        GenerationRecord[] advances
    )
    {
        int[] evenSpread = ScoredRows.Spread(0, history.Count, MostHistoryPoints);
        GenerationRecord[] wanted = [.. evenSpread.Select(at => history[at]), .. advances, history[^1]];
        return wanted.Distinct().OrderBy(record => record.Number);
    }

    private static JArray HistoryRow(GenerationRecord record) =>
        new(
            record.Number,
            (float)record.Fitness,
            (float)record.Median,
            record.Parameters,
            (float)record.MeanParameters,
            record.Species,
            (float)record.Error
        );

    private static JArray CurveRows(List<CurvePoint> curve) =>
        new(curve.Select(point => new JArray(point.Step, (float)point.Error)));

    private static JArray FrontRow(Individual member) => new(member.Genome.ParameterCount, (float)member.Error);

    private static JArray LineageRow(Ancestor step)
    {
        string fitness = step.Fitness < double.MaxValue ? Words.Number(step.Fitness) : "failed";
        return new JArray(step.Born, step.Origin, fitness, step.Parameters);
    }

    private static string Changes(GenerationRecord record, GenomeDiff? diff)
    {
        if (diff is null)
            return "The best of the founders.";

        string changes = string.Join("; ", diff.Changes);
        return $"Best since generation {record.Number}. Against the best before it: {changes}.";
    }

    private JArray Drawings(GenerationRecord[] advances)
    {
        var bests = advances.Select((record, at) => Drawing(record, before: advances.ElementAtOrDefault(at - 1)));
        return new JArray(bests.Select(drawing => drawing.DeepClone()));
    }

    private JObject Drawing(GenerationRecord record, GenerationRecord? before)
    {
        if (drawings.TryGetValue(record.Hash, out JObject? known))
            return known;

        Genome genome = run.NamedGenome(record);
        GenomeDiff? diff = before is null ? null : new GenomeDiff(run.NamedGenome(before), genome);
        var drawing = new JObject
        {
            ["from"] = record.Number,
            ["about"] = $"{record.Hash}, fitness {Words.Number(record.Fitness)}: {RunText.Outline(genome)}.",
            ["changes"] = Changes(record, diff),
            ["svg"] = GenomeSvg.Draw(genome, diff),
        };

        drawings[record.Hash] = drawing;
        return drawing;
    }

    private void AddRules(JObject data, Population population)
    {
        try
        {
            data["rules"] = rules.Data(population);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // The rest of the report does not depend on them.
            ((JArray)data["summary"]!).Add($"No readable model could be made: {error.Message}");
        }
    }

    private void ShowWithoutDeadParts(JToken drawing, GenerationRecord last)
    {
        Genome lean = run.SavedChampion();
        drawing["about"] = $"{last.Hash}, without its dead parts: {RunText.Outline(lean)}.";
        drawing["svg"] = GenomeSvg.Draw(lean);
    }

    private bool HasCurrentModel(GenerationRecord last) => run.Outcome?.Generation == last.Number && run.HasModel;

    /// <summary>What takes a training to know.</summary>
    private JObject Champion(GenerationRecord last)
    {
        bool modelIsCurrent = HasCurrentModel(last);
        string key = $"{last.Hash}-{modelIsCurrent}";
        if (key != championKey)
        {
            championData = AnalyseChampion(last, modelIsCurrent);
            championKey = key;
        }

        return championData;
    }

    private JObject AnalyseChampion(GenerationRecord last, bool modelIsCurrent)
    {
        bool isPolicy = run.IsControl;
        var data = new JObject
        {
            ["isPolicy"] = isPolicy,
            ["hasRows"] = run.HasRows,
            ["pairs"] = modelIsCurrent && run.HasRows ? run.Json("heldOut", pairs => pairs.Token) : null,
            ["pairsOf"] = modelIsCurrent ? "model" : "champion",
        };
        if (run.Options.GrowsLines)
        {
            data["curve"] = CurveRows(run.CurveUpTo(last));
            data["curveNote"] =
                "Against the environment's steps so far: the mean return of the episodes that compared each champion.";
            data["experts"] = new JArray();
            data["play"] = run.CanTrain ? EpisodeSection.OfALine(run, run.PolicyOf(last.Number)) : null;
            return data;
        }

        if (!run.CanTrain)
            return data;

        Fit fit = run.Replay(last).Fit;
        data["curve"] = CurveRows(fit.Curve);
        data["experts"] = new JArray();
        if (fit.Learner is null)
            return data;

        if (isPolicy)
        {
            Model? model = modelIsCurrent ? Model.Load(run.Folder) : null;
            Genome policy = model?.Champion ?? fit.Learner.Genome;
            data["play"] = EpisodeSection.Data(run, policy, model?.Experts ?? []);
            return data;
        }

        if (!run.HasRows)
            return data;

        Genome trained = modelIsCurrent ? SavedNetworkWithAllInputs() : fit.Learner.Genome.Trial(0);
        var analysis = new ExpertAnalysis(run.Problem, trained, fit.Predictions);
        data["experts"] = analysis.Describe();
        if (!modelIsCurrent)
            data["pairs"] = Outcomes.Pairs(run.Problem, analysis.Predictions);

        return data;
    }

    private Genome SavedNetworkWithAllInputs()
    {
        Genome trimmed = run.SavedChampion();
        IEnumerable<Neuron> inputs = run.Problem.Terminals().Take(run.Problem.InputCount);
        IEnumerable<Neuron> others = trimmed.Neurons.Where(neuron => neuron.Role != NeuronRole.Input);
        return new Genome([.. inputs, .. others], trimmed.Links, trimmed.Learning);
    }
}
