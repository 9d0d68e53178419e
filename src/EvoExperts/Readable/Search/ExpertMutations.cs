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
    public static Node? Split(RuleEditor editor) => SplitAt(editor, editor.PoorExpert());

    /// <summary>Merges the experts behind a gate and splits them again, perhaps on another column.</summary>
    public static Node? SplitAnew(RuleEditor editor) =>
        editor.AnyPlace(node => node is Fork && node.Experts <= MostSplitAnew) is { } place
            ? SplitAt(editor, place)
            : null;

    /// <summary>
    /// Puts a gate above a gate: one side keeps the old experts, and the other gets a copy or one new one.
    /// </summary>
    public static Node? SplitAbove(RuleEditor editor)
    {
        if (editor.AnyPlace(node => node is Fork) is not { } place || FindGate(editor, place) is not { } gate)
            return null;

        Node other = editor.Random.Chance(CopyChance) ? place.Node : editor.Merged(place);
        Node[] branches = editor.Random.Next(2) == 0 ? [place.Node, other] : [other, place.Node];
        return Install(editor, place, new Fork(gate, branches));
    }

    public static Node? Merge(RuleEditor editor)
    {
        if (editor.AnyPlace(node => node is Fork fork && fork.Branches.All(branch => branch is Leaf)) is not { } place)
            return null;
        return Install(editor, place, editor.Merged(place));
    }

    public static Node? RemoveBranch(RuleEditor editor, Fork fork, Place place)
    {
        return Install(editor, place, Pruning.WithoutBranch(fork, editor.Random.Next(fork.Branches.Length)));
    }

    /// <summary>Puts a lower gate first, with the upper one on both its sides; what gets no rows then goes.</summary>
    public static Node? RaiseGate(RuleEditor editor, Fork upper, Place place)
    {
        Fork lower = editor.Random.Pick([.. upper.Branches.OfType<Fork>()]);
        return Install(editor, place, new Fork(lower.Gate, [.. lower.Branches.Select(_ => upper)]));
    }

    /// <summary>Raises a gate, and keeps the upper one only on the sides where none of its branches does better alone.</summary>
    public static Node? RotateGates(RuleEditor editor, Fork upper, Place place)
    {
        Fork lower = editor.Random.Pick([.. upper.Branches.OfType<Fork>()]);
        Node BestFor(Node both, int[] rows) =>
            upper.Branches.Append(both).MinBy(node => editor.Data.Losses(node, rows).Sum())!;

        var raised = new Fork(lower.Gate, [.. lower.Branches.Select(_ => upper)]);
        return Install(editor, place, editor.Data.ChangeBranches(raised, place.Rows, BestFor));
    }

    /// <summary>A gate with scores becomes thresholds on the input that it leans on most.</summary>
    public static Node? Straighten(RuleEditor editor, Fork fork, Place place)
    {
        int[][] branchRows = editor.Data.Partition(fork, place.Rows);
        int[] few = RuleEditor.FewOf(place.Rows);
        double MeanOf(int input, int branch) => editor.Data.MomentsOf(input, RuleEditor.FewOf(branchRows[branch])).Mean;
        double Separation(int input)
        {
            double[] means = [.. branchRows.Select((_, branch) => MeanOf(input, branch))];
            return (means.Max() - means.Min()) / editor.Data.MomentsOf(input, few).Spread;
        }

        int leading = fork.Gate.Inputs.DefaultIfEmpty().MaxBy(Separation);
        if (!editor.Data.IsNumber(leading))
            return null;

        // From the highest branch down, each threshold parts one more from those above it.
        int[] order = [.. Enumerable.Range(0, branchRows.Length).OrderByDescending(branch => MeanOf(leading, branch))];
        Node above = fork.Branches[order[0]];
        int[] rows = branchRows[order[0]];
        foreach (int branch in order.Skip(1))
        {
            rows = [.. rows, .. branchRows[branch]];
            var gate = new ThresholdGate(leading, (float)MeanOf(leading, branch));
            above = WithBestThreshold(editor, new Fork(gate, [above, fork.Branches[branch]]), rows);
        }

        return Install(editor, place, above);
    }

    public static Node? MoveThreshold(RuleEditor editor, Fork fork, Place place)
    {
        // Experts are best on their own rows, so the best threshold for them as they are is seldom far away.
        if (editor.Random.Chance(ShakeChance))
        {
            var gate = (ThresholdGate)fork.Gate;
            double step = Shake * editor.Data.MomentsOf(gate.Input, place.Rows).Spread * editor.Random.NextNormal();
            var shaken = new Fork(gate with { Value = (float)(gate.Value + step) }, fork.Branches);
            fork = (Fork)editor.Refitted(shaken, place.Rows);
        }

        return Install(editor, place, WithBestThreshold(editor, fork, place.Rows));
    }

    public static Node? ChooseInputs(RuleEditor editor)
    {
        Place place = editor.Random.Chance(AllExpertsChance) ? editor.Places[0] : editor.Random.Pick(editor.Places);
        return Install(editor, place, place.Node);
    }

    /// <summary>Takes an input away from an expert, which may then find a better one, or do without.</summary>
    public static Node? DropInput(RuleEditor editor)
    {
        if (editor.AnyPlace(node => node is Leaf leaf && leaf.OwnInputs.Any()) is not { Node: Leaf leaf } place)
            return null;

        int input = editor.Random.Pick([.. leaf.OwnInputs]);
        return editor.Root.Replacing(leaf, editor.Refitted(leaf.Without(input), place.Rows));
    }

    /// <summary>The parent's rules with a new node in a place, and that node's experts adapted to their rows.</summary>
    public static Node Install(RuleEditor editor, Place place, Node node) =>
        editor.Root.Replacing(place.Node, editor.Adapted(editor.Pruned(node, place.Rows), place.Rows));

    private static Node? SplitAt(RuleEditor editor, Place place)
    {
        Leaf whole = place.Node as Leaf ?? editor.Merged(place);
        if (FindGate(editor, place with { Node = whole }) is not { } gate)
            return null;

        var fork = (Fork)editor.Adapted(new Fork(gate, [whole, whole]), place.Rows);
        if (gate is ThresholdGate)
            fork = WithBestThreshold(editor, fork, place.Rows);
        return editor.Root.Replacing(place.Node, editor.Refitted(fork, place.Rows));
    }

    private static Fork WithBestThreshold(RuleEditor editor, Fork fork, int[] rows) =>
        new(new Thresholding(editor.Data, fork, rows).Best(editor.LeastRows), fork.Branches);

    private static Gate? FindGate(RuleEditor editor, Place place)
    {
        if (place.Rows.Length < 2 * editor.LeastRows)
            return null;

        int[] rows = RuleEditor.FewOf(place.Rows);
        int leastRows = Math.Max(2, editor.LeastRows * rows.Length / place.Rows.Length);
        int[] lineInputs = editor.SomeInputs(
            place.Node.Inputs,
            InputsOfATrialLine - NewInputsOfATrialLine,
            InputsOfATrialLine
        );
        var finder = new SplitFinder(editor.Data, place with { Rows = rows }, lineInputs, leastRows);

        // Trying only a few columns lets the second best have its turn too.
        int count = editor.Random.Between(1, MostColumnsTried);
        int[] tried = editor.SomeInputs(editor.Root.Inputs, editor.Random.Next(count + 1), count);
        IEnumerable<Split> splits = tried.Select(finder.BestOn).OfType<Split>();
        return splits.OrderBy(split => split.Squares).Select(split => split.Gate).FirstOrDefault();
    }
}
