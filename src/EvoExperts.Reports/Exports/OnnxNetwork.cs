using EvoExperts.Genomes;
using EvoExperts.Training;
using static EvoExperts.Reports.OnnxGraph;
using DataType = Onnx.TensorProto.Types.DataType;

namespace EvoExperts.Reports;

/// <summary>
/// One architecture as matrix products, level by level. States are laid out as [trial][row][neuron].
/// </summary>
internal sealed class OnnxNetwork
{
    private const int TrialAxis = 0;

    private readonly OnnxGraph graph;
    private readonly PortableNetwork network;
    private readonly Topology topology;
    private readonly Dictionary<Tap, int> positions = [];
    private readonly int winner;
    private string states = "";
    private string excitations = "";

    private OnnxNetwork(OnnxGraph graph, PortableNetwork network, int winner = 0)
    {
        this.winner = winner;
        this.graph = graph;
        this.network = network;
        topology = network.Genome.Topology;
    }

    /// <summary>
    /// For each row, the network's vote, and the trials' mean prediction times that. The vote is its share, or 0 if a
    /// trial is beyond the bound. A network that is given its part of the memory returns what follows it.
    /// </summary>
    public static (string Vote, string Weighted, string? Memory) Add(
        OnnxGraph graph,
        PortableNetwork network,
        string inputs,
        string? memory,
        float bound,
        OnnxTurns? turns
    )
    {
        (string outputs, string? nextMemory) = network.Genome.IsSwitching
            ? turns!.Add(network, inputs, memory!)
            : AddOnce(graph, network, inputs, memory);
        string areWithin = graph.Op("LessOrEqual", graph.Op("Abs", [outputs]), graph.Floats([bound]));
        string inAllTrials = graph.Op(
            "ReduceMin",
            [graph.Cast(areWithin, DataType.Float)],
            Axes(TrialAxis),
            Attribute("keepdims", 0)
        );
        string isSound = graph.Op("ReduceMin", [inAllTrials], Axes(-1));
        string vote = graph.Op("Mul", isSound, graph.Floats([network.Share]));

        // A product alone would keep a NaN.
        string bounded = graph.Op("Where", [areWithin, outputs, graph.Floats([0])]);
        string mean = graph.Op("ReduceMean", [bounded], Axes(TrialAxis), Attribute("keepdims", 0));
        return (vote, graph.Op("Mul", mean, vote), nextMemory);
    }

    /// <summary>A pass in which one member of the group under the markov rule wins. Also gives that group's excitations.</summary>
    public static (string Outputs, string Excitations) AddWithWinner(
        OnnxGraph graph,
        PortableNetwork network,
        string inputs,
        int winner
    )
    {
        var added = new OnnxNetwork(graph, network, winner);
        return (added.Outputs(inputs, memory: null), added.excitations);
    }

    private static (string Outputs, string? Memory) AddOnce(
        OnnxGraph graph,
        PortableNetwork network,
        string inputs,
        string? memory
    )
    {
        var added = new OnnxNetwork(graph, network);
        return (added.Outputs(inputs, memory), memory is null ? null : added.NextMemory());
    }

    private string Outputs(string inputs, string? memory)
    {
        states = graph.Op("Expand", inputs, graph.Longs([network.Trials, 1, 1]));
        Place(topology.Inputs);
        if (memory is not null)
            Recall(memory);

        foreach (IEnumerable<int> level in topology.Levels)
            AddLevel(level);

        string outputs = Read(topology.Outputs);
        if (network.Squashing is { } kind)
        {
            string squashing = kind == LossKind.BinaryLogLikelihood ? "Sigmoid" : "Softmax";
            outputs = graph.Op(squashing, [outputs]);
        }

        return outputs;
    }

    private void Recall(string memory)
    {
        string byRow = graph.Op("Reshape", memory, graph.Longs([-1, network.Trials, network.Cells.Length]));
        states = graph.Concat([states, graph.SwapFirstAxes(byRow)]);
        foreach (Tap cell in network.Cells)
            positions[cell] = positions.Count;
    }

    /// <summary>Each cell takes the state that is one step younger.</summary>
    private string NextMemory()
    {
        string younger = graph.Gather(
            states,
            network.Cells.Select(cell => positions[cell with { Delay = cell.Delay - 1 }])
        );
        string bounded = graph.Op(
            "Min",
            graph.Op("Max", younger, graph.Floats([-History.Bound])),
            graph.Floats([History.Bound])
        );
        return graph.Op("Reshape", graph.SwapFirstAxes(bounded), graph.Longs([-1, network.Memory.Length]));
    }

    private void AddLevel(IEnumerable<int> level)
    {
        int[][] blocks = [.. level.GroupBy(BlockKey).Select(block => block.ToArray())];
        string[] blockStates = [.. blocks.Select(Block)];
        states = graph.Concat([states, .. blockStates]);

        foreach (int[] block in blocks)
            Place(block);
    }

