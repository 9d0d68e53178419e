using System.Collections.Immutable;

namespace EvoExperts.Genomes;

/// <summary>A competitive group. Members are neuron indices, by ascending id.</summary>
internal sealed record Group(int[] Members, LearningRule Rule, WinnerSelection Selection);

/// <summary>A link seen from its target: the source's index, and the weight's place in parameter order.</summary>
internal readonly record struct Feed(int Source, int Parameter);

/// <summary>A graph by neuron index, with its groups and levels. Building one is what validates a genome.</summary>
internal sealed partial class Topology
{
    private readonly Dictionary<long, int> indices;

    private Topology(ImmutableArray<Neuron> neurons, ImmutableArray<Link> links)
    {
        Neurons = neurons;
        Links = links;
        indices = new Dictionary<long, int>(neurons.Length);
        Inputs = WithRole(NeuronRole.Input);
        Outputs = WithRole(NeuronRole.Output);
        Feeds = new Feed[neurons.Length][];
        Gates = new int[neurons.Length][];
        BiasParameter = new int[neurons.Length];
        GroupOf = new Group?[neurons.Length];
        Level = new int[neurons.Length];
        Array.Fill(Feeds, []);
        Array.Fill(Gates, []);
    }

    public ImmutableArray<Neuron> Neurons { get; }

    public ImmutableArray<Link> Links { get; }

    public int[] Inputs { get; }

    public int[] Outputs { get; }

    public Feed[][] Feeds { get; }

    public int[][] Gates { get; }

    public int[] BiasParameter { get; }

    public Group?[] GroupOf { get; }

    public List<Group> Groups { get; } = [];

    /// <summary>0 for inputs, otherwise one more than the deepest source. A group shares one level.</summary>
    public int[] Level { get; }

    /// <summary>All but the inputs, sources before their readers, the members of a group side by side.</summary>
    public List<int> Order { get; } = [];

    public int ParameterCount { get; private set; }

    public static Topology? TryBuild(
        ImmutableArray<Neuron> neurons,
        ImmutableArray<Link> sortedLinks,
        LearningGenes learning,
        out string problem
    )
    {
        var topology = new Topology(neurons, sortedLinks);
        problem = topology.Build(learning) ?? "";
        return problem.Length == 0 ? topology : null;
    }

    public int IndexOf(long id) => indices[id];

    public bool Contains(long id) => indices.ContainsKey(id);

    public IEnumerable<int> Sources(int neuron) => Feeds[neuron].Select(feed => feed.Source).Concat(Gates[neuron]);

    /// <summary>In words, such as "gated tanh".</summary>
    public string KindOf(int neuron)
    {
        NeuronRole role = Neurons[neuron].Role;
        if (role == NeuronRole.Input)
            return "input";

        string suffix = role == NeuronRole.Output ? " output" : "";
        if (GroupOf[neuron] is not null)
            return "competing" + suffix;

        string prefix = Gates[neuron].Length > 0 ? "gated " : "";
        return prefix + Words.Of(Neurons[neuron].Activation) + suffix;
    }

    /// <summary>Which neurons can affect an output.</summary>
    public bool[] FindLive()
    {
        bool[] live = new bool[Neurons.Length];
        foreach (int output in Outputs)
            live[output] = true;

        for (int position = Order.Count - 1; position >= 0; position--)
        {
            int neuron = Order[position];
            if (GroupOf[neuron] is { } group && neuron == group.Members[^1])
                SpreadToRivals(group, live);
            if (!live[neuron])
                continue;

            foreach (Feed feed in Feeds[neuron])
                live[feed.Source] = true;
            foreach (int gate in Gates[neuron])
                live[gate] = true;
        }

        return live;
    }

    // Every member of a group affects the states of all the others.
    private static void SpreadToRivals(Group group, bool[] live)
    {
        if (!group.Members.Any(member => live[member]))
            return;

        foreach (int member in group.Members)
            live[member] = true;
    }

    private int[] WithRole(NeuronRole role) =>
        [.. Enumerable.Range(0, Neurons.Length).Where(index => Neurons[index].Role == role)];
}
