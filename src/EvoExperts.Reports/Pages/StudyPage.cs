using EvoExperts.Studies;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>The paper's two result figures.</summary>
internal static class StudyPage
{
    private const int MostPoints = 2000;

    public static string Build(IStudy study, RuleTrials[] results)
    {
        int[] windows = ScoredRows.Spread(0, study.Steps / Trial.Window, MostPoints);
        var data = new JObject
        {
            ["about"] = study.About,
            ["separations"] = JArray.FromObject(StudyResult.Rows(study, results)),
            ["separationsNote"] = StudyResult.NoteOnRows(results),
            ["measure"] = study.ErrorMeaning,
            ["steps"] = new JArray(windows.Select(window => (window + 1) * Trial.Window)),
            ["rules"] = new JArray(results.Select(result => DescribeRule(result, windows))),
        };

        return Page.Build("The paper's experiment", "study", data);
    }

    private static JObject DescribeRule(RuleTrials result, int[] windows) =>
        new()
        {
            ["name"] = result.Name,
            ["curve"] = Thinned(result.MeanCurve, windows),
            ["shares"] = result is { HasExperts: true, Trials: [TrialRecord, ..] } ? Shares(result, windows) : null,
        };

    /// <summary>In the order in which the page names its lines.</summary>
    private static JArray Shares(RuleTrials result, int[] windows) =>
        [
            Thinned(result.MeanShare(subtask: 0, ofCopier: true), windows),
            Thinned(result.MeanShare(subtask: 1, ofCopier: true), windows),
            Thinned(result.MeanShare(subtask: 0, ofCopier: false), windows),
            Thinned(result.MeanShare(subtask: 1, ofCopier: false), windows),
        ];

    private static JArray Thinned(double[] values, int[] windows) =>
        new(windows.Select(window => (float)values[window]));
}
