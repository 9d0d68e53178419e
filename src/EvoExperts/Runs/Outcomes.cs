using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Tasks;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>Writes a run's model and champion, and records how good they are.</summary>
internal static class Outcomes
{
    private const int MostPairsKept = 4000;

    // A complete model has also been trained on all rows, which its held-out error does not show.
    private const double ClearGain = 1.05;

    /// <summary>The rule that ended the search, if it ended at this generation and with its full model.</summary>
    public static string? FinishedAt(Run run, int generation) =>
        run.Outcome is { } outcome && (int?)outcome["generation"] == generation && (bool?)outcome["complete"] == true
        && File.Exists(Path.Combine(run.Folder, Model.FileName)) ? (string?)outcome["stoppedBy"] : null;

    /// <summary>False if a better model is there already and this one was made in haste.</summary>
    public static bool Save(Run run, FinalModel final, int generation, string reason, bool cutShort, int threads)
    {
        string modelPath = Path.Combine(run.Folder, Model.FileName);
        if (cutShort && run.Outcome is { } earlier && (double?)earlier["error"] < final.Error * ((bool?)earlier["complete"] == true ? ClearGain : 1) && File.Exists(modelPath))
            return false;
        (Model model, Problem problem) = (final.Model, run.Problem);
        model.Save(modelPath);
        model.SingleMember.Learner.Genome.Save(Path.Combine(run.Folder, Run.ChampionFile));
        var outcome = new JObject
        {
            ["generation"] = generation,
            ["stoppedBy"] = reason,
            ["complete"] = !cutShort,
            ["error"] = final.Error,
            ["networks"] = model.Members.Sum(member => member.Trials),
            ["estimate"] = Scorecard.Of(problem, final.HeldOut),
            ["singleEstimate"] = Scorecard.Of(problem, final.SingleHeldOut),
            ["baselines"] = run.Outcome?["baselines"] ?? Baselines.Of(problem, run.Options.Seed, threads),
        };
        if (run.Options.Test is not null && reason is not (SearchDriver.Interrupted or SearchDriver.StillRunning))
        {
            RawTable test = RawTable.Read(model.Encoder.Schema, run.ReadCopy(Run.TestFile), withTargets: true);
            outcome["singleTest"] = Test(model.ToSingleNetwork(), test);
            outcome["test"] = Test(model, test);
        }

        run.Store.Database.InTransaction(() =>
        {
            run.Store.SetFact("outcome", outcome.ToString(Formatting.None));
            run.Store.SetFact("heldOut", Pairs(problem, final.HeldOut).ToString(Formatting.None));
        });
        return true;
    }

    /// <summary>For some scored rows, the last target and its prediction.</summary>
    public static JArray Pairs(Problem problem, float[] predictions)
    {
        HashSet<int> kept = [.. ScoredRows.Spread(0, problem.Scored.Rows.Length, MostPairsKept)];
        return new JArray(Scorecard.Answers(problem, predictions).Index().Where(row => kept.Contains(row.Index))
            .Select(row => new JArray(problem.Scored.Raw.Targets[^1][row.Index], (float)Scorecard.Verdicts(problem.Encoder.Schema, row.Item)[^1])));
    }

    private static JObject Test(Model model, RawTable rows) => Scorecard.Of(model.Encoder.Schema, rows, model.PredictRows(rows, learns: model.Encoder.IsStream));
}
