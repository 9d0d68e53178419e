using EvoExperts.Data;

namespace EvoExperts.Readable;

/// <summary>Experts that always make the same choice. Where an action is a choice, the gates alone are the policy.</summary>
internal static class Choices
{
    /// <summary>Two choices share one output, which is the second's lead.</summary>
    public static Leaf Expert(int choice, int outputs)
    {
        if (outputs == 1)
            return new Leaf([new Formula(choice == 1 ? 1 : -1, [])]);
        return new Leaf([.. Enumerable.Range(0, outputs).Select(at => new Formula(at == choice ? 1 : 0, []))]);
    }

    /// <summary>With plain scores, and without the gates whose branches make the same choice.</summary>
    public static Node Tidied(Node node)
    {
        if (node is Leaf leaf)
            return Expert(Of(leaf), leaf.Formulas.Length);

        var fork = (Fork)node;
        Node[] branches = [.. fork.Branches.Select(Tidied)];
        return branches is [Leaf first, Leaf second] && Of(first) == Of(second) ? first : new Fork(fork.Gate, branches);
    }

    /// <summary>Whether an expert's whole action is one choice, and always the same.</summary>
    public static bool IsFixed(Leaf expert, Schema schema) =>
        schema is { ChoosesActions: true, Targets.Length: 1 } && !expert.OwnInputs.Any();

    public static int Of(Leaf expert) =>
        expert.Formulas is [var lead]
            ? (lead.Bias > 0 ? 1 : 0)
            : expert.Formulas.Index().MaxBy(score => score.Item.Bias).Index;
}
