using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>
/// A part that arose twice has other ids each time. Aligning gives a donor's neuron the id of the recipient's like one:
/// one of the same kind, which reads and is gated by the same neurons.
/// </summary>
internal static class Alignment
{
    /// <summary>For each of the donor's neurons, the id that it has in a child of the recipient.</summary>
    private static Dictionary<long, long> Ids(Genome recipient, Genome donor)
    {
        Dictionary<string, Queue<long>> unmatched = [];
        foreach (int neuron in recipient.Topology.Order)
        {
            long id = recipient.Neurons[neuron].Id;
            if (donor.Topology.Contains(id))
                continue;

            string likeness = Likeness(recipient, neuron, own => own);
            unmatched.TryAdd(likeness, []);
            unmatched[likeness].Enqueue(id);
        }

        // Sources come before their readers, so they are aligned by the time that they are asked for.
        Dictionary<long, long> ids = donor.Neurons.ToDictionary(neuron => neuron.Id, neuron => neuron.Id);
        foreach (int neuron in donor.Topology.Order)
        {
            long id = donor.Neurons[neuron].Id;
            if (recipient.Topology.Contains(id))
                continue;

            Queue<long>? alike = unmatched.GetValueOrDefault(Likeness(donor, neuron, source => ids[source]));
            if (alike is { Count: > 0 })
                ids[id] = alike.Dequeue();
        }

        return ids;
    }

    /// <summary>The donor with the recipient's ids for their like parts.</summary>
    public static Genome Align(Genome recipient, Genome donor)
    {
        Dictionary<long, long> ids = Ids(recipient, donor);
        IEnumerable<Neuron> neurons = donor.Neurons.Select(neuron => neuron with { Id = ids[neuron.Id] });
        IEnumerable<Link> links = donor.Links.Select(link => link with { From = ids[link.From], To = ids[link.To] });
        return new Genome(neurons, links, donor.Learning);
    }

    private static string Likeness(Genome genome, int neuron, Func<long, long> rename)
    {
        Topology topology = genome.Topology;
        string List(IEnumerable<int> neurons) =>
            string.Join(',', neurons.Select(source => rename(genome.Neurons[source].Id)).Order());

        string sources = List(topology.Feeds[neuron].Select(feed => feed.Source));

        // The sources of delayed links may come later, and have no new id yet, so only the delays count.
        IEnumerable<int> delays = topology.AllSources(neuron).Select(source => topology.TapOf(source).Delay);
        string memory = string.Join(',', delays.Where(delay => delay > 0).Order());
        return $"{topology.KindOf(neuron)};{sources};{List(topology.Gates[neuron])};{memory}";
    }
}
