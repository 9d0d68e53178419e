namespace EvoExperts.Readable;

/// <summary>Splits, merges and moves experts. Each returns the child's rules, or null if it does not apply.</summary>
internal static class ExpertMutations
{
    private const int MostColumnsTried = 6;
    private const int InputsOfATrialLine = 10;
    private const int NewInputsOfATrialLine = 2;

    // A threshold that is shaken moves by about this share of its input's spread.
    private const double Shake = 0.25;
    private const double ShakeChance = 0.6;

    private const int MostSplitAnew = 3;
    private const double CopyChance = 0.3;
    private const double AllExpertsChance = 0.3;

    /// <summary>Splits an expert where its residuals point, and starts both halves from what it has learned.</summary>
    public static Node? Split(Bench bench) => SplitAt(bench, bench.PoorExpert());

    /// <summary>Merges the experts behind a gate and splits them again, perhaps on another column.</summary>
    public static Node? SplitAnew(Bench bench) =>
        bench.AnyPlace(node => node is Fork && node.Leaves.Count() <= MostSplitAnew) is { } place
            ? SplitAt(bench, place)
            : null;

    /// <summary>
    /// Puts a gate above a gate: one side keeps the old experts, and the other gets a copy or one new one.
    /// </summary>
    public static Node? SplitAbove(Bench bench)
    {
        if (bench.AnyPlace(node => node is Fork) is not { } place || FindGate(bench, place) is not { } gate)
            return null;

        Node other = bench.Random.Chance(CopyChance) ? place.Node : bench.Merged(place);
        Node[] branches = bench.Random.Next(2) == 0 ? [place.Node, other] : [other, place.Node];
        return Install(bench, place, new Fork(gate, branches));
    }

    public static Node? Merge(Bench bench)
    {
        if (bench.AnyPlace(node => node is Fork fork && fork.Branches.All(branch => branch is Leaf)) is not { } place)
            return null;
        return Install(bench, place, bench.Merged(place));
    }

    public static Node? RemoveBranch(Bench bench)
    {
        if (bench.AnyPlace(node => node is Fork) is not { Node: Fork fork } place)
            return null;
        return Install(bench, place, Pruning.WithoutBranch(fork, bench.Random.Next(fork.Branches.Length)));
    }

    /// <summary>Puts a lower gate first, with the upper one on both its sides; what gets no rows then goes.</summary>
    public static Node? RaiseGate(Bench bench)
    {
        bool HasLowerGate(Node node) => node is Fork fork && fork.Branches.Any(branch => branch is Fork);
        if (bench.AnyPlace(HasLowerGate) is not { Node: Fork upper } place)
            return null;

        Fork lower = bench.Random.Pick([.. upper.Branches.OfType<Fork>()]);
        return Install(bench, place, new Fork(lower.Gate, [.. lower.Branches.Select(_ => upper)]));
    }

    /// <summary>A gate with scores becomes thresholds on the input that it leans on most.</summary>
    public static Node? Straighten(Bench bench)
    {
        if (bench.AnyPlace(node => node is Fork { Gate: ScoreGate }) is not { Node: Fork fork } place)
            return null;

        int[][] hands = bench.Sheet.Deal(fork, place.Rows);
        int[] few = Bench.FewOf(place.Rows);
        double MeanOf(int input, int branch) => bench.Sheet.MomentsOf(input, Bench.FewOf(hands[branch])).Mean;
        double Separation(int input)
        {
            double[] means = [.. hands.Select((_, branch) => MeanOf(input, branch))];
            return (means.Max() - means.Min()) / bench.Sheet.MomentsOf(input, few).Spread;
        }

        int leading = fork.Gate.Inputs.DefaultIfEmpty().MaxBy(Separation);
        if (!bench.Sheet.IsNumber(leading))
            return null;

        // From the highest branch down, each threshold parts one more from those above it.
        int[] order = [.. Enumerable.Range(0, hands.Length).OrderByDescending(branch => MeanOf(leading, branch))];
        Node above = fork.Branches[order[0]];
        int[] rows = hands[order[0]];
        foreach (int branch in order.Skip(1))
        {
            rows = [.. rows, .. hands[branch]];
            var gate = new ThresholdGate(leading, (float)MeanOf(leading, branch));
            above = WithBestThreshold(bench, new Fork(gate, [above, fork.Branches[branch]]), rows);
        }

        return Install(bench, place, above);
    }

