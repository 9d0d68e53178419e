using EvoExperts.Data;
using MathNet.Numerics.Statistics;

namespace EvoExperts.Models;

/// <summary>ROC AUC and each class's recall, which show what accuracy hides where a class is rare.</summary>
internal static class ClassScores
{
    /// <summary>With several classes, the AUC is the mean of each against the rest. Absent classes are left out.</summary>
    public static Scores Add(Scores scores, Schema schema, RawTable rows, IReadOnlyList<double[]> answers)
    {
        int[] counted = [.. Enumerable.Range(0, answers.Count).Where(rows.HasTargets)];
        if (!schema.Classifies || counted.Length == 0)
            return scores;

        double[][] verdicts = [.. counted.Select(row => Scorecard.Verdicts(schema, answers[row]))];
        string[] labels = [.. Field.AnswerNames(schema.Targets)];
        List<(string, double)> recall = [];
        List<double> areas = [];
        int answer = 0;
        foreach ((int target, Field field) in schema.Targets.Index())
        {
            for (int level = 0; level < field.Levels.Length; level++)
            {
                int[] members =
                [
                    .. Enumerable.Range(0, counted.Length).Where(at => rows.Targets[target][counted[at]] == level),
                ];
                if (members.Length > 0)
                    recall.Add((labels[answer], members.Average(at => verdicts[at][target] == level ? 1.0 : 0)));
                if (members.Length > 0 && members.Length < counted.Length)
                    areas.Add(AreaUnderCurve([.. counted.Select(row => answers[row][answer])], members));

                answer++;
            }
        }

        return scores with
        {
            Auc = areas.Count > 0 ? areas.Average() : null,
            Recall = [.. recall],
        };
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
