using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>
/// One neuron or link at a time. Between them, these reach every valid graph that has no dead structure.
/// </summary>
internal static class SmallMutations
{
    private const int MostSourcesOfNewNeuron = 4;
    private const double SpecialLabelChance = 0.35;
    private const int LabelCount = 3;

    // An entry is repeated to make it likelier.
    private static readonly LinkLabel[] SpecialLabels = [LinkLabel.Gating, LinkLabel.Gating, LinkLabel.Competitive];

    public static void AddNeuron(Draft draft)
    {
        int reader = draft.Random.Pick(draft.Topology.Order);
        int[] level = draft.Topology.Level;
        IEnumerable<int> all = Enumerable.Range(0, draft.Neurons.Count);
        IEnumerable<int> earlier = all.Where(neuron => level[neuron] < level[reader]);

        int sourceCount = draft.Random.Between(1, MostSourcesOfNewNeuron);
        long[] sources = draft.Ids(draft.Random.Sample(earlier, sourceCount));
        Activation activation = draft.Random.Pick(Enum.GetValues<Activation>());

        long[] added = Blocks.Plain(draft, sources, width: 1, activation);
        draft.Connect(added, [draft.Id(reader)]);
    }

    public static void RemoveNeuron(Draft draft) => draft.Remove([draft.Random.Pick(draft.Topology.Order)]);

    public static void AddLink(Draft draft)
    {
        bool isSpecial = draft.Settings.AllowsGates && draft.Random.Chance(SpecialLabelChance);
        LinkLabel label = isSpecial ? draft.Random.Pick(SpecialLabels) : LinkLabel.Ordinary;

        long from = draft.Random.Pick(draft.Neurons).Id;
        long to = draft.Id(draft.Random.Pick(draft.Topology.Order));
        draft.Links.Add(new Link(from, to, label));
    }

    public static void RemoveLink(Draft draft) => TakeLink(draft);

    public static void SplitLink(Draft draft)
    {
        if (TakeLink(draft) is not { } link)
            return;

        Activation activation = draft.Random.Pick(Enum.GetValues<Activation>());
        long middle = draft.Add(activation);

        LinkLabel firstLabel = link.Label == LinkLabel.Competitive ? LinkLabel.Competitive : LinkLabel.Ordinary;
        draft.Links.Add(new Link(link.From, middle, firstLabel));
        draft.Links.Add(link with { From = middle });
    }

    public static void RelabelLink(Draft draft)
    {
        if (TakeLink(draft) is not { } link)
            return;

        // Less than a full turn through the labels, so the new one always differs.
        int shift = draft.Random.Between(1, LabelCount - 1);
        var label = (LinkLabel)(((int)link.Label + shift) % LabelCount);
        draft.Links.Add(link.Key with { Label = label });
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
