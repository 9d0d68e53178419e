using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>What the making of one child may draw on.</summary>
internal sealed record BreedingContext(Problem Problem, EvolutionSettings Settings, MutationContext Context)
{
    public SeededRandom Random => Context.Random;

    /// <summary>The user's operator that was called last, which a notice names if the child fails.</summary>
    public object? LastOwnOperator { get; private set; }

    public T Calling<T>(T own)
        where T : class
    {
        LastOwnOperator = own;
        return own;
    }
}

/// <summary>
/// A genome being changed. <see cref="Topology"/> stays the parent's, and speaks in indices; the edits speak in ids.
/// </summary>
internal sealed class Draft(BreedingContext breeding, Genome parent)
{
    public BreedingContext Breeding => breeding;

    public Problem Problem => breeding.Problem;

    public EvolutionSettings Settings => breeding.Settings;

    public SeededRandom Random => breeding.Random;

    public Genome Parent => parent;

    public Topology Topology => parent.Topology;

    public List<Neuron> Neurons { get; } = [.. parent.Neurons];

    public List<Link> Links { get; } = [.. parent.Links];

    public LearningGenes Genes { get; set; } = parent.Learning;

    public long[] Outputs => Ids(Topology.Outputs);

    /// <summary>The hidden neurons that do not compete.</summary>
    public int[] UngroupedHidden =>
        field ??= [.. Topology.Order.Where(neuron => IsHidden(neuron) && !Competes(neuron))];

    public long Id(int neuron) => parent.Neurons[neuron].Id;

    public long[] Ids(IEnumerable<int> neurons) => [.. neurons.Select(Id)];

    public long[] SourcesOf(IEnumerable<int> neurons)
    {
        IEnumerable<Feed> feeds = neurons.SelectMany(neuron => Topology.Feeds[neuron]);
        return Ids(feeds.Select(feed => feed.Source).Distinct());
    }

    public long[] ReadersOf(IEnumerable<int> neurons)
    {
        HashSet<long> ids = [.. Ids(neurons)];
        bool IsOutgoing(Link link) => link is { Label: LinkLabel.Ordinary, Delay: 0 } && ids.Contains(link.From);

        return [.. parent.Links.Where(IsOutgoing).Select(link => link.To).Distinct()];
    }

    /// <summary>The inputs that the parent reads, or the plain ones if it reads none.</summary>
    public long[] InputsInUse()
    {
        long[] read = [.. SourcesOf(Topology.Order).Where(IsInput).Order()];
        return read.Length > 0 ? read : breeding.Problem.PlainInputs;
    }

    public long Add(Neuron like)
    {
        long id = breeding.Context.NewNeuronId();
        Neurons.Add(like with { Id = id, Role = NeuronRole.Hidden, Bias = null, Name = null });
        return id;
    }

    public long Add(Activation activation) => Add(new Neuron(0, NeuronRole.Hidden, activation));

    public void Change(IEnumerable<long> ids, Func<Neuron, Neuron> change)
    {
        HashSet<long> chosen = [.. ids];
        for (int at = 0; at < Neurons.Count; at++)
        {
            if (chosen.Contains(Neurons[at].Id))
                Neurons[at] = change(Neurons[at]);
        }
    }

    public void Connect(
        IEnumerable<long> sources,
        IEnumerable<long> targets,
        LinkLabel label = LinkLabel.Ordinary,
        int delay = 0
    )
    {
        long[] all = [.. sources];
        foreach (long target in targets)
        {
            foreach (long source in all)
                Links.Add(new Link(source, target, label) { Delay = delay });
        }
    }

    public void Disconnect(IEnumerable<long> sources, IEnumerable<long> targets)
    {
        HashSet<long> from = [.. sources];
        HashSet<long> to = [.. targets];
        Links.RemoveAll(link => link.Label == LinkLabel.Ordinary && from.Contains(link.From) && to.Contains(link.To));
    }

    /// <summary>Removes the hidden ones among the neurons. What is left of a group stays one group.</summary>
    public void Remove(IEnumerable<int> neurons)
    {
        HashSet<long> gone = [.. Ids(neurons.Where(IsHidden))];
        Neurons.RemoveAll(neuron => gone.Contains(neuron.Id));
        Links.RemoveAll(link => link.Touches(gone));

        foreach (Group group in Topology.Groups)
        {
            long[] members = Ids(group.Members);
            if (!members.Any(gone.Contains))
                continue;

            long[] remaining = [.. members.Except(gone)];
            Connect(remaining.Take(1), remaining.Skip(1), LinkLabel.Competitive);
        }
    }

    /// <summary>Copies neurons with all their links, and returns each copy's id by its original's.</summary>
    public Dictionary<long, long> Copy(IEnumerable<int> neurons)
    {
        Dictionary<long, long> copies = [];
        foreach (int neuron in neurons.Where(IsHidden))
        {
            long copy = Add(parent.Neurons[neuron]);
            copies.Add(Id(neuron), copy);
        }

        foreach (Link link in parent.Links)
        {
            if (!copies.ContainsKey(link.From) && !copies.ContainsKey(link.To))
                continue;

            long from = copies.GetValueOrDefault(link.From, link.From);
            long to = copies.GetValueOrDefault(link.To, link.To);
            Links.Add(link.Key with { From = from, To = to });
        }

        return copies;
    }

    /// <summary>The genome without its dead structure, or null if it is not valid.</summary>
    public Genome? Build()
    {
        IEnumerable<Link> rivalries = Links.Where(link => link.Label == LinkLabel.Competitive);
        HashSet<long> competing = [.. rivalries.SelectMany(link => new[] { link.From, link.To })];
        IEnumerable<Neuron> neurons = Neurons.Select(neuron => WithoutStrayRule(neuron, competing));

        Genome? genome = Genome.TryCreate(neurons, Links, Genes, mergesRepeats: true);
        return genome?.WithoutUnreadNeurons();
    }

    // A rule belongs to a group, so a neuron that has left its group gives it up.
    private static Neuron WithoutStrayRule(Neuron neuron, HashSet<long> competing)
    {
        if (neuron.Rule is null || competing.Contains(neuron.Id))
            return neuron;

        return neuron with
        {
            Rule = null,
            Selection = null,
        };
    }

    private bool IsHidden(int neuron) => parent.Neurons[neuron].Role == NeuronRole.Hidden;

    private bool Competes(int neuron) => Topology.GroupOf[neuron] is not null;

    private bool IsInput(long id) => Topology.Level[Topology.IndexOf(id)] == 0;
}
