using EvoExperts.Genomes;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

/// <summary>A genome's layers, groups, experts and gates.</summary>
internal static class GenomeView
{
    private const int MostExpertsListed = 8;

    public static JObject Json(Genome genome)
    {
        JArray Ids(IEnumerable<int> neurons) => new(neurons.Select(neuron => genome.Neurons[neuron].Id));
        Topology topology = genome.Topology;
        return new JObject
        {
            ["hash"] = genome.Hash,
            ["parameters"] = genome.ParameterCount,
            ["inputs"] = topology.Inputs.Length,
            ["outputs"] = topology.Outputs.Length,
            ["neurons"] = genome.Neurons.Length,
            ["links"] = new JObject(Enum.GetValues<LinkLabel>().Select(label => new JProperty(Words.Of(label), Count(genome, label)))),
            ["learning"] = GenomeJson.Write(genome.Learning),
            ["groups"] = new JArray(topology.Groups.Select(group => new JObject
            {
                ["rule"] = Words.Of(group.Rule),
                ["selection"] = Words.Of(group.Selection),
                ["members"] = Ids(group.Members),
                ["experts"] = new JArray(group.Members.Select(member => Ids(Expert.Of(topology, member).Body))),
            })),
        };
    }

    public static void Print(Terminal terminal, Genome genome)
    {
        Topology topology = genome.Topology;
        string Name(int neuron) => genome.Neurons[neuron].Name is { } name ? Words.Quote(name) : $"{genome.Neurons[neuron].Id}";
        terminal.Line($"{Runs.RunStory.Outline(genome)}.");
        terminal.Line($"Learning: {string.Join(", ", GenomeJson.Write(genome.Learning).Properties().Select(gene => $"{gene.Name} {gene.Value.ToString().ToLowerInvariant()}"))}.");
        int[] read = [.. topology.Inputs.Intersect(topology.Order.SelectMany(topology.Sources))];
        terminal.Line($"Reads {Words.Count(read.Length, "input")}: {Words.List(read.Select(Name))}.");
        foreach (IGrouping<int, int> level in topology.Order.GroupBy(neuron => topology.Level[neuron]).OrderBy(level => level.Key).Take(40))
            terminal.Line($"  level {level.Key}: {string.Join(", ", level.CountBy(topology.KindOf).Select(kind => $"{kind.Value} {kind.Key}"))}");
        foreach ((int index, Group group) in topology.Groups.Index())
        {
            terminal.Line($"Group {index + 1}: {group.Members.Length} members, rule {Words.Of(group.Rule)}, selection {Words.Of(group.Selection)}");
            foreach (Expert expert in group.Members.Take(MostExpertsListed).Select(member => Expert.Of(topology, member)))
            {
                terminal.Line($"  member {Name(expert.Member)} gates {(expert.Gated.Length == 0 ? "nothing" : Words.List(expert.Gated.Select(Name), 8))}"
                    + (expert.Body.Length > expert.Gated.Length ? $"; its expert has {Words.Count(expert.Body.Length, "neuron")}" : ""));
            }

            if (group.Members.Length > MostExpertsListed)
                terminal.Line($"  and {group.Members.Length - MostExpertsListed} more");
        }

        int[] otherGates = [.. topology.Gates.SelectMany(gates => gates).Distinct().Where(gate => topology.GroupOf[gate] is null)];
        if (otherGates.Length > 0)
            terminal.Line($"Gates outside groups: {Words.List(otherGates.Select(Name))}.");
    }

    private static int Count(Genome genome, LinkLabel label) => genome.Links.Count(link => link.Label == label);
}
