using EvoExperts.Genomes;

namespace EvoExperts.Readable;

/// <summary>
/// Writes rules as a genome. A gate is a competitive group, and each member gates a linear neuron for each output.
/// That neuron holds the expert's formula, or passes on what the next gate lets through.
/// </summary>
/// <remarks>Ids count up along the tree, so the same rules are the same genes wherever they arose.</remarks>
internal sealed class GenomeWriter
{
    /// <summary>
    /// A settled gate's weights are so large that learning cannot move it. A power of two rounds nothing.
    /// </summary>
    public const double Firmness = 1 << 20;

    private readonly List<Neuron> neurons = [];
    private readonly List<Link> links = [];
    private readonly LearningGenes genes;

    public GenomeWriter(Node root, int inputCount, LearningGenes genes)
    {
        this.genes = genes;
        for (int input = 0; input < inputCount; input++)
            Add(NeuronRole.Input);

        long[] outputs = [.. root.Leaves.First().Formulas.Select(_ => Add(NeuronRole.Output))];
        Write(root, outputs, []);
    }

    public Genome Genome => new(neurons, links, genes);

    /// <summary>For each expert in order, the members that must all win for it to take a row.</summary>
    public List<long[]> Paths { get; } = [];

    private static Formula[] ScoresOf(Gate gate) =>
        gate switch
        {
            ThresholdGate threshold => [new Formula(-threshold.Value, [new Term(threshold.Input, 1)]), Formula.Zero],
            LevelGate set => [new Formula(-0.5, [.. set.Levels.Select(level => new Term(level, 1))]), Formula.Zero],
            _ => ((ScoreGate)gate).Scores,
        };

    private long Add(NeuronRole role)
    {
        neurons.Add(new Neuron(neurons.Count, role) { Bias = role == NeuronRole.Input ? null : 0 });
        return neurons[^1].Id;
    }

    private void Write(Node node, long[] holders, long[] path)
    {
        if (node is not Fork fork)
        {
            foreach ((long holder, Formula formula) in holders.Zip(((Leaf)node).Formulas))
                Write(formula, holder);
            Paths.Add(path);
            return;
        }

        foreach ((long member, Node branch) in AddGroup(fork.Gate).Zip(fork.Branches))
        {
            long[] gated = [.. holders.Select(holder => AddGated(member, holder))];
            Write(branch, gated, [.. path, member]);
        }
    }

    private void Write(Formula formula, long holder)
    {
        neurons[(int)holder] = neurons[(int)holder] with { Bias = (float)formula.Bias };
        foreach (Term term in formula.Terms)
            links.Add(new Link(term.Input, holder, LinkLabel.Ordinary, (float)term.Weight));
    }

    private long AddGated(long member, long reader)
    {
        long gated = Add(NeuronRole.Hidden);
        links.Add(new Link(member, gated, LinkLabel.Gating));
        links.Add(new Link(gated, reader, LinkLabel.Ordinary, 1));
        return gated;
    }

    // A loose gate names no rule, and so learns by the genome's.
    private long[] AddGroup(Gate gate)
    {
        bool isLoose = gate is ScoreGate { IsLoose: true };
        List<long> members = [];
        foreach (Formula score in ScoresOf(gate))
        {
            long member = Add(NeuronRole.Hidden);
            if (!isLoose)
                neurons[^1] = neurons[^1] with { Rule = LearningRule.Gradient, Selection = WinnerSelection.Max };
            Write(isLoose ? score : score.Times(Firmness), member);

            if (members.Count > 0)
                links.Add(new Link(members[0], member, LinkLabel.Competitive));
            members.Add(member);
        }

        return [.. members];
    }
}
