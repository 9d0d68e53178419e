using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>Many neurons at a time, which is what makes a difference in a network of any size.</summary>
internal static class LayerMutations
{
    // Changing an activation: of a hidden layer or the outputs, of all its neurons or one, and the function or its
    // slope. The wider the layer, the less often one neuron is singled out.
    private const double HiddenLayerChance = 0.9;
    private const double SingleNeuronScale = 2.0;
    private const double MostSingleNeuronChance = 0.5;
    private const double NewFunctionChance = 0.5;
    private const double LeastSlope = 1.0 / 16;
    private const double MostSlope = 32;

    // The share of a layer that is copied or removed.
    private const double LeastShare = 0.15;
    private const double MostShareCopied = 0.9;
    private const double MostShareRemoved = 0.5;

    private const double BranchFromLayerChance = 0.3;

    // An inserted block replaces the direct links or runs beside them. It is no wider than the layer it reads, except
    // that any layer may get one narrower than the limit here.
    private const double ReplaceLinksChance = 0.6;
    private const int LowestInsertedWidthLimit = 8;

    private const double ShortcutToOutputsChance = 0.6;
    private const double ShortcutFromLayerChance = 0.5;

    // A switched expert has one or two neurons for each output, counting only so many outputs.
    private const int MostOutputsCounted = 16;
    private const double LinearSwitchedChance = 0.7;
    private const int MostSwitches = 12;

    private static readonly double[] SlopeFactors = [0.5, 2];
    private static readonly Activation[] GateActivations = [Activation.Sigmoid, Activation.Tanh];

    public static void ChangeActivation(Draft draft)
    {
        long[] chosen = draft.Ids(AnyLayerOrNeuron(draft));
        Activation activation = draft.Random.Pick(Enum.GetValues<Activation>());
        double factor = draft.Random.Pick(SlopeFactors);

        if (draft.Random.Chance(NewFunctionChance))
            draft.Change(chosen, neuron => neuron with { Activation = activation });
        else
            draft.Change(chosen, neuron => WithScaledSlope(neuron, factor));
    }

    public static void Widen(Draft draft)
    {
        List<int> chosen = SomeOf(draft, Layers.Any(draft), MostShareCopied);
        draft.Copy(Expert.WithPrivateSources(draft.Topology, chosen));
    }

    public static void Narrow(Draft draft)
    {
        List<int> chosen = SomeOf(draft, Layers.Any(draft), MostShareRemoved);
        draft.Remove(chosen);
    }

    /// <summary>A new block from the inputs or a layer straight to the outputs.</summary>
    public static void AddBranch(Draft draft)
    {
        bool fromLayer = draft.UngroupedHidden.Length > 0 && draft.Random.Chance(BranchFromLayerChance);
        long[] sources = fromLayer ? draft.Ids(Layers.Any(draft)) : draft.InputsInUse();

        int width = Blocks.AnyWidth(draft.Random);
        long[] block = Blocks.Any(draft, sources, width);
        draft.Connect(block, draft.Outputs);
    }

    /// <summary>A new block between a layer and its readers.</summary>
    public static void Insert(Draft draft)
    {
        int[] layer = Layers.Any(draft);
        long[] sources = draft.Ids(layer);
        long[] readers = draft.ReadersOf(layer);
        if (draft.Random.Chance(ReplaceLinksChance))
            draft.Disconnect(sources, readers);

        int widthLimit = Math.Max(LowestInsertedWidthLimit, layer.Length + 1);
        int width = (int)draft.Random.LogUniform(Blocks.LeastWidth, widthLimit);
        long[] block = Blocks.Any(draft, sources, width);
        draft.Connect(block, readers);
    }

    /// <summary>Its readers take over its sources, if they would otherwise be left with none.</summary>
    public static void Remove(Draft draft)
    {
        int[] layer = Layers.Any(draft);
        IEnumerable<long> stranded = draft.ReadersOf(layer).Where(reader => ReadsOnly(draft.Topology, reader, layer));

        draft.Connect(draft.SourcesOf(layer), stranded);
        draft.Remove(layer);
    }

