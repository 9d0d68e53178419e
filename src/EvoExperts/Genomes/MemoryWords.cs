namespace EvoExperts.Genomes;

/// <summary>What a genome remembers, for people.</summary>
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
        Group[] latches = [.. holders.Select(neuron => topology.GroupOf[neuron]).OfType<Group>().Distinct()];
        ILookup<bool, int> isGated = holders
            .Where(neuron => topology.GroupOf[neuron] is null)
            .ToLookup(neuron => topology.AllGates[neuron].Length > 0);
        int[] others = [.. remembered.Except(inputs).Except(holders)];

        List<string> phrases = [];
        if (topology.MarkovGroup is { } turns)
            phrases.Add($"which of {turns.Members.Length} experts has just done best");

        var columns = inputs.GroupBy(input => NameOf(genome, input), input => delays[input]);
        foreach (var alike in columns.GroupBy(column => Steps(column.SelectMany(line => line)), column => column.Key))
            phrases.Add($"{Words.List(alike, MostNames)}, {alike.Key} ago");

        if (latches.Length > 0)
            phrases.Add(Latches(genome, latches));
        foreach (IGrouping<bool, int> cells in isGated)
            phrases.Add(
                $"{Words.Count(cells.Count(), cells.Key ? "gated cell" : "leaky sum")} of {SourcesOf(genome, cells)}"
            );
        if (others.Length > 0)
            phrases.Add(
                $"the state of {Words.Count(others.Length, "neuron")}, {Steps(others.SelectMany(neuron => delays[neuron]))} ago"
            );
        return [.. phrases];
    }

    /// <summary>Such as "1-9, 24".</summary>
    public static string Ranges(IEnumerable<int> delays)
    {
        int[] sorted = [.. delays.Distinct().Order()];
        int[][] runs = [.. Words.Stretches(sorted)];
        if (runs.Length > MostRuns)
            return $"{sorted.Length} of {sorted[0]}-{sorted[^1]}";

        return string.Join(", ", runs.Select(run => run.Length == 1 ? $"{run[0]}" : $"{run[0]}-{run[^1]}"));
    }

    private static string Steps(IEnumerable<int> delays) =>
        Ranges(delays) is var text && text == "1" ? "1 step" : $"{text} steps";

    private static string Latches(Genome genome, Group[] latches)
    {
        string count = latches.Length == 1 ? "a latch" : $"{latches.Length} latches";
        string states = Ranges(latches.Select(latch => latch.Members.Length));
        return $"{count} of {states} states, set by {SourcesOf(genome, latches.SelectMany(latch => latch.Members))}";
    }

    private static string SourcesOf(Genome genome, IEnumerable<int> neurons)
    {
        int[] sources = [.. neurons.SelectMany(genome.Topology.NeuronsRead).Except(neurons).Order()];
        int[] inputs = [.. sources.Intersect(genome.Topology.Inputs)];
        string others = Words.Count(sources.Length - inputs.Length, "neuron");
        if (inputs.Length == 0)
            return others;

        string names = Words.List(inputs.Select(input => NameOf(genome, input)).Distinct(), MostNames);
        return inputs.Length == sources.Length ? names : $"{names} and {others}";
    }

    private static string NameOf(Genome genome, int input) =>
        genome.Neurons[input].Name is { } name ? Words.Quote(ColumnName.Of(name)) : $"input {genome.Neurons[input].Id}";
}
