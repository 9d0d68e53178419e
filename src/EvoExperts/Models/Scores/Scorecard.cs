using EvoExperts.Data;
using EvoExperts.Tasks;

namespace EvoExperts.Models;

/// <summary>Errors in the user's own units: RMSE for numbers, log loss and accuracy for classes.</summary>
internal static class Scorecard
{
    // Places among a row's measures.
    public const int Loss = 0;
    public const int Wrong = 1;
    private const int FirstTargetLoss = 2;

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

    public static Scores Of(Problem problem, float[] predictions) =>
        Of(problem.Encoder.FileSchema, problem.Scored.Raw.Observed, Answers(problem, predictions));

    /// <summary>Rows without a target are skipped; a class that the model does not know counts as wrong.</summary>
    public static Scores Of(Schema schema, RawTable rows, IEnumerable<double[]> answers)
    {
        double[][] all = [.. answers];
        double[] sums = new double[MeasureCount(schema)];
        int counted = 0;
        foreach (double[] measures in Measures(schema, rows, all))
        {
            counted++;
            for (int measure = 0; measure < sums.Length; measure++)
                sums[measure] += measures[measure];
        }

        return ClassScores.Add(FromMeans(schema, counted, measure => sums[measure] / counted), schema, rows, all);
    }

    /// <summary>For each row with targets: its loss, its share of wrong verdicts, and then each target's loss.</summary>
    public static IEnumerable<double[]> Measures(Schema schema, RawTable rows, IEnumerable<double[]> answers)
    {
        Range[] parts = Parts(schema);
        foreach ((int row, double[] answer) in answers.Index())
        {
            if (!rows.HasTargets(row))
                continue;

            double[] verdicts = Verdicts(schema, answer);
            double[] measures = new double[MeasureCount(schema)];
            for (int target = 0; target < parts.Length; target++)
            {
                double truth = rows.Targets[target][row];
                double loss = schema.Classifies
                    ? LogLoss(answer, parts[target], truth)
                    : SquaredError(answer[target], truth);
                measures[Loss] += loss / parts.Length;
                measures[Wrong] += verdicts[target] == truth ? 0 : 1.0 / parts.Length;
                measures[FirstTargetLoss + target] = loss;
            }

            yield return measures;
        }
    }

    /// <summary>The scores of so many rows, from the mean of each of their <see cref="Measures"/>.</summary>
    public static Scores FromMeans(Schema schema, int rows, Func<int, double> meanOf)
    {
        if (rows == 0)
            return new Scores(Measure.None, Value: 0, rows);
        if (schema.Classifies)
            return new Scores(Measure.LogLoss, meanOf(Loss), rows) { Accuracy = 1 - meanOf(Wrong) };

        (string, double) RmseOf(Field target, int at) => (target.Name, Math.Sqrt(meanOf(FirstTargetLoss + at)));
        return new Scores(Measure.Rmse, Math.Sqrt(meanOf(Loss)), rows)
        {
            RmseByTarget = schema.Targets.Length > 1 ? [.. schema.Targets.Select(RmseOf)] : [],
        };
    }

    private static int MeasureCount(Schema schema) => FirstTargetLoss + schema.Targets.Length;

    private static int Likeliest(double[] probabilities) => Array.IndexOf(probabilities, probabilities.Max());

    public static double[] AnswersAt(Problem problem, float[] predictions, int at)
    {
        Span<float> outputs = predictions.AsSpan(at * problem.OutputCount, problem.OutputCount);
        double[] answers = new double[problem.Encoder.Schema.AnswerCount];
        problem.Encoder.Decode(outputs, answers, problem.Scored.Units(at));
        return problem.Scored.Raw.Forecasts is { } forecasts
            ? [.. answers.Select((change, target) => forecasts.Units[target][at].Forecast(change))]
            : answers;
    }

    private static double SquaredError(double answer, double truth) => (answer - truth) * (answer - truth);

    private static double LogLoss(double[] answers, Range part, double trueClass)
    {
        bool isUnknown = trueClass < 0;
        double probability = isUnknown ? 0 : answers[part.Start.Value + (int)trueClass];
        return -PortableMath.Log(Math.Max(LeastProbability, probability));
    }

    /// <summary>Where each target's answers lie among all the answers for a row.</summary>
    public static Range[] Parts(Schema schema)
    {
        var parts = new Range[schema.Targets.Length];
        int start = 0;
        for (int target = 0; target < parts.Length; target++)
        {
            int end = start + schema.Targets[target].AnswerCount;
            parts[target] = start..end;
            start = end;
        }

        return parts;
    }
}
