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
}
