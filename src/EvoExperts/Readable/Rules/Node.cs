namespace EvoExperts.Readable;

/// <summary>A readable genome as its reader sees it: gates within gates, and an expert behind each way.</summary>
internal abstract class Node
{
    /// <summary>How many weights, biases, knots and thresholds it holds.</summary>
    public abstract int Numbers { get; }

    /// <summary>This node and all below it, each before its branches.</summary>
    public abstract IEnumerable<Node> Nodes { get; }

    public IEnumerable<Leaf> Leaves => Nodes.OfType<Leaf>();

    public int Experts => Leaves.Count();

    public IEnumerable<Gate> Gates => Nodes.OfType<Fork>().Select(fork => fork.Gate);

    /// <summary>Null unless its experts take turns.</summary>
    public MarkovGate? Turns => (this as Fork)?.Gate as MarkovGate;

    /// <summary>Every input that a gate or an expert reads.</summary>
    public int[] Inputs =>
        [.. Gates.SelectMany(gate => gate.Inputs).Union(Leaves.SelectMany(leaf => leaf.OwnInputs)).Order()];

    public Leaf LeafFor(ReadOnlySpan<float> row)
    {
        Node node = this;
        while (node is Fork fork)
            node = fork.Branches[fork.Gate.Choose(row)];
        return (Leaf)node;
    }

    /// <summary>The same tree with each gate and each expert changed.</summary>
    public Node Select(Func<Gate, Gate> ofGate, Func<Leaf, Leaf> ofLeaf) =>
        this is Fork fork
            ? new Fork(ofGate(fork.Gate), [.. fork.Branches.Select(branch => branch.Select(ofGate, ofLeaf))])
            : ofLeaf((Leaf)this);

    /// <summary>The same tree with another node in the place of <paramref name="old"/>.</summary>
    public Node Replacing(Node old, Node replacement)
    {
        if (this == old)
            return replacement;
        if (this is not Fork fork)
            return this;

        Node[] branches = [.. fork.Branches.Select(branch => branch.Replacing(old, replacement))];
        return branches.SequenceEqual(fork.Branches) ? this : new Fork(fork.Gate, branches);
    }
}

/// <summary>An expert: a formula for each of the network's outputs.</summary>
internal sealed class Leaf(Formula[] formulas) : Node
{
    public Formula[] Formulas => formulas;

    public override int Numbers => formulas.Sum(formula => formula.Numbers);

    public override IEnumerable<Node> Nodes => [this];

    /// <summary>False if rounding has ruined its fit.</summary>
    public bool IsFinite =>
        formulas
            .SelectMany(formula => formula.Parts.Select(part => part.Weight).Append(formula.Bias))
            .All(weight => float.IsFinite((float)weight));

    public IEnumerable<int> OwnInputs => formulas.SelectMany(formula => formula.AllInputs).Distinct();

    /// <summary>Without its bends, but reading all that they read.</summary>
    public Leaf Straight =>
        new([.. formulas.Select(formula => formula.Reading(formula.AllInputs) with { Bends = [] })]);

    /// <summary>One that has learned nothing.</summary>
    public static Leaf Blank(int outputs) => new([.. Enumerable.Repeat(Formula.Zero, outputs)]);

    public Leaf Without(int input) => new([.. formulas.Select(formula => formula.Without(input))]);

    /// <summary>Another expert that starts from what this one has learned, and also reads the given inputs.</summary>
    public Leaf Reading(int[] inputs) => new([.. formulas.Select(formula => formula.Reading(inputs))]);
}

internal sealed class Fork(Gate gate, Node[] branches) : Node
{
    public Gate Gate => gate;

    public Node[] Branches => branches;

    public override int Numbers => gate.Numbers + branches.Sum(branch => branch.Numbers);

    public override IEnumerable<Node> Nodes => branches.SelectMany(branch => branch.Nodes).Prepend(this);
}
