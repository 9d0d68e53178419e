using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>Whole pieces of network. Each reads some sources, and returns the neurons that others should read.</summary>
internal static class Blocks
{
    public static Activation AnyActivation(SeededRandom random) => random.Pick([Activation.Relu, Activation.Relu, Activation.Relu, Activation.Tanh, Activation.Tanh]);

    /// <summary>About as many links as a plain layer of <paramref name="width"/>.</summary>
    public static long[] Any(Draft draft, long[] sources, int width) => (draft.Workshop.Settings.AllowsGates ? draft.Random.Next(10) : 0) switch
    {
        < 5 => Plain(draft, sources, width, AnyActivation(draft.Random)),
        < 8 => Gated(draft, sources, (width + 1) / 2),
        _ => Mixture(draft, sources, width),
    };

    public static long[] Plain(Draft draft, long[] sources, int width, Activation activation)
    {
        long[] layer = [.. Enumerable.Range(0, width).Select(_ => draft.Add(activation))];
        draft.Connect(sources, layer);
        return layer;
    }

    /// <summary>Each neuron has a gate of its own, so the layer can form products.</summary>
    public static long[] Gated(Draft draft, long[] sources, int width)
    {
        long[] gates = Plain(draft, sources, width, draft.Random.Pick([Activation.Sigmoid, Activation.Tanh, Activation.Relu]));
        long[] layer = Plain(draft, sources, width, draft.Random.Pick([Activation.Linear, Activation.Tanh, Activation.Relu]));
        draft.Links.AddRange(gates.Zip(layer, (gate, neuron) => new Link(gate, neuron, LinkLabel.Gating)));
        return layer;
    }

    /// <summary>A competitive group, each member gating an expert of its own.</summary>
    public static long[] Mixture(Draft draft, long[] sources, int width)
    {
        int experts = (int)draft.Random.LogUniform(2, Math.Clamp(width / 2, 3, 32) + 1);
        Activation activation = draft.Random.Chance(0.4) ? Activation.Linear : AnyActivation(draft.Random);
        return [.. Group(draft, sources, experts).SelectMany(member => Expert(draft, member, sources, Math.Max(1, (width / experts) - 1), activation))];
    }

    /// <summary>Members are sigmoid neurons, which is what they fall back to when their group ends.</summary>
    public static long[] Group(Draft draft, long[] sources, int size)
    {
        long[] members = Plain(draft, sources, size, Activation.Sigmoid);
        draft.Connect(members[..1], members[1..], LinkLabel.Competitive);
        if (draft.Workshop.Settings.EvolvesRules)
            GroupMutations.DrawRule(draft, members);
        return members;
    }

    public static long[] Expert(Draft draft, long gate, long[] sources, int width, Activation activation)
    {
        long[] layer = Plain(draft, sources, width, activation);
        draft.Connect([gate], layer, LinkLabel.Gating);
        return layer;
    }
}

/// <summary>Finds layers in a graph that does not record any.</summary>
internal static class Layers
{
    /// <summary>The neurons at the same level with the same role, activation and number of gates; for a member, its group.</summary>
    public static int[] Around(Topology topology, int neuron)
    {
        (NeuronRole, Activation, int, int, bool) Likeness(int at) =>
            (topology.Neurons[at].Role, topology.Neurons[at].Activation, topology.Level[at], topology.Gates[at].Length, topology.GroupOf[at] is null);
        return topology.GroupOf[neuron]?.Members ?? [.. topology.Order.Where(other => Likeness(other) == Likeness(neuron))];
    }

    public static int[] Any(Draft draft) => draft.Hidden.Length == 0 ? [] : Around(draft.Topology, draft.Random.Pick(draft.Hidden));
}
