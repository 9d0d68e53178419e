using EvoExperts.Evolution;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>How the rules and the champion evolved.</summary>
internal static class LineageSection
{
    private const int MostRows = 500;

    public static JObject Data(Run run, GenerationRecord last, Population population)
    {
        (Lineage best, Lineage? rules) = Lineage.Of(run, last, population);
        Lineage[] lineages = rules is null ? [best] : [rules, best];
        return new JObject
        {
            ["lineages"] = new JArray(lineages.Select(Describe)),
            ["aboutGains"] = Lineage.AboutGains,
        };
    }

    private static JObject Describe(Lineage lineage)
    {
        string[][] rows = lineage.Rows;
        string count = Words.Number(lineage.Steps.Count);
        return new JObject
        {
            ["title"] = lineage.Title,
            ["milestones"] = new JArray(lineage.Milestones),
            ["notes"] = new JArray(new[] { lineage.Sequel, lineage.Missing }.OfType<string>()),
            ["stepsTitle"] =
                lineage.Steps.Count > MostRows
                    ? $"The last {MostRows} of its {count} steps; inspect --lineage has all"
                    : $"Its steps ({count}), the newest first",
            ["steps"] = JArray.FromObject(rows[1..].TakeLast(MostRows).Prepend(rows[0])),
            ["operators"] = JArray.FromObject(lineage.OperatorRows),
            ["operatorsUsed"] = lineage.OperatorsUsed,
        };
    }
}
