using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Tasks;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>Where a search stood when a model was made of it.</summary>
internal sealed record Ending(Population Population, RunStatus Life)
{
    /// <summary>Whether the clock decided how much training the model got.</summary>
    public bool WasTimed { get; init; }
}

/// <summary>Writes a run's model and champion, and records how good they are.</summary>
internal static class Outcomes
{
    private const int MostPairsKept = 4000;

    // The fact that says which individual the champion's file holds.
    private const string ChampionFileOf = "championFileOf";

    // A complete model has also been trained on all rows, which its held-out error does not show.
    private const double ClearGain = 1.05;

    // A timed model with less than this share of the work of the one before is no fair rival to it.
    private const double FairWork = 0.5;

    /// <summary>False if a better model is there already and this one was made in haste.</summary>
    public static bool Save(Run run, Ending ending, FinalModel final, int threads)
    {
        Model model = final.Model;
        bool keepsEarlier = HasBetterModel(run, ending, final);
        if (!keepsEarlier || HasAnotherChampion(run))
        {
            model.Champion.Save(Path.Combine(run.Folder, Run.ChampionFile));
            run.Store.SetFact(ChampionFileOf, $"{run.Store.Last()?.Individual}");
        }

        if (keepsEarlier)
            return false;

        model.Save(Path.Combine(run.Folder, Model.FileName));
        JObject outcome = Describe(ending, final);
        if (final.Card is { } card)
            AddCard(outcome, card, final.Played);
        else
            AddEstimates(outcome, run, final, run.Baselines(threads));

        if (run.Options.Test is not null && ending.Life.Reason is not null)
        {
            RawTable test = run.TestRows();
            Model[] both = [model.ToSingleNetwork(), model];
            JObject[] cards = Cores.Map(both.Length, threads, at => Test(both[at], test));
            outcome["singleTest"] = cards[0];
            outcome["test"] = cards[1];
        }

        run.Store.Database.InTransaction(() =>
        {
            run.Store.SetFact("outcome", outcome.ToString(Formatting.None));
            if (final.Card is null)
                run.Store.SetFact("heldOut", Pairs(run.Problem, final.HeldOut).ToString(Formatting.None));
            ending.Life.RecordOutcome(run.Store);
        });
        return true;
    }

    /// <summary>For some scored rows, the last target and its prediction.</summary>
    public static JArray Pairs(Problem problem, float[] predictions)
    {
        HashSet<int> kept = [.. ScoredRows.Spread(0, problem.Scored.Rows.Length, MostPairsKept)];
        double[] truth = problem.Scored.Raw.Targets[^1];
        bool needsAllDigits = problem.Encoder.TargetScales[^1].SharedDigits > 1;
        var pairs = new JArray();
        foreach ((int row, double[] answers) in Scorecard.Answers(problem, predictions).Index())
        {
            double verdict = Scorecard.Verdicts(problem.Encoder.Schema, answers)[^1];
            if (kept.Contains(row))
                pairs.Add(new JArray(truth[row], needsAllDigits ? new JValue(verdict) : new JValue((float)verdict)));
        }

        return pairs;
    }

    private static JObject Describe(Ending ending, FinalModel final)
    {
        Population population = ending.Population;
        JObject outcome = ending.Life.StartOutcome(population.Generation);
        outcome["error"] = final.Error;
        outcome["networks"] = final.Model.Members.Sum(member => member.Trials);
        outcome["deadPartsRemoved"] = final.DeadPartsRemoved;
        outcome["lossWithoutDeadParts"] = final.LossWithoutDeadParts;
        outcome["work"] = final.Work;
        outcome["finalRounds"] = RecordedBudget.Format(final.Rounds);
        outcome["stalledSince"] = population.HasStalled ? population.LastAdvance.Generation : null;

        IEnumerable<string> notices = final.Notices;
        if (ending.Life.Phase == RunPhase.TrainingFinalModel)
            notices = notices.Prepend("Time cut the final training short. A bare resume trains the model in full.");
        outcome["notices"] = new JArray(notices);
        return outcome;
    }

    private static void AddCard(JObject outcome, JObject card, EpisodeCount played)
    {
        outcome["estimate"] = card;
        if (!card.ContainsKey("episodes"))
            return;

        outcome["finalEpisodes"] = played.Episodes;
        outcome["finalEnvironmentSteps"] = played.Steps;
    }

    // A readable model has rows of its own, and none of them is sealed.
    private static void AddEstimates(JObject outcome, Run run, FinalModel final, Baselines baselines)
    {
        Estimator estimator = run.Options.Readable ? new Estimator(run.Problem, reference: null) : baselines.Estimator;
        outcome["estimate"] = estimator.Of(final.HeldOut);
        outcome["singleEstimate"] = estimator.Of(final.SingleHeldOut);
        outcome["baselines"] = baselines.Cards();
    }

    private static bool HasBetterModel(Run run, Ending ending, FinalModel final)
    {
        if (final.IsNeverCut || run.Outcome is not { } earlier)
            return false;

        // A model of an earlier release has no work on record, and was trained in full or says that it was not.
        bool hadLessWork = ending.WasTimed && final.Work < FairWork * ((double?)earlier["work"] ?? double.MaxValue);
        bool isHasty = ending.Life.Phase != RunPhase.Finished || hadLessWork;
        if (!isHasty || !File.Exists(Path.Combine(run.Folder, Model.FileName)))
            return false;

        bool hasSeenFewerRows = final.IsCutShort && RunStatus.IsComplete(earlier);
        return (double?)earlier["error"] < final.Error * (hasSeenFewerRows ? ClearGain : 1);
    }

    /// <summary>Whether the champion has changed since its file was written.</summary>
    private static bool HasAnotherChampion(Run run)
    {
        // Earlier releases wrote the file only along with the model.
        GenerationRecord? ofModel = run.Store.Generation((int?)run.Outcome?["generation"] ?? -1);
        string inFile = run.Store.Fact(ChampionFileOf) ?? $"{ofModel?.Individual}";
        return inFile != $"{run.Store.Last()?.Individual}";
    }

    public static JObject Test(Model model, RawTable rows) =>
        Scorecard.Of(model.Encoder.Schema, rows, model.PredictRows(rows, learns: model.Encoder.IsStream));
}
