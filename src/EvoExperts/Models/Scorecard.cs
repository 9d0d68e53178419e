using EvoExperts.Data;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>Errors in the user's own units: RMSE for numbers, log loss and accuracy for classes.</summary>
internal static class Scorecard
{
    /// <summary>For each target, the number or the index of the likeliest class.</summary>
    public static double[] Verdicts(Schema schema, double[] answers) => !schema.Classifies ? answers
        : [.. Parts(schema).Select(part => (double)Array.IndexOf(answers[part], answers[part].Max()))];

    /// <summary>The decoded answers for a problem's scored rows.</summary>
    public static IEnumerable<double[]> Answers(Problem problem, float[] predictions) => problem.Scored.Rows.Select((_, at) =>
    {
        double[] answers = new double[problem.Encoder.Schema.AnswerCount];
        problem.Encoder.Decode(predictions.AsSpan(at * problem.OutputCount, problem.OutputCount), answers, problem.Scored.Units(at));
        return answers;
    });

    public static JObject Of(Problem problem, float[] predictions) => Of(problem.Encoder.Schema, problem.Scored.Raw, Answers(problem, predictions));

    /// <summary>Rows without a target are skipped; a class that the model does not know counts as wrong.</summary>
    public static JObject Of(Schema schema, RawTable rows, IEnumerable<double[]> answers)
    {
        Range[] parts = Parts(schema);
        double[] sums = new double[parts.Length];
        (int counted, int right) = (0, 0);
        foreach ((int row, double[] answer) in answers.Index().Where(answer => rows.HasTargets(answer.Index)))
        {
            counted++;
            double[] verdicts = Verdicts(schema, answer);
            for (int target = 0; target < parts.Length; target++)
            {
                double truth = rows.Targets[target][row];
                right += verdicts[target] == truth ? 1 : 0;
                sums[target] += !schema.Classifies ? (answer[target] - truth) * (answer[target] - truth)
                    : -PortableMath.Log(Math.Max(1e-12, truth < 0 ? 0 : answer[parts[target].Start.Value + (int)truth]));
            }
        }

        var card = new JObject { ["rows"] = counted };
        if (counted > 0 && schema.Classifies)
            (card["logLoss"], card["accuracy"]) = (sums.Average() / counted, (double)right / counted / parts.Length);
        else if (counted > 0)
            card["rmse"] = Math.Sqrt(sums.Average() / counted);
        if (counted > 0 && !schema.Classifies && parts.Length > 1)
            card["rmseByTarget"] = new JObject(schema.Targets.Zip(sums, (target, sum) => new JProperty(target.Name, Math.Sqrt(sum / counted))));
        return card;
    }

    public static string Describe(JToken card) =>
        card["rmse"] is { } rmse ? $"RMSE {Words.Number((double)rmse)}"
        : card["logLoss"] is { } loss ? $"log loss {Words.Number((double)loss)}, accuracy {Words.Percent((double)card["accuracy"]!)}" : "no row has a target";

    private static Range[] Parts(Schema schema)
    {
        int end = 0;
        return [.. schema.Targets.Select(target => end..(end += Math.Max(1, target.Levels.Length)))];
    }
}
