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
        var builder = new GenomeBuilder();
        long[] inputs = builder.AddInputs(Bits);
        long[] members = builder.AddHidden(Experts);
        long[] hidden = builder.AddHidden(Experts * NeuronsPerExpert, Activation.Sigmoid, SigmoidSlope);
        long[] outputs = builder.AddOutputs(Bits);

        builder.Connect(inputs, [.. members, .. hidden]);
        builder.Connect(hidden, outputs);
        builder.Compete(members);
        foreach ((long member, long[] expert) in members.Zip(hidden.Chunk(NeuronsPerExpert)))
            builder.Gate(member, expert);
        return builder.Build();
    }

    /// <summary>The same graph with ordinary links only.</summary>
    public static Genome Control()
    {
        Genome experts = TwoExperts();
        IEnumerable<Link> ordinary = experts.Links.Select(link => link with { Label = LinkLabel.Ordinary });
        return new Genome(experts.Neurons, ordinary);
    }
}
