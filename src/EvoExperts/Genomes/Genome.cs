using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace EvoExperts.Genomes;

/// <summary>An immutable, valid graph of neurons and labelled links, with the settings it learns by.</summary>
public sealed class Genome
{
    internal const int Trials = 16;
    private const int HashBytes = 8;

    /// <summary>Builds a genome. Inputs and outputs take their order from <paramref name="neurons"/>.</summary>
    /// <exception cref="InputException">The graph is not valid.</exception>
    public Genome(IEnumerable<Neuron> neurons, IEnumerable<Link> links)
        : this(neurons, links, LearningGenes.Paper) { }

    internal Genome(
        IEnumerable<Neuron> neurons,
        IEnumerable<Link> links,
        LearningGenes learning,
        float[]? trialWeights = null
    )
        : this(BuildTopology(neurons, links, learning), learning, trialWeights) { }

    private Genome(Topology topology, LearningGenes learning, float[]? trialWeights)
    {
        Topology = topology;
        Learning = learning;
        TrialWeights = trialWeights;

        int needed = ParameterCount * Trials;
        if (trialWeights is not null && trialWeights.Length != needed)
        {
            throw new InputException(
                $"trialWeights holds {trialWeights.Length} numbers, but {ParameterCount} parameters need {needed}."
            );
        }
    }

    /// <summary>The neurons, in the order given.</summary>
    public ImmutableArray<Neuron> Neurons => Topology.Neurons;

    /// <summary>The links, sorted by target, source, label and delay.</summary>
    public ImmutableArray<Link> Links => Topology.Links;

    /// <summary>The number of weights and biases.</summary>
    public int ParameterCount => Topology.ParameterCount;

    /// <summary>Sixteen hexadecimal digits that identify everything in the genome.</summary>
    public string Hash => field ??= HashOf(Bytes);

    internal bool HasGates => Links.Any(link => link.Label != LinkLabel.Ordinary);

    internal Topology Topology { get; }

    internal LearningGenes Learning { get; }

    /// <summary>Whether any link is delayed.</summary>
    internal bool HasDelays => Topology.Taps.Count > 0;

    /// <summary>Whether its experts take turns, under the markov rule.</summary>
    internal bool IsSwitching => Topology.MarkovGroup is not null;

    /// <summary>Whether it carries anything from one sample to the next.</summary>
    internal bool HasMemory => HasDelays || IsSwitching;

    /// <summary>Each trial's own weights, as [parameter][trial]. NaN stands for a weight still to be drawn.</summary>
    internal float[]? TrialWeights { get; }

    internal byte[] Bytes => field ??= GenomeCodec.Encode(this);

    /// <summary>What the search charges for: parameters, and the links that have none.</summary>
    internal int Size => Links.Length + Neurons.Length - Topology.Inputs.Length;

    /// <summary>Reads a genome file.</summary>
    /// <exception cref="InputException">The file is missing or not a valid genome.</exception>
    public static Genome Load(string path) => JsonField.Load(path, GenomeJson.Read);

    /// <summary>Reads the text of a genome file.</summary>
    /// <exception cref="InputException">The text is not a valid genome.</exception>
    public static Genome Parse(string json) => GenomeJson.Read(JsonField.Parse(json));

    /// <summary>The text of this genome's file.</summary>
    public string ToJson() => GenomeJson.Format(this);

    /// <summary>Writes the genome's file, replacing any other in one step.</summary>
    public void Save(string path) => Files.Replace(path, ToJson());

    /// <summary>Another graph that learns as this one does, or null if that graph is not valid.</summary>
    public Genome? TryRewire(IEnumerable<Neuron> neurons, IEnumerable<Link> links) =>
        TryCreate(neurons, links, Learning);

    internal static Genome? TryCreate(
        IEnumerable<Neuron> neurons,
        IEnumerable<Link> links,
        LearningGenes learning,
        bool mergesRepeats = false
    )
    {
        ImmutableArray<Neuron> allNeurons = [.. neurons];
        ImmutableArray<Link> sortedLinks = Sorted(links);
        if (mergesRepeats)
            sortedLinks = WithoutRepeats(sortedLinks);

        Topology? topology = Topology.TryBuild(allNeurons, sortedLinks, learning, out _);
        return topology is null ? null : new Genome(topology, learning, trialWeights: null);
    }

    internal Genome With(LearningGenes learning)
    {
        bool keepsGroups = learning.Rule == Learning.Rule && learning.Selection == Learning.Selection;
        return keepsGroups
            ? new Genome(Topology, learning, TrialWeights)
            : new Genome(Neurons, Links, learning, TrialWeights);
    }

    internal static string HashOf(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, HashBytes);

    /// <summary>One rule for all groups, whatever they named before. The default selection is the paper's for it.</summary>
    /// <exception cref="InputException">The selection does not go with the rule.</exception>
    public Genome WithRule(LearningRule rule, WinnerSelection? selection = null)
    {
        if (!Enum.IsDefined(rule) || !Enum.IsDefined(selection ?? default))
            throw new InputException("there is no such rule or selection.");

        IEnumerable<Neuron> neurons = Neurons.Select(neuron => neuron with { Rule = null, Selection = null });
        LearningGenes learning = Learning with { Rule = rule, Selection = selection };
        return new Genome(neurons, Links, learning, TrialWeights);
    }

