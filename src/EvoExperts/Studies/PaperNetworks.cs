using EvoExperts.Genomes;

namespace EvoExperts.Studies;

/// <summary>The two networks of the paper's experiment; the folder genomes holds them as files.</summary>
internal static class PaperNetworks
{
    private const int Bits = 8;
    private const int Experts = 2;
    private const int NeuronsPerExpert = 5;
    private const int SigmoidSlope = 10;

    /// <summary>Two competing neurons, each gating five of ten hidden ones.</summary>
    public static Genome TwoExperts()
    {
        long[] inputs = Ids(0, Bits);
        long[] members = IdsAfter(inputs, Experts);
        long[] hidden = IdsAfter(members, Experts * NeuronsPerExpert);
        long[] outputs = IdsAfter(hidden, Bits);

        Neuron[] neurons =
        [
            .. inputs.Select(id => new Neuron(id, NeuronRole.Input)),
            .. members.Select(id => new Neuron(id, NeuronRole.Hidden)),
            .. hidden.Select(id => new Neuron(id, NeuronRole.Hidden, Activation.Sigmoid) { Slope = SigmoidSlope }),
            .. outputs.Select(id => new Neuron(id, NeuronRole.Output)),
        ];
        Link[] links =
        [
            .. Full(inputs, [.. members, .. hidden]),
            .. Full(hidden, outputs),
            new Link(members[0], members[1], LinkLabel.Competitive),
            .. hidden.Select((id, at) => new Link(members[at / NeuronsPerExpert], id, LinkLabel.Gating)),
        ];
        return new Genome(neurons, links);
    }

    /// <summary>The same graph with ordinary links only.</summary>
    public static Genome Control()
    {
        Genome experts = TwoExperts();
        IEnumerable<Link> ordinary = experts.Links.Select(link => link with { Label = LinkLabel.Ordinary });
        return new Genome(experts.Neurons, ordinary);
    }

    private static long[] Ids(long first, int count) => [.. Enumerable.Range(0, count).Select(at => first + at)];

    private static long[] IdsAfter(long[] earlier, int count) => Ids(earlier[^1] + 1, count);

    private static IEnumerable<Link> Full(long[] sources, long[] targets) =>
        sources.SelectMany(source => targets.Select(target => new Link(source, target)));
}
