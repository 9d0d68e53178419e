using System.Numerics;
using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>
/// CMA-ES in the form that adapts a root of the covariance directly (MA-ES, Beyer and Sendhoff 2017). That needs no
/// eigenvectors, and so repeats to the bit. With many weights it keeps only the diagonal (Ros and Hansen 2008).
/// </summary>
internal sealed class EvolutionStrategy
{
    public const int MostWeightsOfAFullMatrix = 80;

    private const int Samples = LaneNetwork.Lanes;
    private const int Parents = Samples / 2;

    // Where all samples score alike, only longer steps can find a slope.
    private const double GrowthOnAPlateau = 1.2;
    private const double MostGrowth = 30;

    private static readonly double[] Shares = SharesByRank();
    private static readonly double EffectiveParents = 1 / Shares.Sum(share => share * share);

    private readonly SeededRandom random;
    private readonly int size;
    private readonly bool isDiagonal;

    // The columns of the matrix that turns normal draws into steps, or its diagonal alone.
    private readonly double[][] columns;
    private readonly double[][] draws;
    private readonly double[][] steps;
    private readonly double[] path;
    private readonly double pathRate;
    private readonly double pathShare;
    private readonly double parentsShare;
    private double stride = 1;

    /// <param name="mean">Where it starts.</param>
    /// <param name="spreads">Of the first samples, along each weight.</param>
    /// <param name="random">Draws the samples.</param>
    public EvolutionStrategy(double[] mean, double[] spreads, SeededRandom random)
    {
        this.random = random;
        Mean = [.. mean];
        size = mean.Length;
        isDiagonal = size > MostWeightsOfAFullMatrix;
        columns = isDiagonal ? Vectors(1) : Vectors(size);
        for (int at = 0; at < size; at++)
            columns[isDiagonal ? 0 : at][at] = spreads[at];

        draws = Vectors(Samples);
        steps = Vectors(Samples);
        path = new double[size];

        // The usual rates of CMA-ES, which a diagonal bears several times over.
        double haste = isDiagonal ? (size + 2) / 3.0 : 1;
        pathRate = (EffectiveParents + 2) / (size + EffectiveParents + 5);
        pathShare = haste * 2 / (((size + 1.3) * (size + 1.3)) + EffectiveParents);
        double ofParents =
            2 * (EffectiveParents - 2 + (1 / EffectiveParents)) / (((size + 2.0) * (size + 2)) + EffectiveParents);
        parentsShare = Math.Min(1 - pathShare, haste * ofParents);
    }

    public double[] Mean { get; }

    /// <summary>All that it has learned, but for its mean.</summary>
    public StrategyState Save() => new(columns, path, stride);

    /// <summary>Goes on from what another of the same size has learned.</summary>
    public void Restore(StrategyState state)
    {
        foreach ((double[] own, double[] saved) in columns.Zip(state.Columns))
            saved.CopyTo(own, 0);
        state.Path.CopyTo(path, 0);
        stride = state.Stride;
    }

    /// <summary>Before the first samples: what raises one weight then lowers the other as much. A diagonal cannot.</summary>
    public void Oppose(int first, int second, double gain)
    {
        if (isDiagonal)
            return;

        columns[second][second] *= gain;
        columns[second][first] = -columns[second][second];
    }

    /// <summary>Draws the next sixteen, laid out as [weight][lane].</summary>
    [MethodImpl(Jit.Hot)]
    public void Ask(Span<float> weights)
    {
        for (int lane = 0; lane < Samples; lane++)
        {
            foreach (ref double draw in draws[lane].AsSpan())
                draw = random.NextNormal();

            Transform(draws[lane], steps[lane]);
            for (int at = 0; at < size; at++)
                weights[(at * Samples) + lane] = (float)(Mean[at] + (stride * steps[lane][at]));
        }
    }

    /// <summary>Moves towards the samples with the higher returns.</summary>
    [MethodImpl(Jit.Hot)]
    public void Tell(LaneVector returns)
    {
        if ((returns - returns[0]).IsAllZero)
        {
            stride = Math.Min(MostGrowth, stride * GrowthOnAPlateau);
            return;
        }

        int[] best = [.. Enumerable.Range(0, Samples).OrderByDescending(lane => returns[lane]).Take(Parents)];
        double pathGain = Math.Sqrt(EffectiveParents * pathRate * (2 - pathRate));
        Add(path, -pathRate, path);
        for (int rank = 0; rank < Parents; rank++)
        {
            Add(Mean, stride * Shares[rank], steps[best[rank]]);
            Add(path, pathGain * Shares[rank], draws[best[rank]]);
        }

        AdaptMatrix(best);
        AdaptStride();
    }

    private static double[] SharesByRank()
    {
        double[] raw = [.. Enumerable.Range(1, Parents).Select(rank => PortableMath.Log((Parents + 0.5) / rank))];
        return [.. raw.Select(share => share / raw.Sum())];
    }

    // Number by number, so that the width of a vector makes no difference.
    [MethodImpl(Jit.Hot)]
    private static void Add(double[] sum, double factor, double[] added)
    {
        int at = 0;
        for (; at + Vector<double>.Count <= sum.Length; at += Vector<double>.Count)
            (new Vector<double>(sum, at) + (factor * new Vector<double>(added, at))).CopyTo(sum, at);
        for (; at < sum.Length; at++)
            sum[at] += factor * added[at];
    }

    private double[][] Vectors(int count) => [.. Enumerable.Range(0, count).Select(_ => new double[size])];

    [MethodImpl(Jit.Hot)]
    private void Transform(double[] draw, double[] step)
    {
        Array.Clear(step);
        for (int at = 0; at < size; at++)
        {
            if (isDiagonal)
                step[at] = columns[0][at] * draw[at];
            else
                Add(step, draw[at], columns[at]);
        }
    }

    private void AdaptMatrix(int[] best)
    {
        double[] alongPath = new double[size];
        Transform(path, alongPath);
        foreach (double[] column in columns)
            Add(column, -(pathShare + parentsShare) / 2, column);

        AddProduct(pathShare / 2, alongPath, path);
        for (int rank = 0; rank < Parents; rank++)
            AddProduct(parentsShare / 2 * Shares[rank], steps[best[rank]], draws[best[rank]]);
    }

    [MethodImpl(Jit.Hot)]
    private void AddProduct(double factor, double[] step, double[] draw)
    {
        for (int at = 0; at < size; at++)
        {
            if (isDiagonal)
                columns[0][at] += factor * draw[at] * step[at];
            else
                Add(columns[at], factor * draw[at], step);
        }
    }

    // Steps that keep their direction make a longer path than random ones do, and should be longer.
    private void AdaptStride()
    {
        double length = Math.Sqrt(path.Sum(part => part * part));
        double ofRandomSteps = Math.Sqrt(size - 0.5);
        double damping = 1 + pathRate;
        stride = Math.Min(MostGrowth, stride * PortableMath.Exp(pathRate / damping * ((length / ofRandomSteps) - 1)));
    }
}
