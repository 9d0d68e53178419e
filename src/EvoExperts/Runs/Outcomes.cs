using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Readable;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>Where a search stood when a model was made of it.</summary>
internal sealed record Ending(Population Population, RunStatus Status)
{
    /// <summary>Whether the clock decided how much training the model got.</summary>
    public bool WasTimed { get; init; }
}

/// <summary>Writes a run's model and champion, and records how good they are.</summary>
internal static class Outcomes
{
    // The fact that says which individual the champion's file holds.
    private const string ChampionFileOf = "championFileOf";

    // A complete model has also been trained on all rows, which its held-out error does not show.
    private const double ClearGain = 1.05;

    // A timed model with less than this share of the work of the one before is no fair rival to it.
    private const double FairWork = 0.5;

    /// <summary>False if a better model is there already and this one was made in haste.</summary>
    public static bool Save(Run run, Ending ending, Conclusion conclusion, int threads)
    {
        FinalModel final = conclusion.Final;
        Model model = final.Model;
        bool keepsEarlier = HasBetterModel(run, ending, final);
        if (!keepsEarlier || HasAnotherChampion(run, ending.Population))
        {
            final.Champion.Save(Path.Combine(run.Folder, Run.ChampionFile));
            run.Store.SetFact(ChampionFileOf, ChampionId(ending.Population));
        }

        if (keepsEarlier)
            return false;

        Baselines? baselines = run.Baselines(threads);

        // By the model's own estimator, so that the two scores can be compared.
        Scores EstimateOf(Candidate rules) =>
            run.Readable.SharesRows ? baselines!.Estimator.Of(rules.HeldOut) : rules.Estimate;
        if (conclusion.Rules is { Chosen: var chosen } all && (all.IsServed || !model.Encoder.GoesInTime))
        {
            Model rules = all.IsServed ? model : model.RulesBeside = chosen.Model.Build();
            rules.Facts = new RuleFacts(chosen.Model.Shares, EstimateOf(chosen), all.StabilityOf(chosen));
        }

        if (baselines is not null)
            Spare(run, "intervals", () => HeldOutEvaluation.Calibrate(run.Problem, final, run.Options.Seed, threads));

        model.Save(Path.Combine(run.Folder, Model.FileName));
        RunOutcome outcome = Describe(ending, final);
        if (baselines is not null)
        {
            outcome = outcome with
            {
                Estimate = final.Estimate ?? baselines.Estimator.Of(final.HeldOut),
                SingleEstimate = final.Estimate ?? baselines.Estimator.Of(final.SingleHeldOut),
                ConstantBaseline = baselines.Constant,
                LinearBaseline = baselines.Linear,
                From = run.Json<Predecessor?>(Predecessor.Fact, Predecessor.Read, ifAbsent: null)
                    ?.Beside(run.Problem, final.HeldOut),
            };
        }

        JObject? predictions = baselines is null ? null : PredictionSample.OfHeldOut(run.Problem, final.HeldOut);
        if (run.Options.Test is not null && ending.Status.Reason is not null)
        {
            RawTable test = run.TestRows();
            Model[] both = [model.ToSingleNetwork(), model];
            double[][][] answers = Cores.Map(both.Length, threads, at => AnswersTo(test, both[at]));
            Scores[] scores = Array.ConvertAll(answers, each => Scorecard.Of(model.Schema, test, each));
            outcome = outcome with { SingleTest = scores[0], Test = scores[1] };
            predictions = PredictionSample.Of(PredictedRows.Test, model.Encoder, test, answers[1]);
        }

        Evaluation? evaluation = null;
        if (baselines is not null)
            Spare(run, "evaluation", () => evaluation = HeldOutEvaluation.Of(run.Problem, final, outcome));

        predictions?.AddIfAny("overTime", PredictionSample.OverTime(run.Problem, final.HeldOut));
        run.Store.Database.InTransaction(() =>
        {
            run.Store.SetFact(RunOutcome.Fact, outcome.ToJson());
            if (predictions is not null)
                run.Store.SetFact(PredictionSample.Fact, predictions);
            if (evaluation is not null)
                run.Store.SetFact(HeldOutEvaluation.Fact, evaluation.ToJson());
            else
                run.Store.DropFact(HeldOutEvaluation.Fact);
            KeepRules(run, conclusion, outcome.Generation, EstimateOf);
            ending.Status.RecordOutcome(run.Store);
        });
        return true;
    }

    public static Scores Test(Model model, RawTable rows) => Scorecard.Of(model.Schema, rows, AnswersTo(rows, model));

    // No fault in what only goes along with a model may cost the night's model itself.
    private static void Spare(Run run, string part, Action make)
    {
        try
        {
            make();
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            RunNotices.AddNotice(run, $"The model is without its {part}, after a fault: {error.Message}");
        }
    }

    private static double[][] AnswersTo(RawTable rows, Model model) =>
        Backtest.Answers(model, rows, model.FeedbackOfATest);

    private static void KeepRules(Run run, Conclusion conclusion, int generation, Func<Candidate, Scores> estimateOf)
    {
        if (conclusion.Rules is not { } rules)
        {
            run.Store.DropFact(StoredRules.Fact);
            return;
        }

        run.KeepReadableEncoding();
        run.Store.SetFact(StoredRules.Fact, StoredRules.Write(rules, generation, conclusion.Final.Model, estimateOf));
    }

    private static RunOutcome Describe(Ending ending, FinalModel final)
    {
        const string CutShort = "Time cut the final training short. A bare resume trains the model in full.";
        (Population population, RunStatus status) = ending;
        return new RunOutcome(population.Generation, status.StoppedBy, status.Phase == RunPhase.Finished, final.Error)
        {
            Networks = final.Model.Members.Sum(member => member.Trials),
            DeadPartsRemoved = final.DeadPartsRemoved,
            LossWithoutDeadParts = final.LossWithoutDeadParts,
            Work = final.Work,
            FinalRounds = RecordedBudget.Format(final.Rounds),
            StalledSince = population.HasStalled ? population.LastImprovement.Generation : null,
            Notices = status.Phase == RunPhase.TrainingFinalModel ? [CutShort, .. final.Notices] : [.. final.Notices],
            Played = final.Played,
            Estimate = final.Estimate,
        };
    }

    private static bool HasBetterModel(Run run, Ending ending, FinalModel final)
    {
        if (final.IsNeverCut || run.Outcome is not { } earlier)
            return false;

        bool hadLessWork = ending.WasTimed && final.Work < FairWork * earlier.Work;
        bool isHasty = ending.Status.Phase != RunPhase.Finished || hadLessWork;
        if (!isHasty || !RunFolder.HasSoundModel(run.Folder))
            return false;

        bool hasSeenFewerRows = final.IsCutShort && earlier.IsComplete;
        return earlier.Error < final.Error * (hasSeenFewerRows ? ClearGain : 1);
    }

    /// <summary>Whether the champion has changed since its file was written.</summary>
    private static bool HasAnotherChampion(Run run, Population population)
    {
        // Earlier releases wrote the file only along with the model.
        GenerationRecord? ofModel = run.Store.Generation(run.Outcome?.Generation ?? -1);
        string inFile = run.Store.Fact(ChampionFileOf) ?? $"{ofModel?.Individual}";
        return inFile != ChampionId(population);
    }

    private static string ChampionId(Population population) => population.IsEmpty ? "" : $"{population.Champion.Id}";
}
