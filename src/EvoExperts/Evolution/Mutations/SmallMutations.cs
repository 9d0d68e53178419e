using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>One neuron or link at a time. Between them, these reach every valid graph that has no dead structure.</summary>
internal static class SmallMutations
{
    public static void AddNeuron(Draft draft)
    {
        int reader = draft.Random.Pick(draft.Topology.Order);
        IEnumerable<int> earlier = Enumerable.Range(0, draft.Neurons.Count).Where(neuron => draft.Topology.Level[neuron] < draft.Topology.Level[reader]);
        long[] added = Blocks.Plain(draft, draft.Ids(draft.Random.Sample(earlier, draft.Random.Between(1, 4))), 1, draft.Random.Pick(Enum.GetValues<Activation>()));
        draft.Connect(added, [draft.Id(reader)]);
    }

    public static void RemoveNeuron(Draft draft) => draft.Remove([draft.Random.Pick(draft.Topology.Order)]);

    public static void AddLink(Draft draft)
    {
        LinkLabel label = draft.Workshop.Settings.AllowsGates && draft.Random.Chance(0.35) ? draft.Random.Pick([LinkLabel.Gating, LinkLabel.Gating, LinkLabel.Competitive]) : LinkLabel.Ordinary;
        draft.Links.Add(new Link(draft.Random.Pick(draft.Neurons).Id, draft.Id(draft.Random.Pick(draft.Topology.Order)), label));
    }

    public static void RemoveLink(Draft draft) => TakeLink(draft);

    public static void SplitLink(Draft draft)
    {
        if (TakeLink(draft) is not { } link)
            return;
        long middle = draft.Add(draft.Random.Pick(Enum.GetValues<Activation>()));
        draft.Links.Add(new Link(link.From, middle, link.Label == LinkLabel.Competitive ? link.Label : LinkLabel.Ordinary));
        draft.Links.Add(link with { From = middle });
    }

    public static void RelabelLink(Draft draft)
    {
        if (TakeLink(draft) is { } link)
            draft.Links.Add(new Link(link.From, link.To, (LinkLabel)(((int)link.Label + draft.Random.Between(1, 2)) % 3)));
    }

    private static Link? TakeLink(Draft draft)
    {
        if (draft.Links.Count == 0)
            return null;
        Link link = draft.Random.Pick(draft.Links);
        draft.Links.Remove(link);
        return link;
    }
}
