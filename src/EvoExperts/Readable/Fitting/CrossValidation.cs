using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>
/// Predicts rows with the weights that the other folds give, in closed form. Gates, terms and knots stay. For classes
/// the weights are one step of Newton's method from those that the rules hold.
/// </summary>
/// <param name="ridge">How weights are pulled to 0.</param>
/// <param name="foldOfRow">A row whose fold is <see cref="NoFold"/> is always learned, and not predicted.</param>
internal sealed class CrossValidation(Ridge ridge, int[] foldOfRow)
{
    public const int NoFold = -1;

    /// <summary>Laid out as [row][output], as probabilities if they are classes.</summary>
    public float[] Predictions { get; } = new float[ridge.Data.RowCount * ridge.Data.OutputCount];

    public long Work { get; private set; }

    private EncodedRows Data => ridge.Data;

    public CrossValidation Run(Node rules, int[] rows)
    {
        foreach ((Node node, int[] own) in Data.Places(rules, [.. rows.OrderBy(row => foldOfRow[row])]))
        {
            if (node is Leaf leaf)
                Predict(leaf, own);
        }

        return this;
    }

    private void Predict(Leaf leaf, int[] rows)
    {
        int outputs = Data.OutputCount;
        var fit = new ExpertFit(Data, leaf, rows);
        double[] values = new double[rows.Length * outputs];
        foreach ((int output, Formula formula) in leaf.Formulas.Index())
        {
            using var design = new Design(Data, rows, fit.Goals(output), formula.Bases, room: 0);
            Predict(design, formula.Bases, values.AsSpan(Math.Min(output, values.Length)));
            Work += design.Work;
        }

        for (int at = 0; at < rows.Length; at++)
        {
            if (foldOfRow[rows[at]] == NoFold)
                continue;

            Span<double> own = values.AsSpan(at * outputs, outputs);
            Data.ToPredictions(own);
            for (int output = 0; output < outputs; output++)
                Predictions[(rows[at] * outputs) + output] = (float)own[output];
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Predict(Design design, Basis[] bases, Span<double> values)
    {
        List<(int Fold, int First, int End, double[] Products)> folds = [];
        int columns = Design.FirstBasis + bases.Length;
        double[] all = new double[columns * design.Stride];
        for (int first = 0, end = 0; first < design.Rows.Length; first = end)
        {
            int fold = foldOfRow[design.Rows[first]];
            while (end < design.Rows.Length && foldOfRow[design.Rows[end]] == fold)
                end++;

            folds.Add((fold, first, end, design.Products(columns, first, end)));
            Vectors.AddMultiple(all, folds[^1].Products, 1);
        }

        foreach ((_, int first, int end, double[] own) in folds.Where(fold => fold.Fold != NoFold))
        {
            double[] others = [.. all];
            Vectors.AddMultiple(others, own, -1);
            double[] weights = ridge.Solve(design, bases, others).Weights;
            for (int at = first; at < end; at++)
                values[at * Data.OutputCount] = Vectors.Dot(weights, design[at]) / design[at][Design.Bias];
        }

        design.Count(design.Rows.Length);
    }
}
