using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>
/// A genome as flat instructions. Slot 0 holds the constant 1, then come the inputs that something reads,
/// their taps, the other taps, and the other neurons by level, ordered so that like ones stand together.
/// </summary>
internal sealed class LaneProgram
{
    private const int ConstantSlot = 0;
    private readonly Topology topology;

    public LaneProgram(Genome genome)
    {
        topology = genome.Topology;
        IsBundled = Bundles(genome);
        SlotOf = new int[topology.SourceCount];
        WeightOf = new int[genome.ParameterCount];

        InputColumns = FindReadColumns();
        foreach (int column in InputColumns)
            AssignSlot(topology.Inputs[column]);

        ILookup<bool, int> isOfInput = topology.TapSources.ToLookup(tap =>
            topology.Level[topology.TapOf(tap).Neuron] == 0
        );
        foreach (int tap in isOfInput[true])
            AssignSlot(tap);
        FirstSignalled = SlotCount;
        foreach (int tap in isOfInput[false])
            AssignSlot(tap);
        FirstLearner = SlotCount;

        var byLikeness = Comparer<int>.Create(CompareLikeness);
        foreach (IGrouping<int, int> level in topology.Levels)
            AddLevel([.. level.Order(byLikeness)], genome.Learning);

        FirstTargetTrace = FirstTraces.Count;
        if (genome.Learning.RelativeQuality)
            FirstTraces.AddRange(new float[1 + topology.Outputs.Length]);
    }

    /// <summary>Whether it takes a table's rows several at a time.</summary>
    public bool IsBundled { get; }

    public List<Operation> Operations { get; } = [];

    public List<int> Sources { get; } = [];

    /// <summary>The sample column behind each input slot.</summary>
    public int[] InputColumns { get; }

    /// <summary>For each neuron and tap.</summary>
    public int[] SlotOf { get; }

    /// <summary>Where each of the genome's parameters lies among the kernel's weights.</summary>
    public int[] WeightOf { get; }

    public int SlotCount { get; private set; } = 1;

    public int FirstTap => 1 + InputColumns.Length;

    /// <summary>The slots before this depend on no weight.</summary>
    public int FirstSignalled { get; }

    public int FirstLearner { get; }

    /// <summary>What the groups' running means and counts start as.</summary>
    public List<float> FirstTraces { get; } = [];

    /// <summary>The place among the traces of the targets' variance and then of their means, if the quality is relative.</summary>
    public int FirstTargetTrace { get; }

    /// <summary>The place among the operations of the group under the markov rule.</summary>
    public int? MarkovOperation { get; private set; }

    private int WeightCount { get; set; }

    /// <summary>Memory and Hebbian rules both need each step to be over before the next begins.</summary>
    public static bool Bundles(Genome genome) =>
        genome.Learning.Bundled
        && !genome.HasMemory
        && !genome.Topology.Groups.Any(group => group.Rule is LearningRule.OjaQ or LearningRule.Hebb);

    /// <summary>The slots of the inputs that gates and critics read.</summary>
    public int[] InputsReadBesideTiles() =>
        [
            .. Operations
                .Where(operation => !operation.IsTile)
                .SelectMany(operation => Sources.GetRange(operation.FirstSource, operation.SourceCount))
                .Where(slot => slot < FirstTap)
                .Distinct(),
        ];

    private int[] FindReadColumns()
    {
        bool[] read = new bool[topology.Neurons.Length];
        foreach (int neuron in topology.Order)
        {
            foreach (Feed feed in topology.AllFeeds[neuron])
                read[topology.TapOf(feed.Source).Neuron] = true;
            foreach (int gate in topology.AllGates[neuron])
                read[topology.TapOf(gate).Neuron] = true;
        }

        IEnumerable<int> columns = Enumerable.Range(0, topology.Inputs.Length);
        return [.. columns.Where(column => read[topology.Inputs[column]])];
    }

    private void AssignSlot(int neuron)
    {
        SlotOf[neuron] = SlotCount;
        SlotCount++;
    }

    private void AddLevel(int[] neurons, LearningGenes genes)
    {
        foreach (int neuron in neurons)
            AssignSlot(neuron);

        // Groups go first: their long chain of dependent steps then overlaps the other neurons' sums.
        int start = 0;
        while (start < neurons.Length)
        {
            Group? group = topology.GroupOf[neurons[start]];
            int end = group is null ? neurons.Length : start + group.Members.Length;
            int[] run = neurons[start..end];

            AddTiles(run);
            if (group is null)
                AddActivations(run);
            else
                AddCompetition(group, genes);
            start = end;
        }
    }

    private void AddTiles(int[] neurons)
    {
        Feed[][] feeds = Array.ConvertAll(neurons, FeedsBySlot);
        foreach (Tile tile in Tiler.Cover(feeds, IsBundled ? Tiler.MostBundledNeurons : Tiler.MostNeurons))
        {
            OperationKind kind = OperationKind.Tile1 + tile.Count - 1;
            int slot = SlotOf[neurons[tile.First]];
            Operation operation = Reading(tile.Sources, kind, slot, tile.Count);
            operation.FirstWeight = WeightCount;
            operation.Opens = tile.Sources[0] == ConstantSlot;
            Operations.Add(operation);

            foreach (int parameter in tile.Parameters)
            {
                WeightOf[parameter] = WeightCount;
                WeightCount++;
            }
        }
    }

