using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>What the making of one child may draw on.</summary>
internal sealed record Workshop(Problem Problem, EvolutionSettings Settings, MutationContext Context)
{
    public SeededRandom Random => Context.Random;
}

/// <summary>A genome being changed. <see cref="Topology"/> stays the parent's, and speaks in indices; the edits speak in ids.</summary>
internal sealed class Draft(Workshop workshop, Genome parent)
{
    public Workshop Workshop => workshop;

    public SeededRandom Random => workshop.Random;

    public Topology Topology => parent.Topology;

    public List<Neuron> Neurons { get; } = [.. parent.Neurons];

    public List<Link> Links { get; } = [.. parent.Links];

    public LearningGenes Genes { get; set; } = parent.Learning;

    public long[] Outputs => Ids(Topology.Outputs);

    /// <summary>The hidden neurons that do not compete.</summary>
    public int[] Hidden => field ??= [.. Topology.Order.Where(neuron => parent.Neurons[neuron].Role == NeuronRole.Hidden && Topology.GroupOf[neuron] is null)];

    public long Id(int neuron) => parent.Neurons[neuron].Id;

    public long[] Ids(IEnumerable<int> neurons) => [.. neurons.Select(Id)];

    public long[] SourcesOf(IEnumerable<int> neurons) => Ids(neurons.SelectMany(neuron => Topology.Feeds[neuron]).Select(feed => feed.Source).Distinct());

    public long[] ReadersOf(IEnumerable<int> neurons)
    {
        HashSet<long> ids = [.. Ids(neurons)];
        return [.. parent.Links.Where(link => link.Label == LinkLabel.Ordinary && ids.Contains(link.From)).Select(link => link.To).Distinct()];
    }

    /// <summary>The inputs that the parent reads, or the plain ones if it reads none.</summary>
    public long[] InputsInUse() => SourcesOf(Topology.Order).Where(id => Topology.Level[Topology.IndexOf(id)] == 0).Order().ToArray() is { Length: > 0 } read ? read : workshop.Problem.PlainInputs;

    public long Add(Neuron like)
    {
        Neurons.Add(like with { Id = workshop.Context.NewNeuronId(), Role = NeuronRole.Hidden, Bias = null, Name = null });
        return Neurons[^1].Id;
    }

    public long Add(Activation activation) => Add(new Neuron(0, NeuronRole.Hidden, activation));

    public void Change(IEnumerable<long> ids, Func<Neuron, Neuron> change)
    {
        HashSet<long> chosen = [.. ids];
        for (int at = 0; at < Neurons.Count; at++)
            Neurons[at] = chosen.Contains(Neurons[at].Id) ? change(Neurons[at]) : Neurons[at];
    }

    public void Connect(IEnumerable<long> sources, IEnumerable<long> targets, LinkLabel label = LinkLabel.Ordinary)
    {
        long[] all = [.. sources];
        foreach (long target in targets)
        {
            foreach (long source in all)
                Links.Add(new Link(source, target, label));
        }
    }

    public void Disconnect(IEnumerable<long> sources, IEnumerable<long> targets)
    {
        (HashSet<long> from, HashSet<long> to) = ([.. sources], [.. targets]);
        Links.RemoveAll(link => link.Label == LinkLabel.Ordinary && from.Contains(link.From) && to.Contains(link.To));
    }

    /// <summary>Removes the hidden ones among the neurons. What is left of a group stays one group.</summary>
    public void Remove(IEnumerable<int> neurons)
    {
        HashSet<long> gone = [.. Ids(neurons.Where(neuron => parent.Neurons[neuron].Role == NeuronRole.Hidden))];
        Neurons.RemoveAll(neuron => gone.Contains(neuron.Id));
        Links.RemoveAll(link => gone.Contains(link.From) || gone.Contains(link.To));
        foreach (long[] members in Topology.Groups.Select(group => Ids(group.Members)).Where(members => members.Any(gone.Contains)))
            Connect(members.Except(gone).Take(1), members.Except(gone).Skip(1), LinkLabel.Competitive);
    }

    /// <summary>Copies neurons with all their links, and returns each copy's id by its original's.</summary>
    public Dictionary<long, long> Copy(IEnumerable<int> neurons)
    {
        Dictionary<long, long> copies = neurons.Where(neuron => parent.Neurons[neuron].Role == NeuronRole.Hidden).ToDictionary(Id, neuron => Add(parent.Neurons[neuron]));
        Links.AddRange(parent.Links.Where(link => copies.ContainsKey(link.From) || copies.ContainsKey(link.To))
            .Select(link => new Link(copies.GetValueOrDefault(link.From, link.From), copies.GetValueOrDefault(link.To, link.To), link.Label)));
        return copies;
    }

    /// <summary>The genome without its dead structure, or null if it is not valid.</summary>
    public Genome? Build()
    {
        HashSet<long> competing = [.. Links.Where(link => link.Label == LinkLabel.Competitive).SelectMany(link => new[] { link.From, link.To })];
        IEnumerable<Neuron> neurons = Neurons.Select(neuron => neuron.Rule is null || competing.Contains(neuron.Id) ? neuron : neuron with { Rule = null, Selection = null });
        if (Genome.TryCreate(neurons, Links, Genes, mergesRepeats: true) is not { } genome)
            return null;
        bool[] live = genome.Topology.FindLive();
        HashSet<long> dead = [.. genome.Neurons.Where((neuron, at) => !live[at] && neuron.Role == NeuronRole.Hidden).Select(neuron => neuron.Id)];
        return dead.Count == 0 ? genome
            : genome.TryRewire(genome.Neurons.Where(neuron => !dead.Contains(neuron.Id)), genome.Links.Where(link => !dead.Contains(link.From) && !dead.Contains(link.To)));
    }
}
