using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>Many neurons at a time, which is what makes a difference in a network of any size.</summary>
internal static class LayerMutations
{
    public static void ChangeActivation(Draft draft)
    {
        int[] chosen = draft.Hidden.Length > 0 && draft.Random.Chance(0.9) ? Layers.Any(draft) : draft.Topology.Outputs;
        if (draft.Random.Chance(Math.Min(0.5, 2.0 / chosen.Length)))
            chosen = [draft.Random.Pick(chosen)];
        Activation activation = draft.Random.Pick(Enum.GetValues<Activation>());
        double factor = draft.Random.Pick([0.5, 2]);
        draft.Change(draft.Ids(chosen), draft.Random.Chance(0.5)
            ? neuron => neuron with { Activation = activation }
            : neuron => neuron with { Slope = Math.Clamp(neuron.Slope * factor, 1.0 / 16, 32) });
    }

    public static void Widen(Draft draft) => draft.Copy(Expert.WithPrivateSources(draft.Topology, SomeOf(draft, Layers.Any(draft), 0.9)));

    public static void Narrow(Draft draft) => draft.Remove(SomeOf(draft, Layers.Any(draft), 0.5));

    /// <summary>A new block from the inputs or a layer straight to the outputs.</summary>
    public static void AddBranch(Draft draft)
    {
        long[] sources = draft.Hidden.Length > 0 && draft.Random.Chance(0.3) ? draft.Ids(Layers.Any(draft)) : draft.InputsInUse();
        draft.Connect(Blocks.Any(draft, sources, (int)draft.Random.LogUniform(4, 65)), draft.Outputs);
    }

    /// <summary>A new block between a layer and its readers.</summary>
    public static void Insert(Draft draft)
    {
        int[] layer = Layers.Any(draft);
        long[] readers = draft.ReadersOf(layer);
        if (draft.Random.Chance(0.6))
            draft.Disconnect(draft.Ids(layer), readers);
        draft.Connect(Blocks.Any(draft, draft.Ids(layer), (int)draft.Random.LogUniform(4, Math.Max(8, layer.Length + 1))), readers);
    }

    /// <summary>Its readers take over its sources, if they would otherwise be left with none.</summary>
    public static void Remove(Draft draft)
    {
        int[] layer = Layers.Any(draft);
        draft.Connect(draft.SourcesOf(layer), draft.ReadersOf(layer).Where(reader => draft.Topology.Feeds[draft.Topology.IndexOf(reader)].All(feed => layer.Contains(feed.Source))));
        draft.Remove(layer);
    }

    public static void ToggleShortcut(Draft draft)
    {
        int[] later = draft.Random.Chance(0.6) ? draft.Topology.Outputs : Layers.Any(draft);
        int[] earlier = Layers.Any(draft);
        long[] sources = draft.Topology.Level[earlier[0]] < draft.Topology.Level[later[0]] && draft.Random.Chance(0.5) ? draft.Ids(earlier) : draft.InputsInUse();
        if (draft.SourcesOf(later).Intersect(sources).Any())
            draft.Disconnect(sources, draft.Ids(later));
        else
            draft.Connect(sources, draft.Ids(later));
    }

    /// <summary>Gives each neuron of a layer a gate that reads what it reads, or takes the layer's gates away.</summary>
    public static void Gate(Draft draft)
    {
        int[] layer = Layers.Any(draft);
        HashSet<long> ids = [.. draft.Ids(layer)];
        if (draft.Links.RemoveAll(link => link.Label == LinkLabel.Gating && ids.Contains(link.To)) > 0)
            return;
        Activation activation = draft.Random.Pick([Activation.Sigmoid, Activation.Tanh]);
        foreach (int neuron in layer)
            draft.Connect(Blocks.Plain(draft, draft.SourcesOf([neuron]), 1, activation), [draft.Id(neuron)], LinkLabel.Gating);
    }

    /// <summary>Experts that inputs switch on directly, with no gate to learn.</summary>
    public static void AddSwitchedBranch(Draft draft)
    {
        long[] inputs = draft.InputsInUse();
        int width = Math.Min(16, draft.Outputs.Length) * draft.Random.Between(1, 2);
        Activation activation = draft.Random.Chance(0.7) ? Activation.Linear : Blocks.AnyActivation(draft.Random);

        // Neighbouring inputs, since the levels of one category are neighbours.
        int count = (int)draft.Random.LogUniform(1, Math.Min(12, inputs.Length) + 1);
        foreach (long gate in inputs.Skip(draft.Random.Next(inputs.Length - count + 1)).Take(count))
            draft.Connect(Blocks.Expert(draft, gate, inputs, width, activation), draft.Outputs);
    }

    private static List<int> SomeOf(Draft draft, int[] layer, double mostShare) =>
        draft.Random.Sample(layer, Math.Max(1, (int)(layer.Length * draft.Random.LogUniform(0.15, mostShare))));
}
