using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>A node with the rows that reach it.</summary>
internal readonly record struct Place(Node Node, int[] Rows);

/// <summary>Encoded rows, and how well rules do on them.</summary>
/// <param name="samples">Laid out as [row][inputs, then targets].</param>
/// <param name="encoder">What encoded them.</param>
/// <param name="loss">How outputs are scored.</param>
internal sealed class EncodedRows(float[] samples, RowEncoder encoder, LossKind loss)
{
    // Keeps the odds of a class finite.
    private const double LargestLogit = 30;

    private readonly int width = encoder.SampleWidth;

    public Feature[] Features => encoder.Features;

    public int RowCount => samples.Length / width;

    public int InputCount { get; } = encoder.Features.Length;

    public int OutputCount { get; } = encoder.Schema.OutputCount;

    public LossKind LossKind => loss;

    public bool Classifies => loss != LossKind.SquaredError;

    /// <summary>By input: the variance that the middle half of all the rows suggests.</summary>
    public double[] UsualVariances => field ??= [.. Enumerable.Range(0, InputCount).Select(UsualVarianceOf)];

    public ReadOnlySpan<float> this[int row] => samples.AsSpan(row * width, width);

    /// <summary>The exponential, in single precision and the same on every platform.</summary>
    [MethodImpl(Jit.Hot)]
    public static double Odds(double logit)
    {
        Lanes128 bounded = Lanes128.All((float)Math.Clamp(logit, -LargestLogit, LargestLogit));
        return Unsafe.BitCast<Lanes128, Vector128<float>>(LaneMath<Lanes128>.Exp(bounded)).ToScalar();
    }

    public float Input(int row, int input) => samples[(row * width) + input];

    public float Target(int row, int output) => samples[(row * width) + InputCount + output];

    /// <summary>Whether an input is a quantity, and not the 0 or 1 of a level or of a missing value.</summary>
    public bool IsNumber(int input) => Features[input].Kind == FeatureKind.Linear;

    /// <summary>The rows that go down each of a gate's branches.</summary>
    public int[][] Partition(Fork fork, int[] rows)
    {
        List<int>[] branchRows = [.. fork.Branches.Select(_ => new List<int>())];
        foreach (int row in rows)
            branchRows[fork.Gate.Choose(this[row])].Add(row);
        return [.. branchRows.Select(own => own.ToArray())];
    }

    /// <summary>Each node with its rows, in the order of <see cref="Node.Nodes"/>.</summary>
    public List<Place> Places(Node root, int[] rows)
    {
        List<Place> places = [new(root, rows)];
        if (root is not Fork fork)
            return places;

        foreach ((Node branch, int[] own) in fork.Branches.Zip(Partition(fork, rows)))
            places.AddRange(Places(branch, own));
        return places;
    }

    /// <summary>The same gates, with each expert changed in view of its rows.</summary>
    public Node ChangeLeaves(Node node, int[] rows, Func<Leaf, int[], Leaf> change)
    {
        return node is Fork fork
            ? ChangeBranches(fork, rows, (branch, own) => ChangeLeaves(branch, own, change))
            : change((Leaf)node, rows);
    }

    /// <summary>The same gate, with each branch changed in view of its rows.</summary>
    public Fork ChangeBranches(Fork fork, int[] rows, Func<Node, int[], Node> change) =>
        new(fork.Gate, [.. fork.Branches.Zip(Partition(fork, rows), change)]);

    /// <summary>The outputs for a row, as probabilities if they are classes.</summary>
    public void Predict(Node node, int row, Span<double> outputs)
    {
        Formula[] formulas = node.LeafFor(this[row]).Formulas;
        for (int output = 0; output < outputs.Length; output++)
            outputs[output] = formulas[output].At(this[row]);

        ToPredictions(outputs);
    }

    /// <summary>Turns the scores of classes into probabilities, and leaves numbers as they are.</summary>
    public void ToPredictions(Span<double> outputs)
    {
        if (!Classifies)
            return;

        double total = 0;
        foreach (ref double output in outputs)
        {
            output = Odds(output);
            total += output;
        }

        foreach (ref double output in outputs)
            output /= loss == LossKind.SoftmaxCrossEntropy ? total : 1 + output;
    }

    /// <summary>The loss of each of the rows, from predictions that are laid out as [row][output].</summary>
    public double[] Losses(float[] predictions, int[] rows)
    {
        double[] losses = new double[rows.Length];
        for (int at = 0; at < rows.Length; at++)
        {
            for (int output = 0; output < OutputCount; output++)
                losses[at] += LossOf(predictions[(rows[at] * OutputCount) + output], Target(rows[at], output));
        }

        return losses;
    }

    /// <summary>The loss of each of the rows.</summary>
    public double[] Losses(Node node, int[] rows)
    {
        double[] outputs = new double[OutputCount];
        double[] losses = new double[rows.Length];
        for (int at = 0; at < rows.Length; at++)
        {
            Predict(node, rows[at], outputs);
            for (int output = 0; output < outputs.Length; output++)
                losses[at] += LossOf(outputs[output], Target(rows[at], output));
        }

        return losses;
    }

    /// <summary>The targets less the outputs, laid out as [place among the rows][output].</summary>
    public double[] Residuals(Node node, int[] rows)
    {
        double[] residuals = new double[rows.Length * OutputCount];
        for (int at = 0; at < rows.Length; at++)
        {
            Span<double> own = residuals.AsSpan(at * OutputCount, OutputCount);
            Predict(node, rows[at], own);
            for (int output = 0; output < own.Length; output++)
                own[output] = Target(rows[at], output) - own[output];
        }

        return residuals;
    }

    public Moments MomentsOf(int input, int[] rows) => Moments.Of(rows.Select(row => (double)Input(row, input)));

    private static double Surprise(double probability) =>
        -PortableMath.Log(Math.Max(Loss.LeastProbability, probability));

    private double UsualVarianceOf(int input)
    {
        // The quartiles of a normal number are this many of its spreads apart.
        const double SpreadsBetweenQuartiles = 1.35;

        float[] sorted = [.. Enumerable.Range(0, RowCount).Select(row => Input(row, input)).Order()];
        double spread = (sorted[sorted.Length * 3 / 4] - sorted[sorted.Length / 4]) / SpreadsBetweenQuartiles;
        return spread * spread;
    }

    private double LossOf(double output, float target) =>
        loss switch
        {
            LossKind.SquaredError => (output - target) * (output - target),
            LossKind.BinaryLogLikelihood => Surprise(target > 0 ? output : 1 - output),
            _ => target > 0 ? Surprise(output) : 0,
        };
}
