using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>
/// Corrects one expert's formulas by what its residuals point to. For numbers one correction gives the least-squares
/// weights; for classes each is a step of Newton's method on one class.
/// </summary>
internal sealed class ExpertFit
{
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

    /// <summary>What a regression for one output should give at each of the rows.</summary>
    public Goal[] Goals(int output)
    {
        Goal[] goals = new Goal[rows.Length];
        for (int at = 0; at < rows.Length; at++)
            goals[at] = data.Classifies ? NewtonGoal(output, at) : new Goal(data.Target(rows[at], output), 1);

        return goals;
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

internal readonly record struct Goal(double Value, double Weight);
