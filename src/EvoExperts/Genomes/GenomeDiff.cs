namespace EvoExperts.Genomes;

/// <summary>What changed between two genomes, matched by historical identity.</summary>
internal sealed class GenomeDiff
{
    public GenomeDiff(Genome before, Genome after)
    {
        AddedNeurons = [.. after.Neurons.Select(neuron => neuron.Id).Where(id => !before.Topology.Contains(id))];
        RemovedNeurons = [.. before.Neurons.Select(neuron => neuron.Id).Where(id => !after.Topology.Contains(id))];
        ChangedNeurons = [.. after.Neurons.Where(neuron => before.Topology.Contains(neuron.Id)
            && before.Neurons[before.Topology.IndexOf(neuron.Id)] with { Bias = neuron.Bias } != neuron).Select(neuron => neuron.Id)];
        AddedLinks = [.. after.Links.ExceptBy(before.Links.Select(link => link.Key), link => link.Key)];
        RemovedLinks = [.. before.Links.ExceptBy(after.Links.Select(link => link.Key), link => link.Key)];

        List<string> changes = [];
        void Note(int count, string noun, string verb) => changes.AddRange(count > 0 ? [$"{Words.Count(count, noun)} {verb}"] : []);
        Note(AddedNeurons.Length, "neuron", "added");
        Note(RemovedNeurons.Length, "neuron", "removed");
        Note(ChangedNeurons.Length, "neuron", "changed");
        foreach (LinkLabel label in Enum.GetValues<LinkLabel>())
        {
            Note(AddedLinks.Count(link => link.Label == label), $"{Words.Of(label)} link", "added");
            Note(RemovedLinks.Count(link => link.Label == label), $"{Words.Of(label)} link", "removed");
        }

        Dictionary<(long, long, LinkLabel), double?> weights = before.Parameters().ToDictionary(link => link.Key, link => link.Weight);
        Note(after.Parameters().Count(link => weights.TryGetValue(link.Key, out double? old) && old != link.Weight), "starting weight", "changed");
        changes.AddRange(LearningGenes.Numeric.Where(gene => gene.Get(before.Learning) != gene.Get(after.Learning))
            .Select(gene => $"{gene.Name} {Words.Number(gene.Get(before.Learning), 3)} to {Words.Number(gene.Get(after.Learning), 3)}"));
        if (before.Learning.Adaptive != after.Learning.Adaptive)
            changes.Add($"adaptive rates {(after.Learning.Adaptive ? "on" : "off")}");
        if (changes.Count == 0 && before.Hash != after.Hash)
            changes.Add("inherited weights changed");
        Changes = changes;
    }

    public long[] AddedNeurons { get; }

    public long[] RemovedNeurons { get; }

    public long[] ChangedNeurons { get; }

    public Link[] AddedLinks { get; }

    public Link[] RemovedLinks { get; }

    /// <summary>In words; empty when nothing changed.</summary>
    public IReadOnlyList<string> Changes { get; }
}