    /// <summary>A block is one competitive group, or those of a level's other neurons with one activation.</summary>
    private object BlockKey(int neuron) => topology.GroupOf[neuron] ?? (object)topology.Neurons[neuron].Activation;

    private void Place(int[] neurons)
    {
        foreach (int neuron in neurons)
            positions[topology.TapOf(neuron)] = positions.Count;
    }

    private string Read(int[] sources) =>
        graph.Gather(states, sources.Select(source => positions[topology.TapOf(source)]));

    private string Block(int[] neurons)
    {
        string sums = Sums(neurons);
        if (topology.GroupOf[neurons[0]] is { } group)
            return Compete(sums, group);

        string values = Activate(sums, neurons);
        return Gate(values, neurons);
    }

    private string Compete(string sums, Group group)
    {
        if (group.Rule == LearningRule.Markov)
        {
            excitations = sums;
            string won = graph.Floats(group.Members.Select((_, member) => member == winner ? 1.0 : 0));
            return graph.Op("Expand", won, graph.Op("Shape", [sums]));
        }

        if (group.Selection != WinnerSelection.Soft)
            return graph.Op("Hardmax", [sums]);

        string sharpness = graph.Floats([network.Genome.Learning.Sharpness]);
        string sharpened = graph.Op("Mul", sums, sharpness);
        return graph.Op("Softmax", [sharpened]);
    }

    private string Activate(string sums, int[] neurons)
    {
        string slopes = graph.Floats(neurons.Select(neuron => topology.Neurons[neuron].Slope));
        string scaled = graph.Op("Mul", sums, slopes);

        // The other activations have the names of their ONNX operators.
        Activation activation = topology.Neurons[neurons[0]].Activation;
        return activation == Activation.Linear ? scaled : graph.Op(activation.ToString(), [scaled]);
    }

    /// <summary>Multiplies each value by the mean of its neuron's gates, or by 1 if it has none.</summary>
    private string Gate(string values, int[] neurons)
    {
        int[] gates = [.. neurons.SelectMany(neuron => topology.AllGates[neuron]).Distinct()];
        if (gates.Length == 0)
            return values;

        IEnumerable<double> shares = gates.SelectMany(gate => neurons.Select(neuron => ShareOfGate(gate, neuron)));
        string averaging = graph.Floats(shares, gates.Length, neurons.Length);
        string means = graph.Op("MatMul", Read(gates), averaging);

        string oneIfUngated = graph.Floats(neurons.Select(neuron => topology.AllGates[neuron].Length == 0 ? 1.0 : 0));
        string factors = graph.Op("Add", means, oneIfUngated);
        return graph.Op("Mul", values, factors);
    }

    private double ShareOfGate(int gate, int neuron)
    {
        int[] gates = topology.AllGates[neuron];
        return gates.Contains(gate) ? 1.0 / gates.Length : 0;
    }

    private string Sums(int[] neurons)
    {
        IEnumerable<Feed> feeds = neurons.SelectMany(neuron => topology.AllFeeds[neuron]);

        // A block without links still needs one source, to give its sums their rows.
        int[] sources = [.. feeds.Select(feed => feed.Source).Distinct().DefaultIfEmpty(topology.Inputs[0])];

        string sourceStates = Read(sources);
        string products = graph.Op("MatMul", sourceStates, Weights(sources, neurons));
        return graph.Op("Add", products, Biases(neurons));
    }

    /// <summary>Laid out as [trial][source][neuron], with 0 where there is no link.</summary>
    private string Weights(int[] sources, int[] neurons)
    {
        Dictionary<int, int> rows = sources.Index().ToDictionary(source => source.Item, source => source.Index);
        double[] weights = new double[network.Trials * sources.Length * neurons.Length];
        for (int trial = 0; trial < network.Trials; trial++)
        {
            foreach ((int at, int neuron) in neurons.Index())
            {
                foreach (Feed feed in topology.AllFeeds[neuron])
                {
                    int row = (trial * sources.Length) + rows[feed.Source];
                    weights[(row * neurons.Length) + at] = network.WeightOf(feed.Parameter, trial);
                }
            }
        }

        return graph.Floats(weights, network.Trials, sources.Length, neurons.Length);
    }

    private string Biases(int[] neurons)
    {
        double[] biases = new double[network.Trials * neurons.Length];
        for (int trial = 0; trial < network.Trials; trial++)
        {
            foreach ((int at, int neuron) in neurons.Index())
                biases[(trial * neurons.Length) + at] = network.WeightOf(topology.BiasParameter[neuron], trial);
        }

        return graph.Floats(biases, network.Trials, 1, neurons.Length);
    }
}
