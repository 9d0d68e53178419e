using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>
/// Corrects one expert's formulas by what its residuals point to. For numbers one correction gives the least-squares
/// weights; for classes each is a step of Newton's method on one class.
/// </summary>
internal sealed class ExpertFit
{
    // Both stand for the belief that weights are of about the size of their standardised inputs.
    private const double RidgeForNumbers = 0.002;
    private const double RidgeForClasses = 0.1;

    // A row that is confidently wrong would ask for a step without bounds.
    private const double LargestStep = 4;
    private const double LeastWeight = 1e-6;

    private readonly EncodedRows data;
    private readonly int[] rows;
    private readonly Formula[] formulas;

    // For classes, by output and then by place among the rows.
    private readonly double[][] odds;

    // For classes that exclude each other: by place among the rows, the sum of their odds.
    private readonly double[] totals;

    public ExpertFit(EncodedRows data, Leaf leaf, int[] rows)
    {
        this.data = data;
        this.rows = rows;
        formulas = [.. leaf.Formulas];
        odds = data.Classifies ? [.. formulas.Select(OddsOf)] : [];
        bool areExclusive = data.LossKind == LossKind.SoftmaxCrossEntropy;
        totals = areExclusive ? [.. rows.Select((_, at) => odds.Sum(ofClass => ofClass[at]))] : [];
    }

    public Leaf Leaf => new([.. formulas]);

    /// <summary>The expert with other weights on the same inputs.</summary>
    /// <param name="data">Holds the rows.</param>
    /// <param name="leaf">What to start from.</param>
    /// <param name="rows">The rows to fit.</param>
    /// <param name="passes">How often classes are corrected; numbers need it once.</param>
    public static Leaf Refit(EncodedRows data, Leaf leaf, int[] rows, int passes = 1)
    {
        var fit = new ExpertFit(data, leaf, rows);
        for (int pass = 0; pass < (data.Classifies ? passes : 1); pass++)
        {
            for (int output = 0; output < data.OutputCount; output++)
                fit.Set(output, fit.Regress(output, []).Formula);
        }

        return fit.Leaf;
    }

    /// <summary>A regression that has taken the output's present inputs, and may also take the offered ones.</summary>
    public Regression Regress(int output, int[] offered)
    {
        Formula formula = formulas[output];
        int[] inputs = [.. formula.Inputs.Union(offered).Order()];
        Goal[] goal = new Goal[rows.Length];
        for (int at = 0; at < rows.Length; at++)
            goal[at] = data.Classifies ? NewtonGoal(output, at) : new Goal(data.Target(rows[at], output), 1);

        var regression = new Regression(data, rows, inputs, goal, data.Classifies ? RidgeForClasses : RidgeForNumbers);
        regression.Take(formula.Inputs);
        return regression;
    }

    public void Set(int output, Formula formula)
    {
        formulas[output] = formula;
        if (!data.Classifies)
            return;

        double[] old = odds[output];
        odds[output] = OddsOf(formula);
        for (int at = 0; at < totals.Length; at++)
            totals[at] = Math.Max(0, totals[at] - old[at]) + odds[output][at];
    }

    private double[] OddsOf(Formula formula) => Array.ConvertAll(rows, row => EncodedRows.Odds(formula.At(data[row])));

    private Goal NewtonGoal(int output, int at)
    {
        double total = totals.Length > 0 ? totals[at] : 1 + odds[output][at];
        double probability = Math.Min(1, odds[output][at] / total);
        double residual = data.Target(rows[at], output) - probability;
        double curvature = Math.Max(probability * (1 - probability), LeastWeight);
        double weight = Math.Max(curvature, Math.Abs(residual) / LargestStep);
        return new Goal(formulas[output].At(data[rows[at]]) + (residual / weight), weight);
    }
}
