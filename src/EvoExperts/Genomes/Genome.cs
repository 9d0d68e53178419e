using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace EvoExperts.Genomes;

/// <summary>An immutable, valid graph of neurons and labelled links, with the settings it learns by.</summary>
public sealed class Genome
{
    internal const int Trials = 16;

    /// <summary>Builds a genome. Inputs and outputs take their order from <paramref name="neurons"/>.</summary>
    /// <exception cref="InputException">The graph is not valid.</exception>
    public Genome(IEnumerable<Neuron> neurons, IEnumerable<Link> links)
        : this(neurons, links, LearningGenes.Paper)
    {
    }

    internal Genome(IEnumerable<Neuron> neurons, IEnumerable<Link> links, LearningGenes learning, float[]? trialWeights = null)
        : this(Topology.TryBuild([.. neurons], Sorted(links), learning, out string problem) ?? throw new InputException(problem), learning, trialWeights)
    {
    }

    private Genome(Topology topology, LearningGenes learning, float[]? trialWeights)
    {
        Topology = topology;
        Learning = learning;
        TrialWeights = trialWeights;
        if (trialWeights is not null && trialWeights.Length != ParameterCount * Trials)
            throw new InputException($"trialWeights holds {trialWeights.Length} numbers, but {ParameterCount} parameters need {ParameterCount * Trials}.");
    }

    /// <summary>The neurons, in the order given.</summary>
    public ImmutableArray<Neuron> Neurons => Topology.Neurons;

    /// <summary>The links, sorted by target, source and label.</summary>
    public ImmutableArray<Link> Links => Topology.Links;

    /// <summary>The number of weights and biases.</summary>
    public int ParameterCount => Topology.ParameterCount;

    /// <summary>Sixteen hexadecimal digits that identify everything in the genome.</summary>
    public string Hash => field ??= HashOf(Bytes);

    internal Topology Topology { get; }

    internal LearningGenes Learning { get; }

    /// <summary>Each trial's own weights, as [parameter][trial]. NaN stands for a weight still to be drawn.</summary>
    internal float[]? TrialWeights { get; }

    internal byte[] Bytes => field ??= GenomeCodec.Encode(this);

    /// <summary>What the search charges for: parameters, and the links that have none.</summary>
    internal int Size => Links.Length + Neurons.Length - Topology.Inputs.Length;

    /// <summary>Reads a genome file.</summary>
    /// <exception cref="InputException">The file is missing or not a valid genome.</exception>
    public static Genome Load(string path)
    {
        string json = Files.ReadText(path);
        return InputException.At(path, () => Parse(json));
    }

    /// <summary>Reads the text of a genome file.</summary>
    /// <exception cref="InputException">The text is not a valid genome.</exception>
    public static Genome Parse(string json) => GenomeJson.Read(JsonField.Parse(json));

    /// <summary>The text of this genome's file.</summary>
    public string ToJson() => GenomeJson.Format(this);

    /// <summary>Writes the genome's file, replacing any other in one step.</summary>
    public void Save(string path) => Files.Replace(path, ToJson());

    /// <summary>Another graph that learns as this one does, or null if that graph is not valid.</summary>
    public Genome? TryRewire(IEnumerable<Neuron> neurons, IEnumerable<Link> links) => TryCreate(neurons, links, Learning);

    internal static Genome? TryCreate(IEnumerable<Neuron> neurons, IEnumerable<Link> links, LearningGenes learning, bool mergesRepeats = false) =>
        Topology.TryBuild([.. neurons], mergesRepeats ? WithoutRepeats(Sorted(links)) : Sorted(links), learning, out _) is { } topology ? new Genome(topology, learning, null) : null;

    internal Genome With(LearningGenes learning) =>
        learning.Rule == Learning.Rule && learning.Selection == Learning.Selection
            ? new Genome(Topology, learning, TrialWeights)
            : new Genome(Neurons, Links, learning, TrialWeights);

    internal static string HashOf(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 8);

    /// <summary>One rule and selection for all groups, whatever they named before.</summary>
    internal Genome WithRule(LearningRule rule, WinnerSelection? selection) =>
        new(Neurons.Select(neuron => neuron with { Rule = null, Selection = null }), Links, Learning with { Rule = rule, Selection = selection }, TrialWeights);

    internal Genome WithTrialWeights(float[]? trialWeights) => new(Topology, Learning, trialWeights);

    /// <summary>In parameter order: the biases of all but the inputs, then the ordinary links. A bias is a link to itself.</summary>
    internal IEnumerable<Link> Parameters() =>
        Neurons.Where(neuron => neuron.Role != NeuronRole.Input)
            .Select(neuron => new Link(neuron.Id, neuron.Id, LinkLabel.Ordinary, neuron.Bias))
            .Concat(Links.Where(link => link.Label == LinkLabel.Ordinary));

    internal Genome WithParameters(Func<int, double?> valueOf)
    {
        int parameter = 0;
        Neuron[] neurons = [.. Neurons.Select(neuron => neuron.Role == NeuronRole.Input ? neuron : neuron with { Bias = valueOf(parameter++) })];
        Link[] links = [.. Links.Select(link => link.Label == LinkLabel.Ordinary ? link with { Weight = valueOf(parameter++) } : link)];
        return new Genome(neurons, links, Learning);
    }

    internal Genome WithoutWeights() => WithParameters(_ => null);

    /// <summary>One trial's weights written into the graph, each as the shortest decimal that reads back the same.</summary>
    internal Genome Trial(int trial) => WithParameters(parameter =>
    {
        float weight = TrialWeights![(parameter * Trials) + trial];
        var invariant = System.Globalization.CultureInfo.InvariantCulture;
        return float.IsFinite(weight) ? double.Parse(weight.ToString("R", invariant), invariant) : null;
    });

    // Of equal links the one with the greatest weight stays, which does not depend on how the sort ordered them.
    private static ImmutableArray<Link> WithoutRepeats(ImmutableArray<Link> sorted)
    {
        Link[] links = ImmutableCollectionsMarshal.AsArray(sorted)!;
        int kept = 0;
        foreach (Link link in links)
        {
            if (kept == 0 || Link.Compare(links[kept - 1], link) != 0)
                links[kept++] = link;
            else if (Nullable.Compare(link.Weight, links[kept - 1].Weight) > 0)
                links[kept - 1] = link;
        }

        return kept == links.Length ? sorted : sorted[..kept];
    }

    private static ImmutableArray<Link> Sorted(IEnumerable<Link> links)
    {
        Link[] all = [.. links];
        int inOrder = 0;
        for (int index = 0; index < all.Length; index++)
        {
            all[index] = all[index].Normalised();
            if (inOrder == index && (index == 0 || Link.Compare(all[index - 1], all[index]) <= 0))
                inOrder++;
        }

        // Mutations append a few links to a sorted list, so sort those and merge from the back.
        Link[] added = all[inOrder..];
        Array.Sort(added, Link.Compare);
        for (int old = inOrder - 1, next = added.Length - 1; next >= 0;)
            all[old + next + 1] = old >= 0 && Link.Compare(all[old], added[next]) > 0 ? all[old--] : added[next--];
        return ImmutableCollectionsMarshal.AsImmutableArray(all);
    }
}