    public static Node? MoveThreshold(Bench bench)
    {
        if (bench.AnyPlace(node => node is Fork { Gate: ThresholdGate }) is not { Node: Fork fork } place)
            return null;

        // Experts are best on their own rows, so the best threshold for them as they are is seldom far away.
        if (bench.Random.Chance(ShakeChance))
        {
            var gate = (ThresholdGate)fork.Gate;
            double step = Shake * bench.Sheet.MomentsOf(gate.Input, place.Rows).Spread * bench.Random.NextNormal();
            var shaken = new Fork(gate with { Value = (float)(gate.Value + step) }, fork.Branches);
            fork = (Fork)bench.Refitted(shaken, place.Rows);
        }

        return Install(bench, place, WithBestThreshold(bench, fork, place.Rows));
    }

    public static Node? ChooseInputs(Bench bench)
    {
        Place place = bench.Random.Chance(AllExpertsChance) ? bench.Places[0] : bench.Random.Pick(bench.Places);
        return Install(bench, place, place.Node);
    }

    /// <summary>Takes an input away from an expert, which may then find a better one, or do without.</summary>
    public static Node? DropInput(Bench bench)
    {
        if (bench.AnyPlace(node => node is Leaf leaf && leaf.OwnInputs.Any()) is not { Node: Leaf leaf } place)
            return null;

        int input = bench.Random.Pick([.. leaf.OwnInputs]);
        return bench.Root.Replacing(leaf, bench.Refitted(leaf.Without(input), place.Rows));
    }

    /// <summary>The parent's rules with a new node in a place, and that node's experts adapted to their rows.</summary>
    public static Node Install(Bench bench, Place place, Node node) =>
        bench.Root.Replacing(place.Node, bench.Adapted(bench.Pruned(node, place.Rows), place.Rows));

    private static Node? SplitAt(Bench bench, Place place)
    {
        Leaf whole = place.Node as Leaf ?? bench.Merged(place);
        if (FindGate(bench, place with { Node = whole }) is not { } gate)
            return null;

        var fork = (Fork)bench.Adapted(new Fork(gate, [whole, whole]), place.Rows);
        if (gate is ThresholdGate)
            fork = WithBestThreshold(bench, fork, place.Rows);
        return bench.Root.Replacing(place.Node, bench.Refitted(fork, place.Rows));
    }

    private static Fork WithBestThreshold(Bench bench, Fork fork, int[] rows) =>
        new(new Thresholding(bench.Sheet, fork, rows).Best(bench.LeastRows), fork.Branches);

    private static Gate? FindGate(Bench bench, Place place)
    {
        if (place.Rows.Length < 2 * bench.LeastRows)
            return null;

        int[] rows = Bench.FewOf(place.Rows);
        int leastRows = Math.Max(2, bench.LeastRows * rows.Length / place.Rows.Length);
        int[] lineInputs = bench.SomeInputs(
            place.Node.Inputs,
            InputsOfATrialLine - NewInputsOfATrialLine,
            InputsOfATrialLine
        );
        var finder = new SplitFinder(bench.Sheet, place with { Rows = rows }, lineInputs, leastRows);

        // Trying only a few columns lets the second best have its turn too.
        int count = bench.Random.Between(1, MostColumnsTried);
        int[] tried = bench.SomeInputs(bench.Root.Inputs, bench.Random.Next(count + 1), count);
        IEnumerable<Split> splits = tried.Select(finder.BestOn).OfType<Split>();
        return splits.OrderBy(split => split.Squares).Select(split => split.Gate).FirstOrDefault();
    }
}
