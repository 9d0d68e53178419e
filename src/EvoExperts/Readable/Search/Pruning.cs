namespace EvoExperts.Readable;

/// <summary>Takes out of rules what does the least.</summary>
internal static class Pruning
{
    /// <summary>Removes the branches that take fewer than so many rows; their rivals take those over.</summary>
    public static Node WithoutIdleBranches(EncodedRows data, Node node, int[] rows, int leastRows)
    {
        while (node is Fork fork)
        {
            int[][] branchRows = data.Partition(fork, rows);
            int idlest = branchRows.Index().MinBy(own => own.Item.Length).Index;
            if (branchRows[idlest].Length >= leastRows)
                return new Fork(
                    fork.Gate,
                    [
                        .. fork.Branches.Zip(branchRows, (branch, own) =>
                            WithoutIdleBranches(data, branch, own, leastRows)
                        ),
                    ]
                );

            node = WithoutBranch(fork, idlest);
        }

        return node;
    }

    public static Node WithoutBranch(Fork fork, int branch)
    {
        Node[] branches = [.. fork.Branches.Where((_, at) => at != branch)];
        if (branches.Length == 1)
            return branches[0];

        var gate = (ScoreGate)fork.Gate;
        ScoreGate smaller = gate with { Scores = [.. gate.Scores.Where((_, at) => at != branch)] };
        return new Fork(gate.IsLoose ? smaller : smaller.Simplified(), branches);
    }

    /// <summary>
    /// Drops the inputs that owe their gain to a few rows, such as those on the wrong side of a border. The penalty of a
    /// number assumes normal errors, and so takes such a gain for evidence.
    /// </summary>
    public static Leaf WithoutOutlierEffects(EncodedRows data, Leaf leaf, int[] rows)
    {
        // With normal errors this drops a weight that is within two and a half standard errors of 0.
        const double LeastGain = 1.25;

        leaf = ExpertFit.Refit(data, leaf, rows);
        foreach (int input in leaf.OwnInputs.ToArray())
        {
            Leaf leaner = ExpertFit.Refit(data, leaf.Without(input), rows);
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
                .. Enumerable.Range(0, data.OutputCount).Select(output => fit.Regress(output, [])),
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
}
