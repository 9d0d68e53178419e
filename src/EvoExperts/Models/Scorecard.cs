using EvoExperts.Data;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>Errors in the user's own units: RMSE for numbers, log loss and accuracy for classes.</summary>
internal static class Scorecard
{
    // Keeps the log loss finite when the true class was given no chance at all.
    private const double LeastProbability = 1e-12;

    /// <summary>For each target, the number or the index of the likeliest class.</summary>
    public static double[] Verdicts(Schema schema, double[] answers)
    {
        if (!schema.Classifies)
            return answers;

        return [.. Parts(schema).Select(part => (double)Likeliest(answers[part]))];
    }

    /// <summary>The decoded answers for a problem's scored rows.</summary>
    public static IEnumerable<double[]> Answers(Problem problem, float[] predictions) =>
        problem.Scored.Rows.Select((_, at) => AnswersAt(problem, predictions, at));

    public static JObject Of(Problem problem, float[] predictions) =>
        Of(problem.Encoder.Schema, problem.Scored.Raw, Answers(problem, predictions));

    /// <summary>Rows without a target are skipped; a class that the model does not know counts as wrong.</summary>
    public static JObject Of(Schema schema, RawTable rows, IEnumerable<double[]> answers)
    {
        Range[] parts = Parts(schema);
        double[] lossSums = new double[parts.Length];
        int counted = 0;
        int right = 0;

        foreach ((int row, double[] answer) in answers.Index())
        {
            if (!rows.HasTargets(row))
                continue;

            counted++;
            double[] verdicts = Verdicts(schema, answer);
            for (int target = 0; target < parts.Length; target++)
            {
                double truth = rows.Targets[target][row];
                if (verdicts[target] == truth)
                    right++;

                if (schema.Classifies)
                    lossSums[target] += LogLoss(answer, parts[target], truth);
                else
                    lossSums[target] += SquaredError(answer[target], truth);
            }
        }

        return Card(schema, lossSums, counted, right);
    }

    public static string Describe(JToken card)
    {
        if (card["rmse"] is { } rmse)
            return "RMSE " + Words.Number((double)rmse);
        if (card["logLoss"] is not { } logLoss)
            return "no row has a target";

        string loss = Words.Number((double)logLoss);
        string accuracy = Words.Percent((double)card["accuracy"]!);
        return $"log loss {loss}, accuracy {accuracy}";
    }

    private static int Likeliest(double[] probabilities) => Array.IndexOf(probabilities, probabilities.Max());

    private static double[] AnswersAt(Problem problem, float[] predictions, int at)
    {
        Span<float> outputs = predictions.AsSpan(at * problem.OutputCount, problem.OutputCount);
        double[] answers = new double[problem.Encoder.Schema.AnswerCount];
        problem.Encoder.Decode(outputs, answers, problem.Scored.Units(at));
        return answers;
    }

    private static double SquaredError(double answer, double truth) => (answer - truth) * (answer - truth);

    private static double LogLoss(double[] answers, Range part, double trueClass)
    {
        bool isUnknown = trueClass < 0;
        double probability = isUnknown ? 0 : answers[part.Start.Value + (int)trueClass];
        return -PortableMath.Log(Math.Max(LeastProbability, probability));
    }

    private static JObject Card(Schema schema, double[] lossSums, int rows, int right)
    {
        var card = new JObject { ["rows"] = rows };
        if (rows == 0)
            return card;

        double meanLoss = lossSums.Average() / rows;
        if (schema.Classifies)
        {
            card["logLoss"] = meanLoss;
            card["accuracy"] = (double)right / rows / lossSums.Length;
            return card;
        }

        card["rmse"] = Math.Sqrt(meanLoss);
        if (lossSums.Length > 1)
            card["rmseByTarget"] = RmseByTarget(schema, lossSums, rows);
        return card;
    }

    private static JObject RmseByTarget(Schema schema, double[] lossSums, int rows)
    {
        var byTarget = new JObject();
        foreach ((Field target, double sum) in schema.Targets.Zip(lossSums))
            byTarget.Add(target.Name, Math.Sqrt(sum / rows));
        return byTarget;
    }

    /// <summary>Where each target's answers lie among all the answers for a row.</summary>
    private static Range[] Parts(Schema schema)
    {
        var parts = new Range[schema.Targets.Length];
        int start = 0;
        for (int target = 0; target < parts.Length; target++)
        {
            int end = start + Math.Max(1, schema.Targets[target].Levels.Length);
            parts[target] = start..end;
            start = end;
        }

        return parts;
    }
}
