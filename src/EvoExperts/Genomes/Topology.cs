using System.Collections.Immutable;

namespace EvoExperts.Genomes;

/// <summary>A competitive group. Members are neuron indices, by ascending id.</summary>
internal sealed record Group(int[] Members, LearningRule Rule, WinnerSelection Selection);

/// <summary>A link seen from its target: the source's index, and the weight's place in parameter order.</summary>
internal readonly record struct Feed(int Source, int Parameter);

/// <summary>A neuron's state of some steps ago, which all its links with that delay share.</summary>
internal readonly record struct Tap(int Neuron, int Delay);

/// <summary>A graph by neuron index, with its groups and levels. Building one is what validates a genome.</summary>
internal sealed partial class Topology
{
    private readonly Dictionary<long, int> indices;
    private readonly Lazy<int> inputsRead;

    private Topology(ImmutableArray<Neuron> neurons, ImmutableArray<Link> links)
    {
        Neurons = neurons;
        Links = links;
        inputsRead = new Lazy<int>(CountInputsRead);
        indices = new Dictionary<long, int>(neurons.Length);
        Inputs = WithRole(NeuronRole.Input);
        Outputs = WithRole(NeuronRole.Output);
        Feeds = new Feed[neurons.Length][];
        Gates = new int[neurons.Length][];
        AllFeeds = new Feed[neurons.Length][];
        AllGates = new int[neurons.Length][];
        ReadsItself = new bool[neurons.Length];
        BiasParameter = new int[neurons.Length];
        GroupOf = new Group?[neurons.Length];
        Level = new int[neurons.Length];
        Array.Fill(Feeds, []);
        Array.Fill(Gates, []);
        Array.Fill(AllFeeds, []);
        Array.Fill(AllGates, []);
    }

    public ImmutableArray<Neuron> Neurons { get; }

    public ImmutableArray<Link> Links { get; }

    public int[] Inputs { get; }

    public int[] Outputs { get; }

    /// <summary>Without the delayed links, as <see cref="Gates"/>, levels and the order are too.</summary>
    public Feed[][] Feeds { get; }

    public int[][] Gates { get; }

    public List<Tap> Taps { get; } = [];

    /// <summary>With the delayed links, whose sources are taps. Those are numbered on from the neurons.</summary>
    public Feed[][] AllFeeds { get; }

    public int[][] AllGates { get; }

    /// <summary>For each neuron, whether an ordinary link gives it its own state of one step ago.</summary>
    public bool[] ReadsItself { get; }

    /// <summary>The neurons and the taps.</summary>
    public int SourceCount => Neurons.Length + Taps.Count;

    /// <summary>The numbers that the taps have as sources.</summary>
    public IEnumerable<int> TapSources => Enumerable.Range(Neurons.Length, Taps.Count);

    public int[] BiasParameter { get; }

    public Group?[] GroupOf { get; }

    public List<Group> Groups { get; } = [];

    /// <summary>The group whose experts take turns, if there is one.</summary>
    public Group? MarkovGroup { get; private set; }

    /// <summary>0 for inputs, otherwise one more than the deepest source. A group shares one level.</summary>
    public int[] Level { get; }

    /// <summary>All but the inputs, sources before their readers, the members of a group side by side.</summary>
    public List<int> Order { get; } = [];

    /// <summary>The same, level by level from the lowest.</summary>
    public IEnumerable<IGrouping<int, int>> Levels =>
        Order.GroupBy(neuron => Level[neuron]).OrderBy(level => level.Key);

    public int ParameterCount { get; private set; }

    /// <summary>How many of the inputs an undelayed ordinary link reads.</summary>
    public int InputsRead => inputsRead.Value;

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

    /// <summary>The starts, and all that any number of steps lead to from them.</summary>
    public static HashSet<int> Reachable(int[] starts, Func<int, IEnumerable<int>> step)
    {
        HashSet<int> found = [.. starts];
        Stack<int> open = new(starts);
        while (open.TryPop(out int neuron))
        {
            foreach (int next in step(neuron))
            {
                if (found.Add(next))
                    open.Push(next);
            }
        }

        return found;
    }

    public int IndexOf(long id) => indices[id];

    public Neuron NeuronOf(long id) => Neurons[IndexOf(id)];

    public bool Contains(long id) => indices.ContainsKey(id);

    public IEnumerable<int> Sources(int neuron) => Feeds[neuron].Select(feed => feed.Source).Concat(Gates[neuron]);

    /// <summary>The places of its bias, and then of the weights into it.</summary>
    public int[] ParametersOf(int neuron) =>
        [BiasParameter[neuron], .. AllFeeds[neuron].Select(feed => feed.Parameter)];

    public IEnumerable<int> AllSources(int neuron) =>
        AllFeeds[neuron].Select(feed => feed.Source).Concat(AllGates[neuron]);

    /// <summary>The neuron that a source stands for, and how old its state is.</summary>
    public Tap TapOf(int source) => source < Neurons.Length ? new Tap(source, 0) : Taps[source - Neurons.Length];

    /// <summary>The neurons that it reads or is gated by, at any delay.</summary>
    public IEnumerable<int> NeuronsRead(int neuron) => AllSources(neuron).Select(source => TapOf(source).Neuron);

    /// <summary>In words, such as "gated tanh".</summary>
    public string KindOf(int neuron)
    {
        NeuronRole role = Neurons[neuron].Role;
        if (role == NeuronRole.Input)
            return "input";

        string suffix = role == NeuronRole.Output ? " output" : "";
        if (GroupOf[neuron] is not null)
            return "competing" + suffix;

        string prefix = AllGates[neuron].Length > 0 ? "gated " : "";
        return prefix + Words.Of(Neurons[neuron].Activation) + suffix;
    }

    /// <summary>Which neurons can affect an output.</summary>
    public bool[] FindLive()
    {
        bool[] live = new bool[Neurons.Length];
        Stack<int> open = [];
        void Reach(int neuron)
        {
            if (!live[neuron])
                open.Push(neuron);
            live[neuron] = true;
        }

        Array.ForEach(Outputs, Reach);
        while (open.TryPop(out int neuron))
        {
            foreach (Feed feed in AllFeeds[neuron])
                Reach(TapOf(feed.Source).Neuron);
            foreach (int gate in AllGates[neuron])
                Reach(TapOf(gate).Neuron);

            // Every member of a group affects the states of all the others, which its first member passes on.
            if (GroupOf[neuron] is { Members: var members })
                Array.ForEach(neuron == members[0] ? members : members[..1], Reach);
        }

        return live;
    }

    private int[] WithRole(NeuronRole role) =>
        [.. Enumerable.Range(0, Neurons.Length).Where(index => Neurons[index].Role == role)];

    private int CountInputsRead() =>
        Feeds.SelectMany(feeds => feeds, (_, feed) => feed.Source).Distinct().Count(source => Level[source] == 0);
}
