namespace EvoExperts.Readable;

/// <summary>Fits the straight experts of runs up to version 5.</summary>
/// <param name="data">Holds the rows.</param>
/// <param name="usualPenalty">Of one input, in a regression's squares.</param>
/// <param name="random">Decides which inputs are offered.</param>
internal sealed class LinearFitter(EncodedRows data, double usualPenalty, SeededRandom random) : IExpertFitter
{
    // Both stand for the belief that weights are of about the size of their standardised inputs.
    private const double RidgeForNumbers = 0.002;
    private const double RidgeForClasses = 0.1;

    // Each child pays a penalty of its own, so that lean and rich experts are both tried.
    private readonly double penalty = usualPenalty * random.LogUniform(least: 0.4, most: 2.5);

    /// <summary>It was counted as part of any mutation.</summary>
    public long Work => 0;

    /// <summary>Classes are corrected so many times; numbers need it once.</summary>
    public static Leaf Refit(EncodedRows data, Leaf leaf, int[] rows, int passes = 1)
    {
        var fit = new ExpertFit(data, leaf, rows);
        for (int pass = 0; pass < (data.Classifies ? passes : 1); pass++)
        {
            for (int output = 0; output < data.OutputCount; output++)
                fit.Set(output, Regress(data, fit, rows, output, []).Formula);
        }

        return fit.Leaf;
    }

    /// <summary>
    /// Drops the inputs that owe their gain to a few rows, such as those on the wrong side of a border. The penalty of a
    /// number assumes normal errors, and so takes such a gain for evidence.
    /// </summary>
    public static Leaf WithoutOutlierEffects(EncodedRows data, Leaf leaf, int[] rows)
    {
        // With normal errors this drops a weight that is within two and a half standard errors of 0.
        const double LeastGain = 1.25;

        leaf = Refit(data, leaf, rows);
        foreach (int input in leaf.OwnInputs.ToArray())
        {
            Leaf leaner = Refit(data, leaf.Without(input), rows);
            double[] gains =
            [
                .. data.Losses(leaner, rows).Zip(data.Losses(leaf, rows), (without, with) => without - with),
            ];
            bool isSpreadOut = gains.Sum() >= LeastGain * Math.Sqrt(gains.Sum(gain => gain * gain));

            // One far row can carry most of a true slope's gain, but then the others gain too.
            bool helpsMost = gains.Sum(gain => Math.Sign(gain)) > 2 * LeastGain * Math.Sqrt(rows.Length);
            if (!isSpreadOut && !helpsMost)
                leaf = leaner;
        }

        return leaf;
    }

    /// <summary>
    /// Drops the least useful inputs of all the experts, until so many numbers are left or no input is.
    /// </summary>
    public static Node DownTo(int numbers, EncodedRows data, Node root, int[] rows)
    {
        if (root.Numbers <= numbers)
            return root;

        Dictionary<Node, Regression[]> regressions = [];
        foreach (Place place in data.Places(root, rows).Where(place => place.Node is Leaf))
        {
            var fit = new ExpertFit(data, (Leaf)place.Node, place.Rows);
            regressions[place.Node] =
            [
                .. Enumerable.Range(0, data.OutputCount).Select(output => Regress(data, fit, place.Rows, output, [])),
            ];
        }

        Regression[] all = [.. root.Leaves.SelectMany(leaf => regressions[leaf])];
        HashSet<Regression> changed = [];
        for (int excess = root.Numbers - numbers; excess > 0; excess--)
        {
            Regression weakest = all.MinBy(regression => regression.LeastWorth)!;
            if (double.IsInfinity(weakest.LeastWorth))
                break;

            weakest.DropLeastUseful();
            changed.Add(weakest);
        }

        Formula Latest(Regression regression, Formula old) => changed.Contains(regression) ? regression.Formula : old;
        return data.ChangeLeaves(root, [], (leaf, _) => new Leaf([.. regressions[leaf].Zip(leaf.Formulas, Latest)]));
    }

    public Leaf Refit(Leaf leaf, int[] rows) => Refit(data, leaf, rows);

    public Leaf Adapt(Leaf leaf, int[] rows)
    {
        var screening = new InputScreening(data, leaf, rows);
        var fit = new ExpertFit(data, leaf, rows);
        for (int output = 0; output < data.OutputCount; output++)
        {
            Regression regression = Regress(data, fit, rows, output, screening.Promising(output, random));
            regression.Select(penalty);
            fit.Set(output, regression.Formula);
        }

        return fit.Leaf;
    }

    /// <summary>A regression that has taken the output's present inputs, and may also take the offered ones.</summary>
    private static Regression Regress(EncodedRows data, ExpertFit fit, int[] rows, int output, int[] offered)
    {
        Formula formula = fit.Leaf.Formulas[output];
        int[] inputs = [.. formula.Inputs.Union(offered).Order()];
        double ridge = data.Classifies ? RidgeForClasses : RidgeForNumbers;
        var regression = new Regression(data, rows, inputs, fit.Goals(output), ridge);
        regression.Take(formula.Inputs);
        return regression;
    }
}
