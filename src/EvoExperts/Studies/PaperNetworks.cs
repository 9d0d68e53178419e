using EvoExperts.Genomes;

namespace EvoExperts.Studies;

/// <summary>The two networks of the paper's experiment; the folder genomes holds them as files.</summary>
internal static class PaperNetworks
{
    /// <summary>Two competing neurons, each gating five of ten hidden ones.</summary>
    public static Genome TwoExperts()
    {
        long[] inputs = Ids(0, 8), members = Ids(8, 2), hidden = Ids(10, 10), outputs = Ids(20, 8);
        return new Genome(
            [
                .. inputs.Select(id => new Neuron(id, NeuronRole.Input)),
                .. members.Select(id => new Neuron(id, NeuronRole.Hidden)),
                .. hidden.Select(id => new Neuron(id, NeuronRole.Hidden, Activation.Sigmoid) { Slope = 10 }),
                .. outputs.Select(id => new Neuron(id, NeuronRole.Output)),
            ],
            [
                .. Full(inputs, [.. members, .. hidden]),
                .. Full(hidden, outputs),
                new Link(members[0], members[1], LinkLabel.Competitive),
                .. hidden.Select((id, at) => new Link(members[at / 5], id, LinkLabel.Gating)),
            ]);
    }

    /// <summary>The same graph with ordinary links only.</summary>
    public static Genome Control()
    {
        Genome experts = TwoExperts();
        return new Genome(experts.Neurons, experts.Links.Select(link => link with { Label = LinkLabel.Ordinary }));
    }

    private static long[] Ids(int first, int count) => [.. Enumerable.Range(first, count).Select(id => (long)id)];

    private static IEnumerable<Link> Full(long[] sources, long[] targets) => sources.SelectMany(source => targets.Select(target => new Link(source, target)));
}
