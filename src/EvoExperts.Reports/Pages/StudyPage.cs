using EvoExperts.Studies;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>The paper's two result figures.</summary>
internal static class StudyPage
{
    private const int MostPoints = 2000;

    public static string Build(PaperStudy study, StudyResult[] results)
    {
        int[] windows = Tasks.ScoredRows.Spread(0, study.Steps / PaperStudy.Window, MostPoints);
        JArray Thinned(double[] values) => new(windows.Select(window => (float)values[window]));
        return Page.Build("The paper's experiment", "study", new JObject
        {
            ["about"] = $"Means of {Words.Count(study.Trials, "run")} on bit-switch with {(study.OneHot ? "one-hot" : "uniform")} data bits, from weights with a spread of {Words.Number(study.WeightScale)}.",
            ["steps"] = new JArray(windows.Select(window => (window + 1) * PaperStudy.Window)),
            ["rules"] = new JArray(results.Select(result => new JObject
            {
                ["name"] = result.Name,
                ["curve"] = Thinned(result.MeanCurve),
                ["shares"] = result.HasExperts ? new JArray(Enumerable.Range(0, 4).Select(line => Thinned(result.MeanShare(subtask: line % 2, ofCopier: line < 2)))) : null,
            })),
        });
    }
}
