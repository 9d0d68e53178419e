using EvoExperts.Data;
using EvoExperts.Models;

namespace EvoExperts.Runs;

/// <summary>One score of a run's outcome.</summary>
/// <param name="Subject">What was scored.</param>
/// <param name="IsOfTheTest">If not, it is of the held-out rows.</param>
/// <param name="Scores">As the run's JSON has them.</param>
internal sealed record ScoreRow(string Subject, bool IsOfTheTest, Scores Scores)
{
    public string[] Cells => [$"{Subject}, on {(IsOfTheTest ? "the test" : "held-out")} rows", $"{Scores}"];
}

/// <summary>The model beside its baselines, for the terminal and the report.</summary>
internal static class ScoreTable
{
    private const int DigitsOfARatio = 2;

    /// <summary>Empty unless the run has a model of rows.</summary>
    public static ScoreRow[] Rows(Run run)
    {
        if (run.Outcome is not { ConstantBaseline: not null } outcome)
            return [];

        // A readable model is a single network anyway.
        if (run.ServesRules)
            outcome = outcome with { SingleTest = null, SingleEstimate = null };

        (string Subject, bool IsOfTheTest, Scores? Scores)[] rows =
        [
            ("model", true, outcome.Test),
            ("single network", true, outcome.SingleTest),
            ("model", false, outcome.Estimate),
            (
                outcome.IsSingleEstimateOfOne ? "single network" : "champion's trials, averaged",
                false,
                outcome.SingleEstimate
            ),
            .. BaselinesOf(run, outcome).Select(baseline => (baseline.Name, false, baseline.Scores)),
        ];
        return
        [
            .. rows.Where(row => row.Scores is not null)
                .Select(row => new ScoreRow(row.Subject, row.IsOfTheTest, row.Scores!)),
        ];
    }

    /// <summary>How good the model is, in a sentence or two; null while there is none.</summary>
    public static string? Verdict(Run run)
    {
        if (run.Outcome is not { Estimate: { } estimate } outcome)
            return null;
        if (estimate.Measure is Measure.MeanReturn or Measure.Score)
            return RunText.SentenceWithoutRows(outcome.Generation, estimate, run.Options.GrowsLines);

        string[] ratios =
        [
            .. BaselinesOf(run, outcome)
                .Where(baseline => baseline.Scores?.Value > 0)
                .Select(baseline =>
                    $"{Words.Number(estimate.Value / baseline.Scores!.Value, DigitsOfARatio)} times that of {baseline.Name}"
                ),
        ];
        string against = ratios is [] ? "" : $" Its {estimate.MeasureName} is {string.Join(", and ", ratios)}.";
        return $"On {Words.Count(estimate.Count, "held-out row")}, the model has {estimate}.{against}";
    }

    private static (string Name, Scores? Scores)[] BaselinesOf(Run run, RunOutcome outcome) =>
        [
            ("a linear model", outcome.LinearBaseline),
            (Baselines.NameOfConstant(run.Json("encoding", EncoderJson.Read)), outcome.ConstantBaseline),
        ];
}
