using EvoExperts.Models;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>Says how good a run's rules are, and how they stand to its model.</summary>
/// <param name="run">Has bred them.</param>
/// <param name="report">The rules and their scores.</param>
/// <param name="isStored">Whether they were made along with the model.</param>
/// <param name="hasGoneOn">Whether the search has had further generations since its model.</param>
internal sealed class Verdict(Run run, RulesReport report, bool isStored, bool hasGoneOn)
{
    // Errors within this share of each other are called about the same.
    private const double AboutTheSame = 0.03;

    // With fewer rows for each number, an error on the rows that chose the rules flatters noticeably.
    private const int RowsPerNumberThatSuffice = 40;

    private Candidate Shown => report.Shown;

    private bool MayFlatter =>
        report.Problem is { Scored: { Holdout: [] } scored }
        && scored.Rows.Length < RowsPerNumberThatSuffice * Shown.Model.Numbers;

    public IEnumerable<string> Sentences() => [.. Accuracy(), .. Standing(), BesideTheModel(), .. Limits()];

    private IEnumerable<string> Accuracy()
    {
        yield return $"On {report.EstimatedOn} it has {Shown.Estimate}.";
        if (MayFlatter)
            yield return "Its gates and columns were chosen on the same few rows, so new ones may go worse.";
        if (report.Test is { } test)
            yield return $"On the test rows it has {test}.";
    }

    private IEnumerable<string> Standing()
    {
        if (report.Stability is { } stability && Shown.Experts > 1)
            yield return StabilityWords.Of(stability);
        if (report.All.IsDistilled)
            yield return "The rows were too few for so many numbers, so the rules also learned an ensemble's predictions for made-up rows.";
        if (isStored && hasGoneOn)
            yield return $"These rules date from generation {run.Rules!.Generation}. The search has gone on, and makes new ones when it ends.";
    }

    private IEnumerable<string> Limits()
    {
        if (Shown.Model.Turns is not null)
            yield break;

        if (run.Encoder.Forecaster?.Horizon is { } horizon)
        {
            string start =
                horizon.Seasons.Short > 1
                    ? $"the last known value that lies whole seasons of {horizon.Seasons.Short} rows back"
                    : "the last known value";
            yield return $"A forecast is its start, {start}, plus the change that the rules give. That change and the target's other brackets are in units of its usual size.";
        }

        if (run.Encoder.IsStream)
            yield return "The stream was taken as a table: the rules do not drift, so later rows may go worse.";
        if (report.Memories is [_, ..] memories)
            yield return $"The champion has memory, which cannot be put into rules, so these are without it. It remembers {string.Join("; ", memories)}.";
    }

    private string BesideTheModel()
    {
        if (report.FullEstimate is not { } full)
        {
            return run.Options.Readable
                ? "This search made no full model to compare it with; one without --readable does."
                : "The search has no full model yet to compare it with.";
        }

        if (report.IsServed)
        {
            return run.Outcome?.IsComplete == true
                ? "These rules are the model that predict uses: no ensemble was clearly better."
                : "These rules are the model that predict uses, until an ensemble is trained in full.";
        }

        if (report.All.IsServed)
            return $"The model is the rules with {Words.Count(report.All.Chosen.Experts, "expert")}, which have {full}.";
        if (full.Measure == Measure.MeanReturn)
            return $"The run's own policy, another network, has {full}.";
        if (!run.Readable.SharesRows)
            return $"The full model has {full} held out, so {DistanceTo(full)}.";

        return isStored
            ? $"The model that predict uses has {full} on the same held-out rows, so {DistanceTo(full)}."
            : $"The model that predict uses is an earlier one, with {full}.";
    }

    private string DistanceTo(Scores full)
    {
        double own = Shown.Estimate.Value;
        double other = full.Value;
        if (Math.Abs(own - other) <= AboutTheSame * other)
            return "the rules are about as accurate";
        if (own < other)
            return $"the rules' error is {Words.Percent(Math.Round(1 - (own / other), 2))} lower";
        if (own < 2 * other)
            return $"the rules' error is {Words.Percent(Math.Round((own / other) - 1, 2))} higher";
        return other > 0 ? $"the rules' error is {Words.Number(own / other, 2)} times as high" : "the rules are worse";
    }
}
