using EvoExperts.Genomes;

namespace EvoExperts.Reports;

/// <summary>A neuron, a box of like neurons, or a waypoint for links that pass a column by.</summary>
internal sealed class Shape(int column, int[] neurons)
{
    public int Column => column;

    /// <summary>None for a waypoint.</summary>
    public int[] Neurons => neurons;

    public string[] Lines { get; init; } = [];

    public Group? Group { get; init; }

    /// <summary>The number of the expert it belongs to, or -1.</summary>
    public int Expert { get; init; } = -1;

    public int Changed { get; init; }

    public double Y { get; set; }
}

/// <summary>All the links of one label between two shapes.</summary>
internal sealed record Bundle(Shape From, Shape To, LinkLabel Label, int Count, bool IsNew);

/// <summary>What a drawing of a genome shows: every neuron of a small one, and boxes of like neurons for a large one.</summary>
internal sealed class Diagram
{
    private const int MostLinksShown = 260;
    private const int MostInAColumn = 24;
    private const int MostExpertBoxes = 6;
    private readonly Topology topology;
    private readonly int[] expertOf;

    public Diagram(Genome genome, GenomeDiff? diff)
    {
        topology = genome.Topology;
        int[] read = [.. topology.Inputs.Intersect(topology.Order.SelectMany(topology.Sources))], shown = [.. read, .. topology.Order];
        IsFolded = genome.Links.Length > MostLinksShown || shown.CountBy(neuron => topology.Level[neuron]).Any(level => level.Value > MostInAColumn);
        expertOf = ExpertNumbers(topology);
        HashSet<long> changed = [.. diff?.AddedNeurons ?? [], .. diff?.ChangedNeurons ?? []];
        HashSet<int> sources = [.. topology.Order.SelectMany(topology.Sources)];
        int last = shown.Max(neuron => topology.Level[neuron]);
        int ColumnOf(int neuron) => genome.Neurons[neuron].Role == NeuronRole.Output && !sources.Contains(neuron) && topology.GroupOf[neuron] is null ? last : topology.Level[neuron];
        Dictionary<int, Group> groupOfExpert = topology.Groups.SelectMany(group => group.Members).ToDictionary(member => expertOf[member], member => topology.GroupOf[member]!);
        object Likeness(int neuron) => !IsFolded ? neuron : topology.GroupOf[neuron] as object
            ?? (ColumnOf(neuron), Kind(neuron), groupOfExpert.GetValueOrDefault(expertOf[neuron]) is { Members.Length: > MostExpertBoxes } crowd ? crowd : (object)expertOf[neuron]);
        Shapes = [.. shown.GroupBy(Likeness).Select(like => like.ToArray()).Select(neurons => new Shape(ColumnOf(neurons[0]), neurons)
        {
            Lines = IsFolded ? Caption(neurons) : [Name(neurons[0]), Kind(neurons[0])],
            Group = topology.GroupOf[neurons[0]],
            Expert = neurons.All(neuron => expertOf[neuron] == expertOf[neurons[0]]) ? expertOf[neurons[0]] : -1,
            Changed = neurons.Count(neuron => changed.Contains(genome.Neurons[neuron].Id)),
        })];
        Dictionary<long, Shape> shapeOf = Shapes.SelectMany(shape => shape.Neurons.Select(neuron => (genome.Neurons[neuron].Id, shape))).ToDictionary();
        HashSet<(long, long, LinkLabel)> added = [.. diff?.AddedLinks.Select(link => link.Key) ?? []];
        Bundles = [.. genome.Links.GroupBy(link => (From: shapeOf[link.From], To: shapeOf[link.To], link.Label)).Where(links => links.Key.From != links.Key.To)
            .Select(links => new Bundle(links.Key.From, links.Key.To, links.Key.Label, links.Count(), links.Count(link => added.Contains(link.Key)) * 2 > links.Count()))];
    }

    public bool IsFolded { get; }

    public List<Shape> Shapes { get; }

    public List<Bundle> Bundles { get; }

    /// <summary>For each neuron, the smallest expert that holds it, or -1. Experts are numbered as their members are, group by group.</summary>
    public static int[] ExpertNumbers(Topology topology)
    {
        int[] numbers = [.. topology.Neurons.Select(_ => -1)];
        (int Index, Expert Item)[] experts = [.. Expert.FindAll(topology).Index()];
        foreach ((int number, Expert expert) in experts.OrderByDescending(expert => expert.Item.Body.Length))
            Array.ForEach(expert.Body, neuron => numbers[neuron] = number);
        foreach ((int number, Expert expert) in experts)
            numbers[expert.Member] = number;
        return numbers;
    }

    public NeuronRole RoleOf(Shape shape) => topology.Neurons[shape.Neurons[0]].Role;

    public Activation ActivationOf(Shape shape) => topology.Neurons[shape.Neurons[0]].Activation;

    private string Name(int neuron) => topology.Neurons[neuron].Name ?? $"{topology.Neurons[neuron].Id}";

    private string Kind(int neuron) => topology.KindOf(neuron);

    private string[] Caption(int[] neurons)
    {
        int[] experts = [.. neurons.Select(neuron => expertOf[neuron]).Distinct()];
        if (topology.GroupOf[neurons[0]] is { } group)
            return [$"group {topology.Groups.IndexOf(group) + 1}", $"{neurons.Length} competing", $"{Words.Of(group.Rule)}, {Words.Of(group.Selection)}"];
        if (topology.Neurons[neurons[0]].Role == NeuronRole.Hidden)
            return experts is [-1] ? [$"{neurons.Length} {Kind(neurons[0])}"] : [experts is [int only] ? $"expert {only + 1}" : $"{experts.Length} experts", $"{neurons.Length} {Kind(neurons[0])}"];

        // A column's encodings all begin with the name of its first.
        List<string> names = [];
        foreach (string name in neurons.Select(Name).Select(name => ColumnName.Of(name)).Where(name => !names.Contains(name)))
            names.Add(name);
        return [Words.Count(neurons.Length, Kind(neurons[0])), .. names.Count <= 9 ? names : [.. names.Take(8), $"and {names.Count - 8} more"]];
    }
}

internal static partial class ColumnName
{
    /// <summary>An input's name without the part that names its encoding.</summary>
    public static string Of(string input) => Encoding().Replace(input, "");

    [System.Text.RegularExpressions.GeneratedRegex(@" (rank|missing|step \d+/\d+( fine)?|\w+ cycle \d)$")]
    private static partial System.Text.RegularExpressions.Regex Encoding();
}
