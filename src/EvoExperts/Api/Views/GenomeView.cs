using EvoExperts.Genomes;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A genome's layers, groups, experts and gates.</summary>
internal static class GenomeView
{
    private const int MostLevelsListed = 40;
    private const int MostExpertsListed = 8;
    private const int MostGatedListed = 8;

    public static JObject Json(Genome genome, bool isPolicy = false)
    {
        Topology topology = genome.Topology;
        return new JObject
        {
            ["hash"] = genome.Hash,
            ["parameters"] = genome.ParameterCount,
            ["inputs"] = topology.Inputs.Length,
            ["outputs"] = topology.Outputs.Length,
            ["neurons"] = genome.Neurons.Length,
            ["links"] = LinkCounts(genome),
            ["delayedLinks"] = genome.Links.Count(link => link.Delay > 0),
            ["remembers"] = new JArray(MemoryWords.Of(genome)),
            ["learning"] = GenesOf(genome, isPolicy),
            ["groups"] = new JArray(topology.Groups.Select(group => GroupJson(genome, group, isPolicy))),
        };
    }

    public static void Print(Printout text, Genome genome, bool isPolicy = false)
    {
        text.Line($"{RunText.Outline(genome)}.");
        PrintLearning(text, GenesOf(genome, isPolicy));
        PrintInputs(text, genome);
        PrintLevels(text, genome.Topology);
        foreach ((int index, Group group) in genome.Topology.Groups.Index())
            PrintGroup(text, genome, group, index + 1, RuleOf(genome, group, isPolicy));
        PrintOtherGates(text, genome);
        if (genome.HasMemory)
            text.Line("Remembers:");
        foreach (string memory in MemoryWords.Of(genome))
            text.Line($"  {memory}");
    }

    // A policy learns from rewards by its control rule, which the rule for targets has no part in.
    private static JObject GenesOf(Genome genome, bool isPolicy)
    {
        JObject genes = GenomeJson.Write(genome.Learning);
        if (isPolicy)
            genes["rule"] = Words.Of(genome.Learning.ControlRule);

        return genes;
    }

    private static string RuleOf(Genome genome, Group group, bool isPolicy) =>
        isPolicy ? Words.Of(genome.Learning.ControlRule) : Words.Of(group.Rule);

    private static JObject LinkCounts(Genome genome)
    {
        var counts = new JObject();
        foreach (LinkLabel label in Enum.GetValues<LinkLabel>())
            counts[Words.Of(label)] = genome.Links.Count(link => link.Label == label);
        return counts;
    }

    private static JObject GroupJson(Genome genome, Group group, bool isPolicy)
    {
        IEnumerable<Expert> experts = group.Members.Select(member => Expert.Of(genome.Topology, member));
        return new JObject
        {
            ["rule"] = RuleOf(genome, group, isPolicy),
            ["selection"] = Words.Of(group.Selection),
            ["members"] = Ids(genome, group.Members),
            ["experts"] = new JArray(experts.Select(expert => Ids(genome, expert.Body))),
        };
    }

    private static JArray Ids(Genome genome, int[] neurons) => new(neurons.Select(neuron => genome.Neurons[neuron].Id));

    private static void PrintLearning(Printout text, JObject genes)
    {
        string described = string.Join(", ", genes.Properties().Select(DescribeGene));
        text.Line($"Learning: {described}.");
    }

    private static string DescribeGene(JProperty gene)
    {
        string value = ((string)gene.Value!).ToLowerInvariant();
        return $"{gene.Name} {value}";
    }

    private static void PrintInputs(Printout text, Genome genome)
    {
        Topology topology = genome.Topology;
        IEnumerable<int> sources = topology.Order.SelectMany(topology.NeuronsRead);
        int[] read = [.. topology.Inputs.Intersect(sources)];

        string count = Words.Count(read.Length, "input");
        string names = Words.List(Names(genome, read));
        text.Line($"Reads {count}: {names}.");
    }

    private static void PrintLevels(Printout text, Topology topology)
    {
        foreach (IGrouping<int, int> level in topology.Levels.Take(MostLevelsListed))
        {
            IEnumerable<KeyValuePair<string, int>> kinds = level.CountBy(topology.KindOf);
            string described = string.Join(", ", kinds.Select(kind => $"{kind.Value} {kind.Key}"));
            text.Line($"  level {level.Key}: {described}");
        }
    }

    private static void PrintGroup(Printout text, Genome genome, Group group, int number, string rule)
    {
        string selection = Words.Of(group.Selection);
        text.Line($"Group {number}: {group.Members.Length} members, rule {rule}, selection {selection}");

        foreach (int member in group.Members.Take(MostExpertsListed))
            PrintExpert(text, genome, Expert.Of(genome.Topology, member));

        int unlisted = group.Members.Length - MostExpertsListed;
        if (unlisted > 0)
            text.Line($"  and {unlisted} more");
    }

    private static void PrintExpert(Printout text, Genome genome, Expert expert)
    {
        string member = Name(genome, expert.Member);
        string gated = expert.Gated.Length == 0 ? "nothing" : Words.List(Names(genome, expert.Gated), MostGatedListed);

        string line = $"  member {member} gates {gated}";
        if (expert.Body.Length > expert.Gated.Length)
            line += "; its expert has " + Words.Count(expert.Body.Length, "neuron");
        text.Line(line);
    }

    private static void PrintOtherGates(Printout text, Genome genome)
    {
        Topology topology = genome.Topology;
        IEnumerable<int> allGates = topology.Gates.SelectMany(gates => gates).Distinct();
        int[] otherGates = [.. allGates.Where(gate => topology.GroupOf[gate] is null)];
        if (otherGates.Length == 0)
            return;

        string names = Words.List(Names(genome, otherGates));
        text.Line($"Gates outside groups: {names}.");
    }

    private static IEnumerable<string> Names(Genome genome, int[] neurons) =>
        neurons.Select(neuron => Name(genome, neuron));

    private static string Name(Genome genome, int index)
    {
        Neuron neuron = genome.Neurons[index];
        return neuron.Name is { } name ? Words.Quote(name) : $"{neuron.Id}";
    }
}
