using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>Experts that take turns on the first rows of a stream.</summary>
internal sealed class Turns
{
    /// <summary>Stands in a path for a row that no expert has yet.</summary>
    public const int Nobody = -1;

    // An expert with few rows may fit them by luck, so its variance starts from that of all, which counts for so many.
    private const double RowsOfTheUsualVariance = 4;

    private readonly EncodedRows data;

    /// <param name="data">The rows.</param>
    /// <param name="experts">Fitted to their own.</param>
    /// <param name="path">For each row, the place of its expert.</param>
    public Turns(EncodedRows data, Leaf[] experts, int[] path)
    {
        this.data = data;
        Experts = experts;
        Path = path;
        ILookup<int, int> rows = Enumerable.Range(0, path.Length).ToLookup(row => path[row]);
        RowsOf = [.. experts.Select((_, expert) => rows[expert].ToArray())];
    }

    public Leaf[] Experts { get; }

    public int[] Path { get; }

    /// <summary>By expert.</summary>
    public int[][] RowsOf { get; }

    /// <summary>As it stands after the last row.</summary>
    public MarkovChain Chain =>
        field ??= new([.. Experts.Select((_, expert) => expert == Path[^1] ? 1f : 0)], Variances(), Counts());

    public Fork Rules => new(new MarkovGate(Chain), Experts);

    /// <summary>Of each row, when it is predicted from the targets before it.</summary>
    public double[] Losses => field ??= FilterOver(Path.Length).Losses();

    /// <summary>Of each row, under its own expert.</summary>
    public double[] OwnLosses => field ??= FindOwnLosses();

    public int Complexity => Experts.Sum(BentRuleProblem.ComplexityOf) + (Experts.Length * Experts.Length);

    public TurnFilter FilterOver(int rows) => new(data, Experts, Chain, rows);

    /// <summary>Only these of its experts, in this order.</summary>
    public Turns Keeping(int[] kept) =>
        new(data, Experts.At(kept), Array.ConvertAll(Path, expert => Array.IndexOf(kept, expert)));

    private double[] FindOwnLosses()
    {
        double[] losses = new double[Path.Length];
        foreach ((Leaf expert, int[] rows) in Experts.Zip(RowsOf))
        {
            foreach ((int row, double loss) in rows.Zip(data.Losses(expert, rows)))
                losses[row] = loss;
        }

        return losses;
    }

    private float[] Variances()
    {
        double usual = OwnLosses.Average();
        float VarianceOf(Leaf expert, int[] rows)
        {
            double squares = rows.Sum(row => OwnLosses[row]) + (RowsOfTheUsualVariance * usual);
            double freedom = Math.Max(0, rows.Length - (expert.Numbers / data.OutputCount)) + RowsOfTheUsualVariance;
            return Math.Max(MarkovChain.LeastVariance, (float)(squares / freedom / data.OutputCount));
        }

        return [.. Experts.Zip(RowsOf, VarianceOf)];
    }

    private float[][] Counts()
    {
        float[][] counts = MarkovChain.Untaught(Experts.Length).Counts;
        for (int row = 1; row < Path.Length; row++)
        {
            if (Path[row - 1] != Nobody && Path[row] != Nobody)
                counts[Path[row - 1]][Path[row]]++;
        }

        return counts;
    }
}
