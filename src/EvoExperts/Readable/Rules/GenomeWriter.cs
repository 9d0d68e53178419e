using EvoExperts.Genomes;

namespace EvoExperts.Readable;

/// <summary>
/// Writes rules as a genome. A gate is a competitive group, and each member gates a linear neuron for each output.
/// That neuron holds the expert's formula, or passes on what the next gate lets through. A hinge is a ReLU neuron, and a
/// product is a neuron that another gates.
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
    private readonly Func<long>? newId;

    /// <summary>Hidden neurons get their ids from <paramref name="newId"/>, if that is given.</summary>
    public GenomeWriter(Node root, int inputCount, LearningGenes genes, Func<long>? newId = null)
    {
        this.genes = genes;
        this.newId = newId;
        for (int input = 0; input < inputCount; input++)
            Add(NeuronRole.Input);

        long[] outputs = [.. root.Leaves.First().Formulas.Select(_ => Add(NeuronRole.Output))];
        Write(root, outputs, []);
    }

    public Genome Genome => new(neurons, links, genes);

    /// <summary>For each expert in order, the members that must all win for it to take a row.</summary>
    public List<long[]> Paths { get; } = [];

    /// <summary>For each expert in order, the neurons that hold its formulas.</summary>
    public List<long[]> Holders { get; } = [];

    private static Formula[] ScoresOf(Gate gate) =>
        gate switch
        {
            ThresholdGate threshold => [new Formula(-threshold.Value, [new Term(threshold.Input, 1)]), Formula.Zero],
            LevelGate set => [new Formula(-0.5, [.. set.Levels.Select(level => new Term(level, 1))]), Formula.Zero],
            MarkovGate turns => [.. Enumerable.Repeat(Formula.Zero, turns.Chain.Members)],
            _ => ((ScoreGate)gate).Scores,
        };

    private long Add(NeuronRole role)
    {
        long id = role == NeuronRole.Hidden && newId is not null ? newId() : neurons.Count;
        neurons.Add(new Neuron(id, role) { Bias = role == NeuronRole.Input ? null : 0 });
        return neurons[^1].Id;
    }

    private void Write(Node node, long[] holders, long[] path)
    {
        if (node is not Fork fork)
        {
            foreach ((long holder, Formula formula) in holders.Zip(((Leaf)node).Formulas))
                Write(formula, holder);
            Paths.Add(path);
            Holders.Add(holders);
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
        int place = neurons.FindLastIndex(neuron => neuron.Id == holder);
        neurons[place] = neurons[place] with { Bias = (float)formula.Bias };
        foreach (Term term in formula.Terms)
            links.Add(new Link(term.Input, holder, LinkLabel.Ordinary, (float)term.Weight));

        foreach ((Basis basis, double weight) in formula.Bends)
        {
            long[] factors = [.. basis.Factors.Select(Add)];
            links.Add(new Link(factors[0], holder, LinkLabel.Ordinary, (float)weight));
            links.AddRange(factors.Zip(factors.Skip(1), (gated, gate) => new Link(gate, gated, LinkLabel.Gating)));
        }
    }

    private long Add(Factor factor)
    {
        float sign = factor.Shape == Shape.Below ? -1 : 1;
        long id = Add(NeuronRole.Hidden);
        neurons[^1] = neurons[^1] with
        {
            Activation = factor.IsHinge ? Activation.Relu : Activation.Linear,
            Bias = -sign * (float)factor.Knot,
        };
        links.Add(new Link(factor.Input, id, LinkLabel.Ordinary, sign));
        return id;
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
                neurons[^1] = neurons[^1] with
                {
                    Rule = gate is MarkovGate ? LearningRule.Markov : LearningRule.Gradient,
                    Selection = WinnerSelection.Max,
                };
            Write(isLoose ? score : score.Times(Firmness), member);

            if (members.Count > 0)
                links.Add(new Link(members[0], member, LinkLabel.Competitive));
            members.Add(member);
        }

        return [.. members];
    }
}