    public static void ToggleShortcut(Draft draft)
    {
        Topology topology = draft.Topology;
        int[] later = draft.Random.Chance(ShortcutToOutputsChance) ? topology.Outputs : Layers.Any(draft);
        int[] earlier = Layers.Any(draft);

        bool leadsForward = topology.Level[earlier[0]] < topology.Level[later[0]];
        bool fromLayer = leadsForward && draft.Random.Chance(ShortcutFromLayerChance);
        long[] sources = fromLayer ? draft.Ids(earlier) : draft.InputsInUse();
        long[] targets = draft.Ids(later);

        bool isLinked = draft.SourcesOf(later).Intersect(sources).Any();
        if (isLinked)
            draft.Disconnect(sources, targets);
        else
            draft.Connect(sources, targets);
    }

    /// <summary>
    /// Gives each neuron of a layer a gate that reads what it reads, or takes the layer's gates away.
    /// </summary>
    public static void Gate(Draft draft)
    {
        int[] layer = Layers.Any(draft);
        HashSet<long> ids = [.. draft.Ids(layer)];

        int gatesRemoved = draft.Links.RemoveAll(link => link.Label == LinkLabel.Gating && ids.Contains(link.To));
        if (gatesRemoved > 0)
            return;

        Activation activation = draft.Random.Pick(GateActivations);
        foreach (int neuron in layer)
        {
            long[] gate = Blocks.Plain(draft, draft.SourcesOf([neuron]), width: 1, activation);
            draft.Connect(gate, [draft.Id(neuron)], LinkLabel.Gating);
        }
    }

    /// <summary>Experts that inputs switch on directly, with no gate to learn.</summary>
    public static void AddSwitchedBranch(Draft draft)
    {
        long[] inputs = draft.InputsInUse();
        long[] outputs = draft.Outputs;

        int neuronsPerOutput = draft.Random.Between(1, 2);
        int width = Math.Min(MostOutputsCounted, outputs.Length) * neuronsPerOutput;
        bool isLinear = draft.Random.Chance(LinearSwitchedChance);
        Activation activation = isLinear ? Activation.Linear : Blocks.AnyActivation(draft.Random);

        // Neighbouring inputs, since the levels of one category are neighbours.
        int mostSwitches = Math.Min(MostSwitches, inputs.Length);
        int count = (int)draft.Random.LogUniform(1, mostSwitches + 1);
        int first = draft.Random.Next(inputs.Length - count + 1);

        foreach (long gate in inputs.Skip(first).Take(count))
        {
            long[] expert = Blocks.Expert(draft, gate, inputs, width, activation);
            draft.Connect(expert, outputs);
        }
    }

    private static int[] AnyLayerOrNeuron(Draft draft)
    {
        bool isHidden = draft.UngroupedHidden.Length > 0 && draft.Random.Chance(HiddenLayerChance);
        int[] layer = isHidden ? Layers.Any(draft) : draft.Topology.Outputs;

        double singleNeuronChance = Math.Min(MostSingleNeuronChance, SingleNeuronScale / layer.Length);
        return draft.Random.Chance(singleNeuronChance) ? [draft.Random.Pick(layer)] : layer;
    }

    private static Neuron WithScaledSlope(Neuron neuron, double factor)
    {
        double slope = Math.Clamp(neuron.Slope * factor, LeastSlope, MostSlope);
        return neuron with { Slope = slope };
    }

    private static bool ReadsOnly(Topology topology, long reader, int[] layer)
    {
        Feed[] feeds = topology.Feeds[topology.IndexOf(reader)];
        return feeds.All(feed => layer.Contains(feed.Source));
    }

    private static List<int> SomeOf(Draft draft, int[] layer, double mostShare)
    {
        double share = draft.Random.LogUniform(LeastShare, mostShare);
        int count = Math.Max(1, (int)(layer.Length * share));
        return draft.Random.Sample(layer, count);
    }
}
