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
        int[] shown = [.. ScoredRows.Spread(0, run.History.Count, MostPoints).Append(run.History.Count - 1).Distinct()];
        return new JObject
        {
            ["x"] = new JArray(shown.Select(at => (float)run.History[at].Seconds)),
            ["y"] = new JArray(shown.Select(at => (float)run.History[at].Fitness)),
        };
    }
}
