namespace EvoExperts.Readable;

/// <summary>Fits experts that are sums of curves and products.</summary>
/// <param name="ridge">How their weights are pulled to 0.</param>
/// <param name="grids">The knots of an input.</param>
/// <param name="price">Of a unit of complexity, in a regression's squares.</param>
/// <param name="random">Decides which bases are tried.</param>
internal sealed class BentFitter(Ridge ridge, Func<int, KnotGrid> grids, double price, SeededRandom random)
    : IExpertFitter
{
    public Ridge Ridge => ridge;

    public long Work { get; private set; }

    private EncodedRows Data => ridge.Data;

    /// <summary>Numbers need one pass. For classes each is a step of Newton's method.</summary>
    public static Leaf Refit(Ridge ridge, Leaf leaf, int[] rows, int passesForClasses)
    {
        for (int pass = 0; pass < (ridge.Data.Classifies ? passesForClasses : 1); pass++)
            leaf = Fit(ridge, leaf, rows, room: 0, (_, _) => { }).Leaf;

        return leaf;
    }

    public Leaf Refit(Leaf leaf, int[] rows) => Counted(Fit(ridge, leaf, rows, room: 0, (_, _) => { }));

    public Leaf Adapt(Leaf leaf, int[] rows)
    {
        var screening = new InputScreening(Data, leaf, rows);
        void Search(BentRegression regression, int output) =>
            new TermSearch(regression, grids, screening.Promising(output, random), random).Run(price);

        return Counted(Fit(ridge, leaf, rows, TermSearch.MostAdded, Search));
    }

    /// <summary>Drops the weakest terms of all the experts, until so many numbers are left or no term is.</summary>
    public Node DownTo(int numbers, Node root, int[] rows)
    {
        if (root.Numbers <= numbers)
            return root;

        Dictionary<Node, BentRegression[]> regressions = [];
        foreach ((Node node, int[] own) in Data.Places(root, rows))
        {
            if (node is not Leaf leaf)
                continue;

            var fit = new ExpertFit(Data, leaf, own);
            regressions[leaf] =
            [
                .. leaf.Formulas.Select(
                    (formula, output) => new BentRegression(ridge, own, fit.Goals(output), formula.Bases)
                ),
            ];
        }

        BentRegression[] all = [.. root.Leaves.SelectMany(leaf => regressions[leaf])];
        HashSet<BentRegression> changed = [];
        for (int excess = root.Numbers - numbers; excess > 0; )
        {
            BentRegression poorest = all.MinBy(regression => regression.Weakest.Worth)!;
            (Basis basis, double worth) = poorest.Weakest;
            if (double.IsInfinity(worth))
                break;

            poorest.Drop(basis);
            changed.Add(poorest);
            excess -= basis.Numbers;
        }

        Formula Latest(BentRegression regression, Formula old) =>
            changed.Contains(regression) ? regression.Formula : old;
        Node leaner = root.Select(gate => gate, leaf => new Leaf([.. regressions[leaf].Zip(leaf.Formulas, Latest)]));
        Work += all.Sum(regression => regression.Design.Work);
        Array.ForEach(all, regression => regression.Dispose());
        return leaner;
    }

    private static (Leaf Leaf, long Work) Fit(
        Ridge ridge,
        Leaf leaf,
        int[] rows,
        int room,
        Action<BentRegression, int> change
    )
    {
        var fit = new ExpertFit(ridge.Data, leaf, rows);
        long work = 0;
        foreach ((int output, Formula formula) in leaf.Formulas.Index())
        {
            using var regression = new BentRegression(ridge, rows, fit.Goals(output), formula.Bases, room);
            change(regression, output);
            fit.Set(output, regression.Formula);
            work += regression.Design.Work;
        }

        return (fit.Leaf, work);
    }

    private Leaf Counted((Leaf Leaf, long Work) fitted)
    {
        Work += fitted.Work;
        return fitted.Leaf;
    }
}