    internal Genome WithTrialWeights(float[]? trialWeights) => new(Topology, Learning, trialWeights);

    /// <summary>
    /// In parameter order: the biases of all but the inputs, then the ordinary links. A bias is a link to itself.
    /// </summary>
    internal IEnumerable<Link> Parameters()
    {
        IEnumerable<Link> biases = Neurons
            .Where(neuron => neuron.Role != NeuronRole.Input)
            .Select(neuron => new Link(neuron.Id, neuron.Id, LinkLabel.Ordinary, neuron.Bias));
        IEnumerable<Link> weights = Links.Where(link => link.Label == LinkLabel.Ordinary);
        return biases.Concat(weights);
    }

    internal Genome WithParameters(Func<int, double?> valueOf)
    {
        int parameter = 0;

        Neuron[] neurons = [.. Neurons];
        for (int index = 0; index < neurons.Length; index++)
        {
            if (neurons[index].Role == NeuronRole.Input)
                continue;
            neurons[index] = neurons[index] with { Bias = valueOf(parameter) };
            parameter++;
        }

        Link[] links = [.. Links];
        for (int index = 0; index < links.Length; index++)
        {
            if (links[index].Label != LinkLabel.Ordinary)
                continue;
            links[index] = links[index] with { Weight = valueOf(parameter) };
            parameter++;
        }

        return new Genome(neurons, links, Learning);
    }

    /// <summary>The same graph, whose weights and biases are all drawn when training starts.</summary>
    public Genome WithoutWeights() => WithParameters(_ => null);

    /// <summary>
    /// One trial's weights written into the graph, each as the shortest decimal that reads back the same.
    /// </summary>
    internal Genome Trial(int trial) =>
        WithParameters(parameter => ShortestDecimal(TrialWeights![(parameter * Trials) + trial]));

    /// <summary>Without the hidden neurons that cannot affect an output.</summary>
    internal Genome WithoutUnreadNeurons()
    {
        bool[] live = Topology.FindLive();
        var unread = Neurons.Where((neuron, at) => !live[at] && neuron.Role == NeuronRole.Hidden);
        HashSet<long> dead = [.. unread.Select(neuron => neuron.Id)];
        if (dead.Count == 0)
            return this;

        IEnumerable<Neuron> neurons = Neurons.Where(neuron => !dead.Contains(neuron.Id));
        IEnumerable<Link> links = Links.Where(link => !link.Touches(dead));
        return new Genome(neurons, links, Learning);
    }

    /// <summary>One trial's weights, in parameter order.</summary>
    internal float[] WeightsOfTrial(int trial) =>
        [.. Enumerable.Range(0, ParameterCount).Select(parameter => TrialWeights![(parameter * Trials) + trial])];

    private static double? ShortestDecimal(float weight)
    {
        if (!float.IsFinite(weight))
            return null;

        string digits = weight.ToString("R", CultureInfo.InvariantCulture);
        return double.Parse(digits, CultureInfo.InvariantCulture);
    }

    private static Topology BuildTopology(IEnumerable<Neuron> neurons, IEnumerable<Link> links, LearningGenes learning)
    {
        Topology? topology = Topology.TryBuild([.. neurons], Sorted(links), learning, out string problem);
        return topology ?? throw new InputException(problem);
    }

    // Of equal links the one with the greatest weight stays, which does not depend on how the sort ordered them.
    private static ImmutableArray<Link> WithoutRepeats(ImmutableArray<Link> sorted)
    {
        Link[] links = ImmutableCollectionsMarshal.AsArray(sorted)!;
        int kept = 0;
        foreach (Link link in links)
        {
            bool isRepeat = kept > 0 && Link.Compare(links[kept - 1], link) == 0;
            if (!isRepeat)
            {
                links[kept] = link;
                kept++;
            }
            else if (Nullable.Compare(link.Weight, links[kept - 1].Weight) > 0)
            {
                links[kept - 1] = link;
            }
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
            if (inOrder < index)
                continue;
            if (index == 0 || Link.Compare(all[index - 1], all[index]) <= 0)
                inOrder++;
        }

        // Mutations append a few links to a sorted list, so sort those and merge from the back.
        Link[] added = all[inOrder..];
        Array.Sort(added, Link.Compare);
        MergeFromBack(all, inOrder, added);
        return ImmutableCollectionsMarshal.AsImmutableArray(all);
    }

    private static void MergeFromBack(Link[] all, int inOrder, Link[] added)
    {
        int lastOld = inOrder - 1;
        int lastAdded = added.Length - 1;
        while (lastAdded >= 0)
        {
            int place = lastOld + lastAdded + 1;
            if (lastOld >= 0 && Link.Compare(all[lastOld], added[lastAdded]) > 0)
            {
                all[place] = all[lastOld];
                lastOld--;
            }
            else
            {
                all[place] = added[lastAdded];
                lastAdded--;
            }
        }
    }
}
