namespace EvoExperts.Genomes;

/// <summary>Builds a genome by hand. Each method that adds neurons returns their ids.</summary>
public sealed class GenomeBuilder
{
    private readonly List<Neuron> neurons = [];
    private readonly List<Link> links = [];

    /// <summary>Adds inputs, after those that are there.</summary>
    public long[] AddInputs(int count) => Add(count, NeuronRole.Input, Activation.Linear, slope: 1);

    /// <summary>Adds hidden neurons.</summary>
    public long[] AddHidden(int count, Activation activation = Activation.Linear, double slope = 1) =>
        Add(count, NeuronRole.Hidden, activation, slope);

    /// <summary>Adds outputs, after those that are there.</summary>
    public long[] AddOutputs(int count, Activation activation = Activation.Linear, double slope = 1) =>
        Add(count, NeuronRole.Output, activation, slope);

    /// <summary>Gives each target an ordinary link from each source, which carries the state of so many steps ago.</summary>
    public void Connect(ReadOnlySpan<long> sources, ReadOnlySpan<long> targets, int delay = 0)
    {
        foreach (long source in sources)
        {
            foreach (long target in targets)
                links.Add(new Link(source, target) { Delay = delay });
        }
    }

    /// <summary>Lets one neuron gate others.</summary>
    public void Gate(long gate, ReadOnlySpan<long> targets)
    {
        foreach (long target in targets)
            links.Add(new Link(gate, target, LinkLabel.Gating));
    }

    /// <summary>Makes neurons one competitive group.</summary>
    public void Compete(ReadOnlySpan<long> members)
    {
        for (int at = 1; at < members.Length; at++)
            links.Add(new Link(members[at - 1], members[at], LinkLabel.Competitive));
    }

    /// <summary>The genome so far. It learns by the paper's constants, and its weights are drawn when training starts.</summary>
    /// <exception cref="InputException">The graph is not valid.</exception>
    public Genome Build() => new(neurons, links);

    private long[] Add(int count, NeuronRole role, Activation activation, double slope)
    {
        Limits.Require(nameof(count), count, 1, Limits.Neurons);
        long[] ids = [.. Enumerable.Range(neurons.Count, count).Select(id => (long)id)];
        neurons.AddRange(ids.Select(id => new Neuron(id, role, activation) { Slope = slope }));
        return ids;
    }
}
