namespace EvoExperts.Genomes;

/// <summary>What changed between two genomes, matched by historical identity.</summary>
internal sealed class GenomeDiff
{
    private const int GeneDigits = 3;
    private readonly List<string> changes = [];

    public GenomeDiff(Genome before, Genome after)
    {
        AddedNeurons = NeuronsOnlyIn(after, before);
        RemovedNeurons = NeuronsOnlyIn(before, after);
        ChangedNeurons = [.. after.Neurons.Where(neuron => HasChanged(neuron, before)).Select(neuron => neuron.Id)];
        AddedLinks = LinksOnlyIn(after, before);
        RemovedLinks = LinksOnlyIn(before, after);

        NoteStructure();
        Note(CountChangedWeights(before, after), "starting weight", "changed");
        NoteLearning(before.Learning, after.Learning);
        if (changes.Count == 0 && before.Hash != after.Hash)
            changes.Add("inherited weights changed");
    }

    public long[] AddedNeurons { get; }

    public long[] RemovedNeurons { get; }

    public long[] ChangedNeurons { get; }

    public Link[] AddedLinks { get; }

    public Link[] RemovedLinks { get; }

    /// <summary>In words; empty when nothing changed.</summary>
    public IReadOnlyList<string> Changes => changes;

    private static long[] NeuronsOnlyIn(Genome genome, Genome other) =>
        [.. genome.Neurons.Select(neuron => neuron.Id).Where(id => !other.Topology.Contains(id))];

    private static Link[] LinksOnlyIn(Genome genome, Genome other) =>
        [.. genome.Links.ExceptBy(other.Links.Select(link => link.Key), link => link.Key)];

    private static bool HasChanged(Neuron neuron, Genome before)
    {
        if (!before.Topology.Contains(neuron.Id))
            return false;

        // A new bias is counted among the starting weights instead.
        Neuron old = before.Topology.NeuronOf(neuron.Id);
        return old with { Bias = neuron.Bias } != neuron;
    }

    private static int CountChangedWeights(Genome before, Genome after)
    {
        var oldWeights = before.Parameters().ToDictionary(link => link.Key, link => link.Weight);
        return after.Parameters().Count(IsChanged);

        bool IsChanged(Link link) => oldWeights.TryGetValue(link.Key, out double? old) && old != link.Weight;
    }

    private void NoteStructure()
    {
        Note(AddedNeurons.Length, "neuron", "added");
        Note(RemovedNeurons.Length, "neuron", "removed");
        Note(ChangedNeurons.Length, "neuron", "changed");

        static string KindOf(Link link) => $"{(link.Delay > 0 ? "delayed " : "")}{Words.Of(link.Label)} link";

        IEnumerable<Link> all = AddedLinks.Concat(RemovedLinks).OrderBy(link => (link.Delay > 0, link.Label));
        foreach (string noun in all.Select(KindOf).Distinct())
        {
            Note(AddedLinks.Count(link => KindOf(link) == noun), noun, "added");
            Note(RemovedLinks.Count(link => KindOf(link) == noun), noun, "removed");
        }
    }

    private void NoteLearning(LearningGenes before, LearningGenes after)
    {
        foreach (NumericGene gene in LearningGenes.Numeric)
        {
            if (gene.Get(before) == gene.Get(after))
                continue;
            string oldValue = Words.Number(gene.Get(before), GeneDigits);
            string newValue = Words.Number(gene.Get(after), GeneDigits);
            changes.Add($"{gene.Name} {oldValue} to {newValue}");
        }

        if (before.Adaptive != after.Adaptive)
            changes.Add(after.Adaptive ? "adaptive rates on" : "adaptive rates off");
        if (before.Bundled != after.Bundled)
            changes.Add(after.Bundled ? "bundles on" : "bundles off");
    }

    private void Note(int count, string noun, string verb)
    {
        if (count > 0)
            changes.Add($"{Words.Count(count, noun)} {verb}");
    }
}
