using EvoExperts.Data;
using MathNet.Numerics.Statistics;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>ROC AUC and each class's recall, which show what accuracy hides where a class is rare.</summary>
internal static class ClassScores
{
    private const double PoorRecall = 0.25;

    /// <summary>With several classes, the AUC is the mean of each against the rest. Absent classes are left out.</summary>
    public static void AddTo(JObject card, Schema schema, RawTable rows, IReadOnlyList<double[]> answers)
    {
        int[] counted = [.. Enumerable.Range(0, answers.Count).Where(rows.HasTargets)];
        if (!schema.Classifies || counted.Length == 0)
            return;

        double[][] verdicts = [.. counted.Select(row => Scorecard.Verdicts(schema, answers[row]))];
        var recall = new JObject();
        List<double> areas = [];
        int answer = 0;
        foreach ((int target, Field field) in schema.Targets.Index())
        {
            foreach ((int level, string name) in field.Levels.Index())
            {
                int[] members =
                [
                    .. Enumerable.Range(0, counted.Length).Where(at => rows.Targets[target][counted[at]] == level),
                ];
                if (members.Length > 0)
                    recall[schema.Targets.Length > 1 ? $"{field.Name}={name}" : name] = members.Average(at =>
                        verdicts[at][target] == level ? 1.0 : 0
                    );
                if (members.Length > 0 && members.Length < counted.Length)
                    areas.Add(AreaUnderCurve([.. counted.Select(row => answers[row][answer])], members));

                answer++;
            }
        }

        card["auc"] = areas.Count > 0 ? areas.Average() : null;
        card["recall"] = recall;
    }

    /// <summary>Null for a card without classes.</summary>
    public static string? Describe(JToken? card)
    {
        if (card?["recall"] is not JObject recall)
            return null;

        // The worst come first, since a long list is cut short.
        JProperty[] classes = [.. recall.Properties().OrderBy(entry => (double)entry.Value)];
        string each = Words.List(
            classes.Select(entry => $"{Words.Quote(entry.Name)} {Words.Percent((double)entry.Value)}")
        );
        string auc = (double?)card["auc"] is { } area ? $"ROC AUC {Words.Number(area, digits: 3)}; " : "";
        bool missesAClass = classes.Any(entry => (double)entry.Value < PoorRecall);
        string advice = missesAClass ? " To find more of a rare class, put a lower threshold on its probability." : "";
        return $"{auc}recall {each}.{advice}";
    }

    // The chance that a member is ranked above another row, from the members' sum of ranks (Mann and Whitney).
    private static double AreaUnderCurve(double[] scores, int[] members)
    {
        double[] ranks = scores.Ranks(RankDefinition.Average);
        double count = members.Length;
        double wins = members.Sum(member => ranks[member]) - (count * (count + 1) / 2);
        return wins / (count * (scores.Length - count));
    }
}
