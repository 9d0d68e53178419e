using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>What a run learns of its model from the held-out predictions: for the model's own file, and for its store.</summary>
internal static class HeldOutEvaluation
{
    public const string Fact = "evaluation";

    // The columns are ranked with a part of the final training's work. With room for fewer answers than these, they are not.
    private const long PartsOfTheFinalWork = 100;
    private const long LeastWork = Finals.QuickWork / 4;
    private const int LeastAnswers = 30;

    /// <summary>Null if the run kept none.</summary>
    public static Evaluation? TryRead(Run run) => run.Json<Evaluation?>(Fact, Evaluation.Read, ifAbsent: null);

    public static Evaluation Stored(Run run) =>
        TryRead(run)
        ?? throw new InputException(
            $"{run.Folder}: it has kept no evaluation, which this release makes with each model of rows. Give --data FILE."
        );

    /// <summary>Gives the model its intervals, or its threshold.</summary>
    public static void Calibrate(Problem problem, FinalModel final, long seed, int threads)
    {
        Model model = final.Model;
        model.Intervals = IntervalFitter.Fit(problem, final, seed, threads);
        if (model.Schema.Classifies)
            model.SuggestedThreshold = ClassCurves.Suggest(
                model.Schema,
                problem.Scored.Raw.Targets[0],
                [.. Scorecard.Answers(problem, final.HeldOut)]
            );
    }

    public static Evaluation Of(Problem problem, FinalModel final, RunOutcome outcome)
    {
        Model model = final.Model;
        ScoredRows scored = problem.Scored;
        int[] places = scored.Holdout is [] ? scored.SearchPlaces : scored.Holdout;
        RawTable rows = scored.Raw.Observed.Keeping(places);
        double[][] answers = Array.ConvertAll(places, place => Scorecard.AnswersAt(problem, final.HeldOut, place));

        // A stream's model stands at its last row, and cannot be asked about earlier ones.
        bool canBeAsked = !model.Encoder.GoesInTime && !model.HasMemory;
        Model? rules = canBeAsked ? model.Rules : null;
        string[]? experts = rules is null
            ? null
            : [.. rules.PredictRows(rows, Feedback.None).Select(_ => rules.LastExpert ?? "")];

        (string Name, Scores? Score)[] baselines =
        [
            ("linear", outcome.LinearBaseline),
            (Baselines.Repeats(problem.Encoder) ? "repeat" : "constant", outcome.ConstantBaseline),
        ];
        return Evaluation.Of(model, rows, answers, experts) with
        {
            Score = outcome.Estimate!,
            Baselines = [.. baselines.Where(one => one.Score is not null).Select(one => (one.Name, one.Score!))],
            Importance = canBeAsked ? ImportanceOn(rows, final) : [],
        };
    }

    // Networks that have learned a row lean on any column that tells it from the others. Rules are too small for that.
    private static (string, double)[] ImportanceOn(RawTable rows, FinalModel final)
    {
        Model model = final.Model.IsReadable ? final.Model : final.WithoutHoldout?.Invoke().Model ?? final.Model;
        long work = Math.Max(LeastWork, final.Work / PartsOfTheFinalWork);
        long answers = Math.Min(Importance.MostRows, work / Math.Max(1, Importance.WorkOfARow(model)));
        return answers < LeastAnswers ? [] : Importance.Of(model, rows, (int)answers);
    }
}
