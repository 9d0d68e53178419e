using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>
/// Whole pieces of network. Each reads some sources, and returns the neurons that others should read.
/// </summary>
internal static class Blocks
{
    public const int LeastWidth = 4;
    private const int MostWidth = 64;

    // How often each kind of block is chosen, relative to the others.
    private const int PlainOdds = 5;
    private const int GatedOdds = 3;
    private const int MixtureOdds = 2;

    // A mixture may have one expert for every two neurons of its width, with that limit kept between these two.
    private const int LowestExpertLimit = 3;
    private const int HighestExpertLimit = 32;
    private const int LeastExperts = 2;
    private const double LinearExpertsChance = 0.4;

    // An entry is repeated to make it likelier.
    private static readonly Activation[] UsualActivations =
    [
        Activation.Relu,
        Activation.Relu,
        Activation.Relu,
        Activation.Tanh,
        Activation.Tanh,
    ];

    private static readonly Activation[] GateActivations = [Activation.Sigmoid, Activation.Tanh, Activation.Relu];
    private static readonly Activation[] GatedActivations = [Activation.Linear, Activation.Tanh, Activation.Relu];

    public static Activation AnyActivation(SeededRandom random) => random.Pick(UsualActivations);

    public static int AnyWidth(SeededRandom random) => (int)random.LogUniform(LeastWidth, MostWidth + 1);

    /// <summary>About as many links as a plain layer of <paramref name="width"/>.</summary>
    public static long[] Any(Draft draft, long[] sources, int width)
    {
        bool allowsGates = draft.Settings.AllowsGates;
        int draw = allowsGates ? draft.Random.Next(PlainOdds + GatedOdds + MixtureOdds) : 0;

        return draw switch
        {
            < PlainOdds => Plain(draft, sources, width, AnyActivation(draft.Random)),
            < PlainOdds + GatedOdds => Gated(draft, sources, (width + 1) / 2),
            _ => Mixture(draft, sources, width),
        };
    }

    public static long[] Plain(Draft draft, long[] sources, int width, Activation activation)
    {
        long[] layer = new long[width];
        for (int at = 0; at < width; at++)
            layer[at] = draft.Add(activation);

        draft.Connect(sources, layer);
        return layer;
    }

    /// <summary>Each neuron has a gate of its own, so the layer can form products.</summary>
    public static long[] Gated(Draft draft, long[] sources, int width) =>
        Gated(draft, sources, width, draft.Random.Pick(GateActivations), draft.Random.Pick(GatedActivations));

    public static long[] Gated(Draft draft, long[] sources, int width, Activation ofGates, Activation ofGated)
    {
        long[] gates = Plain(draft, sources, width, ofGates);
        long[] layer = Plain(draft, sources, width, ofGated);

        for (int at = 0; at < width; at++)
            draft.Links.Add(new Link(gates[at], layer[at], LinkLabel.Gating));
        return layer;
    }

    /// <summary>A competitive group, each member gating an expert of its own.</summary>
    public static long[] Mixture(Draft draft, long[] sources, int width)
    {
        int mostExperts = Math.Clamp(width / 2, LowestExpertLimit, HighestExpertLimit);
        int experts = (int)draft.Random.LogUniform(LeastExperts, mostExperts + 1);
        bool isLinear = draft.Random.Chance(LinearExpertsChance);
        Activation activation = isLinear ? Activation.Linear : AnyActivation(draft.Random);

        // The member that gates an expert takes one neuron of its share of the width.
        int expertWidth = Math.Max(1, (width / experts) - 1);
        long[] members = Group(draft, sources, experts);

        return [.. members.SelectMany(member => Expert(draft, member, sources, expertWidth, activation))];
    }

    /// <summary>Members are sigmoid neurons, which is what they fall back to when their group ends.</summary>
    public static long[] Group(Draft draft, long[] sources, int size)
    {
        long[] members = Plain(draft, sources, size, Activation.Sigmoid);
        draft.Connect(members[..1], members[1..], LinkLabel.Competitive);

        if (draft.Settings.EvolvesRules)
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
    /// <summary>
    /// The neurons at the same level with the same role, activation and number of gates; for a member, its group.
    /// </summary>
    public static int[] Around(Topology topology, int neuron)
    {
        if (topology.GroupOf[neuron] is { } group)
            return group.Members;

        return [.. topology.Order.Where(other => topology.GroupOf[other] is null && AreAlike(topology, neuron, other))];
    }

    public static int[] Any(Draft draft)
    {
        if (draft.UngroupedHidden.Length == 0)
            return [];

        int neuron = draft.Random.Pick(draft.UngroupedHidden);
        return Around(draft.Topology, neuron);
    }

    private static bool AreAlike(Topology topology, int first, int second) =>
        topology.Neurons[first].Role == topology.Neurons[second].Role
        && topology.Neurons[first].Activation == topology.Neurons[second].Activation
        && topology.Level[first] == topology.Level[second]
        && topology.Gates[first].Length == topology.Gates[second].Length;
}
