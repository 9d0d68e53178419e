namespace EvoExperts.Readable;

/// <summary>
/// The last, closed-form step from trained rules to final ones. It changes numbers, and no structure.
/// </summary>
internal static class Polish
{
    public const int PassesForClasses = 4;

    /// <summary>Fits the experts to the rows, puts each threshold where they do best, and fits them again.</summary>
    public static Node Of(EncodedRows data, Node rules, int[] rows, int leastRows, Func<Leaf, int[], Leaf> refit)
    {
        Node Refit(Node node) => data.ChangeLeaves(node, rows, refit);

        return Refit(WithBestThresholds(data, Refit(rules), rows, leastRows));
    }

    public static Node WithBestThresholds(EncodedRows data, Node node, int[] rows, int leastRows)
    {
        if (node is not Fork fork)
            return node;
        if (fork.Gate is ThresholdGate)
            fork = new Fork(new Thresholding(data, fork, rows).Best(leastRows), fork.Branches);

        return data.ChangeBranches(fork, rows, (branch, own) => WithBestThresholds(data, branch, own, leastRows));
    }
}
