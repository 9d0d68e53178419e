using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

internal static class ComparisonPage
{
    private const int MostPoints = 400;

    public static string Build(Comparison comparison)
    {
        // Scores of different things cannot share an axis.
        RunGroup first = comparison.Groups[0];
        IEnumerable<RunGroup> charted = comparison.Groups.Where(group =>
            group == first || group.Difference is not null
        );
        var data = new JObject
        {
            ["headline"] = comparison.Headline,
            ["caveat"] = ComparisonView.Caveat,
            ["notices"] = new JArray(comparison.Notices),
            ["groupRows"] = JArray.FromObject(ComparisonView.GroupRows(comparison.Groups)),
            ["runRows"] = JArray.FromObject(ComparisonView.RunRows(comparison.Groups)),
            ["shared"] = ComparisonView.SharedSentence(comparison.Groups),
            ["scoreNote"] = $"A dot for each run, by {comparison.ScoredOn}, and below them the mean with its interval.",
            ["measure"] = ComparisonView.MeasureOf(first),
            ["groups"] = new JArray(charted.Select(Group)),
        };
        return Page.Build("EvoExperts: runs side by side", "compare", data);
    }

    private static JObject Group(RunGroup group) =>
        new()
        {
            ["name"] = group.Name,
            ["scores"] = new JArray(group.Scores),
            ["mean"] = group.Mean,
            ["reach"] = group.Interval?.High - group.Mean,
            ["courses"] = new JArray(group.Runs.Select(Course)),
        };

    private static JObject Course(ComparedRun run)
    {
        IEnumerable<int> places = ScoredRows.Spread(0, run.History.Count, MostPoints).Append(run.History.Count - 1);
        GenerationRecord[] shown = [.. places.Distinct().Select(at => run.History[at])];
        long? StepsBy(GenerationRecord record) =>
            run.StepsPlayed.TryGetValue(record.Number, out long steps) ? steps : null;
        return new JObject
        {
            ["run"] = run.Folder,
            ["generation"] = new JArray(shown.Select(record => record.Number)),
            ["seconds"] = new JArray(shown.Select(record => (float)record.Seconds)),
            ["evaluations"] = new JArray(shown.Select(record => record.Evaluations)),
            ["environment steps"] = new JArray(shown.Select(StepsBy)),
            ["fitness"] = new JArray(shown.Select(record => record.Fitness)),
        };
    }
}
