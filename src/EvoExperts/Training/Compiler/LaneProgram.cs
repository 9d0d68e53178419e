using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>
/// A genome as flat instructions. Slot 0 holds the constant 1, then come the inputs that something reads,
/// then the other neurons by level, ordered so that like ones stand together.
/// </summary>
internal sealed class LaneProgram
{
    private readonly Topology topology;

    public LaneProgram(Genome genome)
    {
        topology = genome.Topology;
        SlotOf = new int[genome.Neurons.Length];
        WeightOf = new int[genome.ParameterCount];
        bool[] read = new bool[SlotOf.Length];
        foreach (int neuron in topology.Order)
        {
            Array.ForEach(topology.Feeds[neuron], feed => read[feed.Source] = true);
            Array.ForEach(topology.Gates[neuron], gate => read[gate] = true);
        }

        InputColumns = [.. Enumerable.Range(0, topology.Inputs.Length).Where(column => read[topology.Inputs[column]])];
        foreach (int column in InputColumns)
            SlotOf[topology.Inputs[column]] = SlotCount++;
        FirstLearner = SlotCount;
        foreach (IGrouping<int, int> level in topology.Order.GroupBy(neuron => topology.Level[neuron]).OrderBy(level => level.Key))
            AddLevel([.. level.Order(Comparer<int>.Create(CompareLikeness))], genome.Learning);
    }

    public List<Operation> Operations { get; } = [];

    public List<int> Sources { get; } = [];

    /// <summary>The sample column behind each input slot.</summary>
    public int[] InputColumns { get; }

    public int[] SlotOf { get; }

    /// <summary>Where each of the genome's parameters lies among the kernel's weights.</summary>
    public int[] WeightOf { get; }

    public int SlotCount { get; private set; } = 1;

    public int FirstLearner { get; }

    public int TraceCount { get; private set; }

    private int WeightCount { get; set; }

    private void AddLevel(int[] neurons, LearningGenes genes)
    {
        foreach (int neuron in neurons)
            SlotOf[neuron] = SlotCount++;

        // Groups go first: their long chain of dependent steps then overlaps the other neurons' sums.
        for (int start = 0, end; start < neurons.Length; start = end)
        {
            Group? group = topology.GroupOf[neurons[start]];
            end = group is null ? neurons.Length : start + group.Members.Length;
            AddTiles(neurons[start..end]);
            if (group is null)
                AddActivations(neurons[start..end]);
            else
                AddCompetition(group, genes);
        }
    }

    private void AddTiles(int[] neurons)
    {
        Feed[][] feeds = [.. neurons.Select(neuron => topology.Feeds[neuron].Select(feed => feed with { Source = SlotOf[feed.Source] })
            .Prepend(new Feed(0, topology.BiasParameter[neuron])).OrderBy(feed => feed.Source).ToArray())];
        foreach (Tile tile in Tiler.Cover(feeds))
        {
            Operation operation = Reading(tile.Sources, OperationKind.Tile1 + tile.Count - 1, SlotOf[neurons[tile.First]], tile.Count);
            Operations.Add(operation with { FirstWeight = WeightCount, Opens = tile.Sources[0] == 0 });
            foreach (int parameter in tile.Parameters)
                WeightOf[parameter] = WeightCount++;
        }
    }

    private void AddActivations(int[] neurons)
    {
        for (int start = 0, end = 0; start < neurons.Length; start = end)
        {
            while (end < neurons.Length && CompareActivation(neurons[start], neurons[end]) == 0)
                end++;
            Neuron first = topology.Neurons[neurons[start]];
            int[] gates = [.. topology.Gates[neurons[start]].Select(gate => SlotOf[gate]).Order()];
            Operations.Add(Reading(gates, (OperationKind)first.Activation, SlotOf[neurons[start]], end - start) with { Slope = (float)first.Slope });
        }
    }

    private void AddCompetition(Group group, LearningGenes genes)
    {
        int[] criticSources = group.Rule != LearningRule.EmCritic ? []
            : [.. group.Members.SelectMany(topology.Sources).Select(source => SlotOf[source]).Append(0).Distinct().Order()];
        Operations.Add(Reading(criticSources, OperationKind.Compete, SlotOf[group.Members[0]], group.Members.Length) with
        {
            FirstWeight = TraceCount,
            Rule = group.Rule,
            Selection = group.Selection,
            Slope = (float)(group.Rule is LearningRule.Em or LearningRule.EmCritic ? genes.EmSlope : genes.Sharpness),
            CompetitionRate = (float)genes.CompetitionRate(group.Rule),
        });
        TraceCount += group.Rule switch { LearningRule.Em => group.Members.Length, LearningRule.OjaQ => 1, _ => criticSources.Length };
    }

    private Operation Reading(int[] sources, OperationKind kind, int slot, int count)
    {
        Sources.AddRange(sources);
        return new Operation
        {
            Kind = kind,
            Slot = slot,
            Count = count,
            FirstSource = Sources.Count - sources.Length,
            SourceCount = sources.Length,
            FixedSources = sources.Count(source => source < FirstLearner),
        };
    }

    private int CompareLikeness(int first, int second)
    {
        int GroupRank(int neuron) => topology.GroupOf[neuron]?.Members[0] ?? int.MaxValue;
        int order = GroupRank(first).CompareTo(GroupRank(second));
        if (order == 0 && topology.GroupOf[first] is null)
        {
            order = CompareActivation(first, second);
            (Feed[] left, Feed[] right) = (topology.Feeds[first], topology.Feeds[second]);
            order = order != 0 ? order : right.Length - left.Length;
            for (int at = 0; order == 0 && at < left.Length; at++)
                order = left[at].Source - right[at].Source;
        }

        return order != 0 ? order : topology.Neurons[first].Id.CompareTo(topology.Neurons[second].Id);
    }

    private int CompareActivation(int first, int second)
    {
        (Neuron left, Neuron right) = (topology.Neurons[first], topology.Neurons[second]);
        int order = (left.Activation, left.Slope).CompareTo((right.Activation, right.Slope));
        return order != 0 ? order : topology.Gates[first].AsSpan().SequenceCompareTo(topology.Gates[second]);
    }
}
