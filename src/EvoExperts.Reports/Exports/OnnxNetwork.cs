using EvoExperts.Genomes;
using EvoExperts.Training;
using static EvoExperts.Reports.OnnxGraph;

namespace EvoExperts.Reports;

/// <summary>One architecture as matrix products, level by level. States are laid out as [trial][row][neuron].</summary>
internal sealed class OnnxNetwork
{
    private readonly OnnxGraph graph;
    private readonly PortableNetwork network;
    private readonly Topology topology;
    private readonly Dictionary<int, int> positions = [];
    private string states = "";

    private OnnxNetwork(OnnxGraph graph, PortableNetwork network) => (this.graph, this.network, topology) = (graph, network, network.Genome.Topology);

    /// <summary>Returns the trials' mean prediction times the network's share.</summary>
    public static string Add(OnnxGraph graph, PortableNetwork network, string inputs) => new OnnxNetwork(graph, network).Add(inputs);

    private string Add(string inputs)
    {
        states = graph.Op("Expand", inputs, graph.Longs([network.Trials, 1, 1]));
        Place(topology.Inputs);
        foreach (IGrouping<int, int> level in topology.Order.GroupBy(neuron => topology.Level[neuron]).OrderBy(level => level.Key))
        {
            int[][] blocks = [.. level.GroupBy(neuron => topology.GroupOf[neuron] ?? (object)topology.Neurons[neuron].Activation).Select(block => block.ToArray())];
            states = graph.Concat([states, .. blocks.Select(Block)]);
            Array.ForEach(blocks, Place);
        }

        string outputs = Read(topology.Outputs);
        if (network.Squashing is { } kind)
            outputs = graph.Op(kind == LossKind.BinaryLogLikelihood ? "Sigmoid" : "Softmax", [outputs]);
        return graph.Op("Mul", graph.Op("ReduceMean", [outputs], Axes(0), Attribute("keepdims", 0)), graph.Floats([network.Share]));
    }

    private void Place(int[] neurons) => Array.ForEach(neurons, neuron => positions[neuron] = positions.Count);

    private string Read(int[] neurons) => graph.Gather(states, neurons.Select(neuron => positions[neuron]));

    private string Block(int[] neurons)
    {
        string sums = Sums(neurons);
        if (topology.GroupOf[neurons[0]] is { } group)
            return group.Selection == WinnerSelection.Soft ? graph.Op("Softmax", [graph.Op("Mul", sums, graph.Floats([network.Genome.Learning.Sharpness]))]) : graph.Op("Hardmax", [sums]);
        Activation activation = topology.Neurons[neurons[0]].Activation;
        string values = graph.Op("Mul", sums, graph.Floats(neurons.Select(neuron => topology.Neurons[neuron].Slope)));
        values = activation == Activation.Linear ? values : graph.Op(activation.ToString(), [values]);
        int[] gates = [.. neurons.SelectMany(neuron => topology.Gates[neuron]).Distinct()];
        if (gates.Length == 0)
            return values;
        string means = graph.Floats(gates.SelectMany(gate => neurons.Select(neuron => topology.Gates[neuron].Contains(gate) ? 1.0 / topology.Gates[neuron].Length : 0)), gates.Length, neurons.Length);
        return graph.Op("Mul", values, graph.Op("Add", graph.Op("MatMul", Read(gates), means), graph.Floats(neurons.Select(neuron => topology.Gates[neuron].Length == 0 ? 1.0 : 0))));
    }

    private string Sums(int[] neurons)
    {
        // A block without links still needs one source, to give its sums their rows.
        int[] sources = [.. neurons.SelectMany(neuron => topology.Feeds[neuron]).Select(feed => feed.Source).Distinct().DefaultIfEmpty(topology.Inputs[0])];
        Dictionary<int, int> rows = sources.Index().ToDictionary(source => source.Item, source => source.Index);
        double[] weights = new double[network.Trials * sources.Length * neurons.Length], biases = new double[network.Trials * neurons.Length];
        for (int trial = 0; trial < network.Trials; trial++)
        {
            foreach ((int at, int neuron) in neurons.Index())
            {
                biases[(trial * neurons.Length) + at] = network.Weights[(topology.BiasParameter[neuron] * Genome.Trials) + trial];
                foreach (Feed feed in topology.Feeds[neuron])
                    weights[(((trial * sources.Length) + rows[feed.Source]) * neurons.Length) + at] = network.Weights[(feed.Parameter * Genome.Trials) + trial];
            }
        }

        return graph.Op("Add", graph.Op("MatMul", Read(sources), graph.Floats(weights, network.Trials, sources.Length, neurons.Length)), graph.Floats(biases, network.Trials, 1, neurons.Length));
    }
}
