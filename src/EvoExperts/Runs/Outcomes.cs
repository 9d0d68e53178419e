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

    /// <summary>False if a better model is there already and this one was made in haste.</summary>
    public static bool Save(Run run, FinalModel final, int generation, RunLife life, int threads)
    {
        bool isHasty = life.Phase != RunPhase.Finished && !final.IsNeverCut;
        if (isHasty && HasBetterModel(run, final))
            return false;

        Model model = final.Model;
        model.Save(Path.Combine(run.Folder, Model.FileName));
        model.SingleMember.Learner.Genome.Save(Path.Combine(run.Folder, Run.ChampionFile));

        JObject outcome = life.StartOutcome(generation);
        outcome["error"] = final.Error;
        outcome["networks"] = model.Members.Sum(member => member.Trials);
        outcome["deadPartsRemoved"] = final.DeadPartsRemoved;
        outcome["lossWithoutDeadParts"] = final.LossWithoutDeadParts;
        outcome["estimate"] = Scorecard.Of(run.Problem, final.HeldOut);
        outcome["singleEstimate"] = Scorecard.Of(run.Problem, final.SingleHeldOut);
        outcome["baselines"] = run.Outcome?["baselines"] ?? Baselines.Of(run.Source, run.Options.Seed, threads);
        if (run.Options.Test is not null && life.Reason is not null)
        {
            RawTable test = RawTable.Read(model.Encoder.Schema, run.ReadCopy(Run.TestFile), withTargets: true);
            outcome["singleTest"] = Test(model.ToSingleNetwork(), test);
            outcome["test"] = Test(model, test);
        }

        run.Store.Database.InTransaction(() =>
        {
            run.Store.SetFact("outcome", outcome.ToString(Formatting.None));
            run.Store.SetFact("heldOut", Pairs(run.Problem, final.HeldOut).ToString(Formatting.None));
        });
        return true;
    }

    /// <summary>For some scored rows, the last target and its prediction.</summary>
    public static JArray Pairs(Problem problem, float[] predictions)
    {
        HashSet<int> kept = [.. ScoredRows.Spread(0, problem.Scored.Rows.Length, MostPairsKept)];
        double[] truth = problem.Scored.Raw.Targets[^1];
        var pairs = new JArray();
        foreach ((int row, double[] answers) in Scorecard.Answers(problem, predictions).Index())
        {
            if (kept.Contains(row))
                pairs.Add(new JArray(truth[row], (float)Scorecard.Verdicts(problem.Encoder.Schema, answers)[^1]));
        }

        return pairs;
    }

    private static bool HasBetterModel(Run run, FinalModel hasty)
    {
        if (run.Outcome is not { } earlier || !File.Exists(Path.Combine(run.Folder, Model.FileName)))
            return false;

        double margin = RunLife.IsComplete(earlier) ? ClearGain : 1;
        return (double?)earlier["error"] < hasty.Error * margin;
    }

    public static JObject Test(Model model, RawTable rows) =>
        Scorecard.Of(model.Encoder.Schema, rows, model.PredictRows(rows, learns: model.Encoder.IsStream));
}
