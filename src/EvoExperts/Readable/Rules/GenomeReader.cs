using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>Reads the rules of a genome that <see cref="GenomeWriter"/> wrote, as they are after a training.</summary>
/// <param name="data">Says which inputs are numbers.</param>
/// <param name="genome">As it was written.</param>
/// <param name="weights">One trial's weights after the training, in parameter order; null for those written.</param>
internal sealed class GenomeReader(EncodedRows data, Genome genome, float[]? weights = null)
{
    private readonly Topology topology = genome.Topology;
    private readonly float[] written = [.. genome.Parameters().Select(parameter => (float)parameter.Weight!)];

    private float[] Trained => weights ?? written;

    public static bool IsLoose(Genome genome, Group group) => genome.Neurons[group.Members[0]].Rule is null;

    public static bool HasLooseGate(Genome genome) => genome.Topology.Groups.Exists(group => IsLoose(genome, group));

    /// <summary>Its gates are all settled, since the training is over.</summary>
    public Node Read() => Read([.. topology.Outputs.Select(output => new Holder(output, 1, 0))]);

    private Node Read(Holder[] holders)
    {
        int[] gated = [.. topology.Sources(holders[0].Neuron).Where(IsBranch)];
        if (gated.Length == 0)
            return new Leaf([.. holders.Select(FormulaOf)]);

        Group group = topology.GroupOf[topology.Gates[gated[0]][0]]!;
        Node BranchOf(int member) => Read([.. holders.Select(holder => Behind(holder, member))]);
        return new Fork(GateOf(group), [.. group.Members.Select(BranchOf)]);
    }

    private bool IsBranch(int neuron) => topology.Gates[neuron] is [var gate] && topology.GroupOf[gate] is not null;

    private Holder Behind(Holder holder, int member)
    {
        Feed feed = topology.Feeds[holder.Neuron].Single(feed => topology.Gates[feed.Source][0] == member);
        double offset = holder.Offset + (holder.Factor * Trained[topology.BiasParameter[holder.Neuron]]);
        return new Holder(feed.Source, holder.Factor * Trained[feed.Parameter], offset);
    }

    private Formula FormulaOf(Holder holder)
    {
        Formula scaled = FormulaOf(holder.Neuron, Trained).Times(holder.Factor);
        return scaled with { Bias = scaled.Bias + holder.Offset };
    }

    private Formula FormulaOf(int neuron, float[] values)
    {
        Bend PartOf(Feed feed) => new(BasisOf(feed.Source), values[feed.Parameter]);
        return Formula.Of(values[topology.BiasParameter[neuron]], topology.Feeds[neuron].Select(PartOf));
    }

    private Basis BasisOf(int neuron)
    {
        if (genome.Neurons[neuron].Role == NeuronRole.Input)
            return new Basis(new Factor(neuron));

        return Basis.Of([.. FactorsFrom(neuron)]);
    }

    private IEnumerable<Factor> FactorsFrom(int neuron) =>
        topology.Gates[neuron].SelectMany(FactorsFrom).Prepend(FactorOf(neuron));

    private Factor FactorOf(int neuron)
    {
        Feed feed = topology.Feeds[neuron][0];
        float sign = written[feed.Parameter];
        Shape hinge = sign > 0 ? Shape.Above : Shape.Below;
        bool isHinge = genome.Neurons[neuron].Activation == Activation.Relu;
        return new Factor(
            feed.Source,
            isHinge ? hinge : Shape.Straight,
            -sign * written[topology.BiasParameter[neuron]]
        );
    }

    private Gate GateOf(Group group)
    {
        // What a chain has learned is no part of a genome.
        if (group.Rule == LearningRule.Markov)
            return new MarkovGate(MarkovChain.Untaught(group.Members.Length));
        if (IsLoose(genome, group))
            return new ScoreGate([.. group.Members.Select(member => FormulaOf(member, Trained))]).Simplified();

        Formula Score(int member) => FormulaOf(member, written).Times(1 / GenomeWriter.Firmness);
        Formula[] scores = [.. group.Members.Select(Score)];

        // The writer gives a threshold or a set of levels weights of exactly 1, against a score of 0.
        bool isSimple =
            scores is [{ Terms.Length: > 0 } first, { Terms: [], Bias: 0 }]
            && first.Terms.All(term => term.Weight == 1);
        if (!isSimple)
            return new ScoreGate(scores);

        int[] inputs = [.. scores[0].Inputs];
        return data.IsNumber(inputs[0]) ? new ThresholdGate(inputs[0], (float)-scores[0].Bias) : new LevelGate(inputs);
    }

    /// <summary>
    /// A neuron whose state reaches an output times a factor and plus an offset, once its gates are open.
    /// </summary>
    private readonly record struct Holder(int Neuron, double Factor, double Offset);
}
