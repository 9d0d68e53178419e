using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>Genes are aligned by historical identity: a neuron by its id, a link by its ends and label.</summary>
internal static class Crossover
{
    public static Genome? Cross(Workshop workshop, Genome fitter, Genome other)
    {
        var draft = new Draft(workshop, fitter) { Genes = LearningMutations.Mix(fitter.Learning, other.Learning, workshop.Random) };
        MixMatchingGenes(draft, other);
        if (workshop.Random.Chance(0.5))
            Graft(draft, other);
        else
            SwapStretch(draft, other);
        return draft.Build();
    }

    private static void MixMatchingGenes(Draft draft, Genome other)
    {
        bool takesActivations = draft.Random.Chance(0.3);
        for (int at = 0; at < draft.Neurons.Count; at++)
        {
            Neuron own = draft.Neurons[at];
            if (!other.Topology.Contains(own.Id))
                continue;
            Neuron match = other.Neurons[other.Topology.IndexOf(own.Id)];
            own = takesActivations ? own with { Activation = match.Activation, Slope = match.Slope } : own;
            draft.Neurons[at] = match.Bias != own.Bias && draft.Random.Chance(0.5) ? own with { Bias = match.Bias } : own;
        }

        Dictionary<(long, long, LinkLabel), Link> weighted = other.Links.Where(link => link.Weight is not null).ToDictionary(link => link.Key);
        for (int at = 0; at < draft.Links.Count && weighted.Count > 0; at++)
        {
            if (weighted.TryGetValue(draft.Links[at].Key, out Link match) && draft.Random.Chance(0.5))
                draft.Links[at] = match;
        }
    }

    /// <summary>Among the neurons both parents have, those in a range of ids take their outgoing links from the other.</summary>
    private static void SwapStretch(Draft draft, Genome other)
    {
        long[] ends = [.. Enumerable.Range(0, 2).Select(_ => draft.Random.Pick(draft.Neurons).Id).Order()];
        bool Swaps(Link link) => link.From >= ends[0] && link.From <= ends[1] && link.Label != LinkLabel.Competitive
            && other.Topology.Contains(link.From) && other.Topology.Contains(link.To) && draft.Topology.Contains(link.From) && draft.Topology.Contains(link.To);
        draft.Links.RemoveAll(Swaps);
        draft.Links.AddRange(other.Links.Where(Swaps));
    }

    /// <summary>Brings over an expert, or else a layer, with whatever it reads and the child lacks.</summary>
    private static void Graft(Draft draft, Genome donor)
    {
        Topology theirs = donor.Topology;
        bool IsNew(int neuron) => !draft.Topology.Contains(donor.Neurons[neuron].Id);
        Expert[] experts = [.. Expert.FindAll(theirs).Where(expert => expert.Gated.Any(IsNew))];
        int[] strangers = [.. theirs.Order.Where(IsNew)];
        if (strangers.Length == 0)
            return;
        int[] tips = [.. (experts.Length > 0 ? draft.Random.Pick(experts).Gated : Layers.Around(theirs, draft.Random.Pick(strangers))).Where(IsNew)];
        HashSet<int> graft = [.. tips];
        for (Stack<int> open = new(tips); open.TryPop(out int neuron);)
        {
            foreach (int needed in theirs.Sources(neuron).Concat(theirs.GroupOf[neuron]?.Members ?? []).Where(IsNew).Where(graft.Add))
                open.Push(needed);
        }

        HashSet<long> ids = [.. graft.Select(neuron => donor.Neurons[neuron].Id)];
        bool Has(long id) => ids.Contains(id) || draft.Topology.Contains(id);
        Link[] links = [.. donor.Links.Where(link => (ids.Contains(link.From) || ids.Contains(link.To)) && Has(link.From) && Has(link.To))];
        draft.Neurons.AddRange(graft.Order().Select(neuron => donor.Neurons[neuron]));
        draft.Links.AddRange(links);
        draft.Connect(tips.Select(tip => donor.Neurons[tip].Id).Except(links.Select(link => link.From)), draft.Outputs);
    }
}
