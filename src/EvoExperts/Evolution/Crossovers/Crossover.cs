using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>Mixes two genomes' parts. A neuron is matched by its id, and a link by its ends, label and delay.</summary>
internal static class Crossover
{
    private const double GraftChance = 0.5;
    private const double SwapChance = 0.3;

    // The other parent's activations are taken all or none; its biases and weights one by one.
    private const double OtherActivationsChance = 0.3;
    private const double OtherParameterChance = 0.5;

    public static Genome? Cross(BreedingContext breeding, Genome fitter, Genome other)
    {
        LearningGenes genes = LearningMutations.Mix(fitter.Learning, other.Learning, breeding.Random);
        var draft = new Draft(breeding, fitter) { Genes = genes };
        MixMatchingNeurons(draft, other);
        MixMatchingWeights(draft, other);

        if (breeding.Random.Chance(GraftChance))
            Graft(draft, other);
        else
            SwapStretch(draft, other);

        return draft.Build();
    }

    private static void MixMatchingNeurons(Draft draft, Genome other)
    {
        bool takesActivations = draft.Random.Chance(OtherActivationsChance);
        for (int at = 0; at < draft.Neurons.Count; at++)
        {
            Neuron own = draft.Neurons[at];
            if (!other.Topology.Contains(own.Id))
                continue;

            Neuron match = other.Topology.NeuronOf(own.Id);
            if (takesActivations)
                own = own with { Activation = match.Activation, Slope = match.Slope };
            if (match.Bias != own.Bias && draft.Random.Chance(OtherParameterChance))
                own = own with { Bias = match.Bias };

            draft.Neurons[at] = own;
        }
    }

    private static void MixMatchingWeights(Draft draft, Genome other)
    {
        var weighted = other.Links.Where(link => link.Weight is not null).ToDictionary(link => link.Key);
        if (weighted.Count == 0)
            return;

        for (int at = 0; at < draft.Links.Count; at++)
        {
            if (weighted.TryGetValue(draft.Links[at].Key, out Link match) && draft.Random.Chance(OtherParameterChance))
                draft.Links[at] = match;
        }
    }

    /// <summary>
    /// Among the neurons both parents have, those in a range of ids take their outgoing links from the other.
    /// </summary>
    private static void SwapStretch(Draft draft, Genome other)
    {
        long oneEnd = draft.Random.Pick(draft.Neurons).Id;
        long otherEnd = draft.Random.Pick(draft.Neurons).Id;
        long first = Math.Min(oneEnd, otherEnd);
        long last = Math.Max(oneEnd, otherEnd);

        bool InStretch(long id) => id >= first && id <= last;
        bool BothHave(long id) => other.Topology.Contains(id) && draft.Topology.Contains(id);
        bool Swaps(Link link) =>
            InStretch(link.From) && link.Label != LinkLabel.Competitive && BothHave(link.From) && BothHave(link.To);

        draft.Links.RemoveAll(Swaps);
        draft.Links.AddRange(other.Links.Where(Swaps));
    }

    /// <summary>Brings over an expert, or else a layer, with whatever it reads and the child lacks.</summary>
    private static void Graft(Draft draft, Genome donor)
    {
        long IdOf(int neuron) => donor.Neurons[neuron].Id;
        bool IsNew(int neuron) => !draft.Topology.Contains(IdOf(neuron));

        int[] tips = ChooseTips(donor.Topology, IsNew, draft.Random);
        if (tips.Length == 0)
            return;

        HashSet<int> graft = WithAllTheyNeed(donor.Topology, tips, IsNew);
        Link[] links = LinksOfGraft(draft, donor, [.. graft.Select(IdOf)]);
        draft.Neurons.AddRange(graft.Order().Select(neuron => donor.Neurons[neuron]));
        draft.Links.AddRange(links);

        // A tip whose readers stayed behind in the donor would be dead.
        IEnumerable<long> unread = tips.Select(IdOf)
            .Except(links.Where(link => link.Delay == 0).Select(link => link.From));
        draft.Connect(unread, draft.Outputs);
        if (draft.Random.Chance(SwapChance))
            MakeRoom(draft, donor);
    }

    /// <summary>Turns a graft into a swap: one of the child's experts that the donor does without goes.</summary>
    private static void MakeRoom(Draft draft, Genome donor)
    {
        Expert[] own =
        [
            .. Expert.FindAll(draft.Topology).Where(expert => !donor.Topology.Contains(draft.Id(expert.Member))),
        ];
        if (own.Length == 0)
            return;

        Expert leaving = draft.Random.Pick(own);
        draft.Remove([leaving.Member, .. leaving.Body]);
    }

    /// <summary>The new neurons of one of the donor's experts or layers; none if the donor has nothing new.</summary>
    private static int[] ChooseTips(Topology donor, Func<int, bool> isNew, SeededRandom random)
    {
        int[] strangers = [.. donor.Order.Where(isNew)];
        if (strangers.Length == 0)
            return [];

        Expert[] experts = [.. Expert.FindAll(donor).Where(expert => expert.Gated.Any(isNew))];
        int[] chosen = experts.Length > 0 ? random.Pick(experts).Gated : Layers.Around(donor, random.Pick(strangers));
        return [.. chosen.Where(isNew)];
    }

    /// <summary>The tips, and every new neuron that they depend on as a source or gate at any delay, or as a rival.</summary>
    private static HashSet<int> WithAllTheyNeed(Topology donor, int[] tips, Func<int, bool> isNew)
    {
        int[] RivalsOf(int neuron) => donor.GroupOf[neuron]?.Members ?? [];

        return Topology.Reachable(tips, neuron => donor.NeuronsRead(neuron).Concat(RivalsOf(neuron)).Where(isNew));
    }

    /// <summary>The donor's links that touch the graft, and of which the child will have both ends.</summary>
    private static Link[] LinksOfGraft(Draft draft, Genome donor, HashSet<long> graft)
    {
        bool ChildHas(long id) => graft.Contains(id) || draft.Topology.Contains(id);

        return [.. donor.Links.Where(link => link.Touches(graft) && ChildHas(link.From) && ChildHas(link.To))];
    }
}
