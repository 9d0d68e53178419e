namespace EvoExperts.Readable;

/// <summary>A gate, and the squares that its two sides would leave of the residuals.</summary>
internal readonly record struct Split(Gate Gate, double Squares);

/// <summary>Looks for the gate on whose two sides the residuals of a node follow the most different lines.</summary>
internal sealed class SplitFinder
{
    private const int CutsTried = 24;
    private const int MostLevelsTried = 24;
    private const double Ridge = 0.01;

    private readonly EncodedRows data;
    private readonly int[] rows;
    private readonly int leastRows;
    private readonly int lineSize;

    // For each of the rows: 1, the inputs of the lines, and the residuals.
    private readonly double[][] variables;
    private readonly Products all;

    /// <param name="data">Holds the rows.</param>
    /// <param name="place">The node, and the rows to look at.</param>
    /// <param name="inputs">What the lines may read.</param>
    /// <param name="leastRows">The fewest of these rows that a side may have.</param>
    public SplitFinder(EncodedRows data, Place place, int[] inputs, int leastRows)
    {
        this.data = data;
        this.leastRows = leastRows;
        rows = place.Rows;
        lineSize = inputs.Length + 1;
        all = NewProducts();
        variables = new double[rows.Length][];

        double[] residuals = data.Residuals(place.Node, rows);
        for (int at = 0; at < rows.Length; at++)
        {
            double[] row = all.NewRow();
            row[0] = 1;
            for (int input = 0; input < inputs.Length; input++)
                row[input + 1] = data.Input(rows[at], inputs[input]);
            Array.Copy(residuals, at * data.OutputCount, row, lineSize, data.OutputCount);
            variables[at] = row;
            all.Add(row, 1);
        }
    }

    /// <summary>The best gate on the input's column, if any leaves enough rows on both sides.</summary>
    public Split? BestOn(int input) => Best(data.IsNumber(input) ? Thresholds(input) : LevelSets(input));

    private static Split? Best(IEnumerable<Split> splits) => splits.Cast<Split?>().MinBy(split => split!.Value.Squares);

    private Products NewProducts() => new(lineSize + data.OutputCount);

    private IEnumerable<Split> Thresholds(int input)
    {
        (float[] values, int[] order) = Thresholding.Sort(data, rows, input);
        Products below = NewProducts();
        int nextCut = leastRows;
        for (int count = 1; count <= rows.Length - leastRows; count++)
        {
            below.Add(variables[order[count - 1]], 1);
            if (count < nextCut || values[count - 1] == values[count])
                continue;

            nextCut = count + (rows.Length / CutsTried);
            float threshold = Thresholding.Between(values[count - 1], values[count]);
            yield return new Split(new ThresholdGate(input, threshold), SquaresWith(below));
        }
    }

    /// <summary>The best single level, then the best pair that has it, and so on.</summary>
    private IEnumerable<Split> LevelSets(int input)
    {
        Dictionary<int, Products> left = LevelsBeside(input).ToDictionary(level => level, RowsWith);
        List<int> chosen = [];
        Products inside = NewProducts();
        int mostChosen = Math.Max(1, left.Count / 2);
        while (chosen.Count < mostChosen && left.Count > 0)
        {
            int best = left.Keys.Order().MinBy(level => SquaresWith(inside.Plus(left[level], 1)));
            inside = inside.Plus(left[best], 1);
            left.Remove(best);
            chosen.Add(best);

            double count = inside[0, 0];
            if (count >= leastRows && rows.Length - count >= leastRows)
                yield return new Split(new LevelGate([.. chosen.Order()]), SquaresWith(inside));
        }
    }

    /// <summary>The commonest levels of the input's column among the rows.</summary>
    private IEnumerable<int> LevelsBeside(int input)
    {
        Data.Feature[] features = data.Features;
        return Enumerable
            .Range(0, data.InputCount)
            .Where(other => features[other].Column == features[input].Column)
            .Where(other => features[other].Kind == features[input].Kind)
            .Select(level => (Level: level, Rows: rows.Count(row => data.Input(row, level) > 0)))
            .Where(level => level.Rows > 0)
            .OrderByDescending(level => level.Rows)
            .Take(MostLevelsTried)
            .Select(level => level.Level);
    }

    private Products RowsWith(int level)
    {
        Products products = NewProducts();
        for (int at = 0; at < rows.Length; at++)
        {
            if (data.Input(rows[at], level) > 0)
                products.Add(variables[at], 1);
        }

        return products;
    }

    private double SquaresWith(Products side) => SquaresLeft(side.Copy()) + SquaresLeft(all.Plus(side, -1));

    private double SquaresLeft(Products scratch)
    {
        for (int variable = 0; variable < lineSize; variable++)
        {
            scratch[variable, variable] += Ridge;
            scratch.Sweep(variable);
        }

        return Enumerable.Range(lineSize, data.OutputCount).Sum(residual => scratch[residual, residual]);
    }
}
