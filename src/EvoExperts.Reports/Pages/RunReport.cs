using EvoExperts.Evolution;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>All that the report shows of a run. Its sections remember what they have drawn and trained, for the live view.</summary>
internal sealed class RunReport(Run run)
{
    private const string NoModelYet = "There is no model yet, so all figures are of the search's champion.";
    private const string NoScore = "The model has no score but the search's own, which flatters it.";

    private readonly RulesSection rules = new(run);
    private readonly HistorySection history = new(run);
    private readonly ChampionSection champion = new(run);

    /// <summary>Changes whenever there is something new to show.</summary>
    public string Stamp => $"{run.Store.Last()?.Number}-{StampOfModel(run)}";

    public string Title => $"EvoExperts: {run.Subject}";

    /// <summary>Changes with each model that the run saves.</summary>
    public static string StampOfModel(Run run) =>
        $"{run.Store.Fact(RunOutcome.Fact)?.GetHashCode(StringComparison.Ordinal)}";

    public JObject Data()
    {
        var data = new JObject { ["title"] = Title, ["errorMeaning"] = run.Facts.ErrorMeaning };
        data.Merge(RunNotices.Of(run).ToJson());

        // One transaction keeps these in step while a search is writing and pruning.
        Population? population = null;
        GenerationRecord? last = null;
        run.Store.Database.InTransaction(() =>
        {
            data["stamp"] = Stamp;
            population = run.Store.LoadPopulation();
            last = run.Store.Last();
            if (population is null || last is null)
                return;

            data["answer"] = Answer(last);
            data["evaluation"] = EvaluationSection.Data(run);
            data.Merge(history.Data(population));
            data.Merge(LineageSection.Data(run, last, population));
        });
        if (population is null || last is null)
            return data;

        AddRules(data, population);
        data.Merge(champion.Data(last));
        return data;
    }

    private JObject Answer(GenerationRecord last)
    {
        static JObject Bar(ScoreRow row) =>
            new()
            {
                ["name"] = row.Subject,
                ["value"] = row.Scores.Value,
                ["interval"] = Intervals.ToJson(row.Scores.Interval),
            };

        ScoreRow[] rows = ScoreTable.Rows(run);
        string verdict = ScoreTable.Verdict(run) ?? (run.Outcome is null ? NoModelYet : NoScore);
        return new JObject
        {
            ["verdict"] = verdict,
            ["about"] = new JArray(RunText.OfTheModel(run, last).Where(sentence => sentence != verdict)),
            ["scores"] = new JArray(rows.Select(row => new JArray(row.Cells))),
            ["bars"] = new JArray(rows.Where(row => !row.IsOfTheTest).Select(Bar)),
            ["measure"] = run.Outcome?.Estimate?.MeasureName,
        };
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
            ((JArray)data["notices"]!).Add($"No readable model could be made: {error.Message}");
        }
    }
}