    /// <summary>A neuron's bias and links, with slots for sources and sorted by them.</summary>
    private Feed[] FeedsBySlot(int neuron)
    {
        var bias = new Feed(ConstantSlot, topology.BiasParameter[neuron]);
        IEnumerable<Feed> links = topology.AllFeeds[neuron].Select(feed => feed with { Source = SlotOf[feed.Source] });
        return links.Prepend(bias).OrderBy(feed => feed.Source).ToArray();
    }

    private void AddActivations(int[] neurons)
    {
        int start = 0;
        while (start < neurons.Length)
        {
            int first = neurons[start];
            int end = start + 1;
            while (end < neurons.Length && CompareActivation(first, neurons[end]) == 0)
                end++;

            AddActivation(first, count: end - start);
            start = end;
        }
    }

    private void AddActivation(int first, int count)
    {
        Neuron neuron = topology.Neurons[first];
        int[] gates = [.. topology.AllGates[first].Select(gate => SlotOf[gate]).Order()];
        Operation operation = Reading(gates, (OperationKind)neuron.Activation, SlotOf[first], count);
        operation.Slope = (float)neuron.Slope;
        operation.HasOwnGates = operation is { Count: 1, SourceCount: 1, FixedSources: 0 };

        Operation last = Operations[^1];
        bool continues = last.HasOwnGates && (last.Kind, last.Slope) == (operation.Kind, operation.Slope);
        if (operation.HasOwnGates && continues)
            Operations[^1] = last with { Count = last.Count + 1, SourceCount = last.SourceCount + 1 };
        else
            Operations.Add(operation);
    }

    private void AddCompetition(Group group, LearningGenes genes)
    {
        int[] criticSources = group.Rule == LearningRule.EmCritic ? CriticSources(group) : [];
        bool sharesBySigmoid = group.Rule is LearningRule.Em or LearningRule.EmCritic;
        int slot = SlotOf[group.Members[0]];

        Operation operation = Reading(criticSources, OperationKind.Compete, slot, group.Members.Length);
        operation.FirstWeight = FirstTraces.Count;
        operation.Rule = group.Rule;
        operation.Selection = group.Selection;
        operation.Slope = (float)(sharesBySigmoid ? genes.EmSlope : genes.Sharpness);
        operation.CompetitionRate = (float)genes.CompetitionRate(group.Rule);
        if (group.Rule == LearningRule.Markov)
            MarkovOperation = Operations.Count;
        Operations.Add(operation);

        // Running means of the quality start at 1. So does a critic, through its first weight: the one for the constant.
        int members = group.Members.Length;
        FirstTraces.AddRange(
            group.Rule switch
            {
                LearningRule.Em => Enumerable.Repeat(1f, members),
                LearningRule.OjaQ => [1],
                LearningRule.EmCritic => [1, .. new float[criticSources.Length - 1]],
                LearningRule.Hebb => Enumerable.Repeat(1f / members, members),
                LearningRule.Markov => MarkovChain.Untaught(members).Traces,
                _ => [],
            }
        );
    }

    private int[] CriticSources(Group group)
    {
        IEnumerable<int> slots = group.Members.SelectMany(topology.AllSources).Select(source => SlotOf[source]);
        return [.. slots.Append(ConstantSlot).Distinct().Order()];
    }

    private Operation Reading(int[] sources, OperationKind kind, int slot, int count)
    {
        int firstSource = Sources.Count;
        Sources.AddRange(sources);
        return new Operation
        {
            Kind = kind,
            Slot = slot,
            Count = count,
            FirstSource = firstSource,
            SourceCount = sources.Length,
            FixedSources = sources.Count(source => source < FirstSignalled),
        };
    }

    private int CompareLikeness(int first, int second)
    {
        int order = GroupRank(first).CompareTo(GroupRank(second));
        if (order != 0)
            return order;

        // The members of a group go by id alone, since the lowest id wins a tie.
        if (topology.GroupOf[first] is not null)
            return CompareIds(first, second);

        order = CompareActivation(first, second);
        if (order != 0)
            return order;

        order = CompareFeeds(first, second);
        if (order != 0)
            return order;

        return CompareIds(first, second);
    }

    private int GroupRank(int neuron) => topology.GroupOf[neuron]?.Members[0] ?? int.MaxValue;

    private int CompareIds(int first, int second) => topology.Neurons[first].Id.CompareTo(topology.Neurons[second].Id);

    /// <summary>The neuron with more links goes first, and otherwise the one with earlier sources.</summary>
    private int CompareFeeds(int first, int second)
    {
        Feed[] left = topology.AllFeeds[first];
        Feed[] right = topology.AllFeeds[second];
        if (left.Length != right.Length)
            return right.Length - left.Length;

        for (int at = 0; at < left.Length; at++)
        {
            if (left[at].Source != right[at].Source)
                return left[at].Source - right[at].Source;
        }

        return 0;
    }

    private int CompareActivation(int first, int second)
    {
        Neuron left = topology.Neurons[first];
        Neuron right = topology.Neurons[second];
        int order = (left.Activation, left.Slope).CompareTo((right.Activation, right.Slope));
        if (order != 0)
            return order;

        return topology.AllGates[first].AsSpan().SequenceCompareTo(topology.AllGates[second]);
    }
}
