namespace EvoExperts.Genomes;

/// <summary>What a genome's delayed links remember, for people.</summary>
internal static class MemoryWords
{
    private const int MostNames = 6;
    private const int MostRuns = 5;

    /// <summary>A phrase for each kind of memory that it has.</summary>
    public static string[] Of(Genome genome)
    {
        Topology topology = genome.Topology;
        ILookup<int, int> delays = topology.Taps.ToLookup(tap => tap.Neuron, tap => tap.Delay);
        int[] remembered = [.. delays.Select(neuron => neuron.Key).Order()];
        int[] inputs = [.. remembered.Intersect(topology.Inputs)];
        int[] holders = [.. remembered.Where(neuron => topology.ReadsItself[neuron])];

        string Earlier(IGrouping<string, int> alike) => $"{Names(genome, alike)}, {alike.Key} ago";
        string Latch(Group group) =>
            $"a latch of {group.Members.Length} states, set by {SourcesOf(genome, group.Members)}";
        string Cells(IGrouping<bool, int> cells) =>
            $"{Words.Count(cells.Count(), cells.Key ? "gated cell" : "leaky sum")} of {SourcesOf(genome, cells)}";
        string Inner(IGrouping<string, int> alike) =>
            $"the state of {Words.Count(alike.Count(), "neuron")}, {alike.Key} ago";

        return
        [
            .. inputs.GroupBy(input => Steps(delays[input])).Select(Earlier),
            .. holders.Select(neuron => topology.GroupOf[neuron]).OfType<Group>().Distinct().Select(Latch),
            .. holders
                .Where(neuron => topology.GroupOf[neuron] is null)
                .GroupBy(neuron => topology.AllGates[neuron].Length > 0)
                .Select(Cells),
            .. remembered.Except(inputs).Except(holders).GroupBy(neuron => Steps(delays[neuron])).Select(Inner),
        ];
    }

    /// <summary>Such as "1-9, 24".</summary>
    public static string Ranges(IEnumerable<int> delays)
    {
        int[] sorted = [.. delays.Distinct().Order()];
        int[][] runs =
        [
            .. sorted
                .Index()
                .GroupBy(delay => delay.Item - delay.Index, delay => delay.Item)
                .Select(run => run.ToArray()),
        ];
        if (runs.Length > MostRuns)
            return $"{sorted.Length} of {sorted[0]}-{sorted[^1]}";

        return string.Join(", ", runs.Select(run => run.Length == 1 ? $"{run[0]}" : $"{run[0]}-{run[^1]}"));
    }

    private static string Steps(IEnumerable<int> delays) =>
        Ranges(delays) is var text && text == "1" ? "1 step" : $"{text} steps";

    private static string SourcesOf(Genome genome, IEnumerable<int> neurons)
    {
        int[] sources = [.. neurons.SelectMany(genome.Topology.NeuronsRead).Except(neurons).Order()];
        int[] inputs = [.. sources.Intersect(genome.Topology.Inputs)];
        string others = Words.Count(sources.Length - inputs.Length, "neuron");
        if (inputs.Length == 0)
            return others;

        return inputs.Length == sources.Length ? Names(genome, inputs) : $"{Names(genome, inputs)} and {others}";
    }

    private static string Names(Genome genome, IEnumerable<int> inputs)
    {
        static string NameOf(Neuron input) => input.Name is { } name ? Words.Quote(name) : $"input {input.Id}";
        return Words.List(inputs.Select(input => NameOf(genome.Neurons[input])), MostNames);
    }
}
