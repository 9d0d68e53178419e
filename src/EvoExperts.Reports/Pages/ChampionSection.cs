using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>What takes a training of the champion to know. For the live view, it is made anew only for another champion or model.</summary>
internal sealed class ChampionSection(Run run)
{
    private (string Key, JObject Data)? latest;

    private string LearnedFrom =>
        run.IsControl ? "the episodes that it learned from"
        : run.HasRows ? "the error on each training row before it was learned"
        : "the calls of your function";

    public JObject Data(GenerationRecord last)
    {
        bool isModelCurrent = run.Outcome?.Generation == last.Number && run.HasModel;
        string key = $"{last.Hash}-{isModelCurrent}-{RunReport.StampOfModel(run)}";
        if (latest?.Key != key)
            latest = (key, Analyse(last, isModelCurrent));
        return latest.Value.Data;
    }

    private static JArray CurveRows(List<CurvePoint> curve) =>
        new(curve.Select(point => new JArray(point.Step, (float)point.Error)));

    private JObject Analyse(GenerationRecord last, bool isModelCurrent)
    {
        var data = new JObject
        {
            ["isPolicy"] = run.IsControl,
            ["hasRows"] = run.HasRows,
            ["player"] = isModelCurrent ? "model" : "champion",
            ["predictions"] = isModelCurrent && run.HasRows ? PredictionsSection.OfTheModel(run) : null,
        };
        if (run.Options.GrowsLines)
        {
            data["curve"] = CurveRows(run.CurveUpTo(last));
            data["curveNote"] =
                "Against the environment's steps so far: the mean return of the episodes that compared each champion.";
            data["play"] = run.CanTrain ? EpisodeSection.OfALine(run, run.ModelOf(last)) : null;
        }
        else if (run.CanTrain)
        {
            Fit fit = run.Replay(last).Fit;
            data["curve"] = CurveRows(fit.Curve);
            data["curveNote"] = $"Its training in the search, replayed: {LearnedFrom}.";
            AddWhatItHasLearned(data, last, fit, isModelCurrent);
        }

        data["lacksCode"] = !run.CanTrain;
        return data;
    }

    private void AddWhatItHasLearned(JObject data, GenerationRecord last, Fit fit, bool isModelCurrent)
    {
        if (run.IsControl && fit.Learner is { } learner)
        {
            Model? model = isModelCurrent ? Model.Load(run.Folder) : null;
            data["play"] = EpisodeSection.Data(run, model?.Champion ?? learner.Genome, model?.Experts ?? []);
        }

        if (!run.HasRows)
            return;

        // Rules have no network of the search's kind; their experts are shown as rules.
        float[] predictions = fit.Predictions;
        if (fit.Learner is { } trials)
        {
            Genome trained = isModelCurrent ? SavedNetworkWithAllInputs() : trials.Genome.Trial(0);
            var analysis = new ExpertAnalysis(run.Problem, trained, fit.Predictions);
            data["experts"] = analysis.Describe();
            data["expertsSvg"] = GenomeSvg.Draw(isModelCurrent ? run.SavedChampion() : run.NamedGenome(last));
            predictions = analysis.Predictions;
        }

        if (!isModelCurrent && predictions.Length > 0)
            data["predictions"] = PredictionsSection.OfTheChampion(
                run,
                last.IsRules ? run.Readable : run.Problem,
                predictions
            );
    }

    private Genome SavedNetworkWithAllInputs()
    {
        Genome trimmed = run.SavedChampion();
        IEnumerable<Neuron> inputs = run.Problem.Terminals().Take(run.Problem.InputCount);
        IEnumerable<Neuron> others = trimmed.Neurons.Where(neuron => neuron.Role != NeuronRole.Input);
        return new Genome([.. inputs, .. others], trimmed.Links, trimmed.Learning);
    }
}
