using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>
/// Does to one genome what made another better than its parent. Gains that arose in different lines then add up,
/// where without crossover all but one of them would die out.
/// </summary>
internal static class Transplant
{
    /// <param name="recipient">The genome to change.</param>
    /// <param name="breeding">Where the child is made.</param>
    /// <param name="before">The donor's parent.</param>
    /// <param name="after">The donor.</param>
    public static Genome? Into(Genome recipient, BreedingContext breeding, Genome before, Genome after)
    {
        LearningGenes genes = LearningMutations.Shift(recipient.Learning, before.Learning, after.Learning, power: 1);
        var draft = new Draft(breeding, recipient) { Genes = genes };
        var change = new GenomeDiff(before, after);
        foreach (long id in change.ChangedNeurons)
        {
            Neuron like = after.Topology.NeuronOf(id);
            draft.Change([id], own => own with { Activation = like.Activation, Slope = like.Slope });
        }

        HashSet<Link> removed = [.. change.RemovedLinks.Select(link => link.Key)];
        draft.Links.RemoveAll(link => removed.Contains(link.Key));
        draft.Remove(change.RemovedNeurons.Where(draft.Topology.Contains).Select(draft.Topology.IndexOf));

        HashSet<long> present = [.. draft.Neurons.Select(neuron => neuron.Id)];
        long[] added = [.. change.AddedNeurons.Except(present)];
        draft.Neurons.AddRange(added.Select(after.Topology.NeuronOf));
        present.UnionWith(added);
        draft.Links.AddRange(change.AddedLinks.Where(link => present.Contains(link.From) && present.Contains(link.To)));
        return draft.Build();
    }
}
