using EvoExperts.Genomes;

namespace EvoExperts.Reports;

/// <summary>A neuron, a box of like neurons, or a waypoint for links that pass a column by.</summary>
internal sealed class Shape(int column, int[] neurons)
{
    public int Column => column;

    /// <summary>None for a waypoint.</summary>
    public int[] Neurons => neurons;

    public bool IsWaypoint => neurons.Length == 0;

    public string[] Lines { get; init; } = [];

    public Group? Group { get; init; }

    /// <summary>The number of the expert it belongs to, or -1.</summary>
    public int Expert { get; init; } = -1;

    public int Changed { get; init; }

    /// <summary>Those of the links that leave it, such as "delay 1-9"; null if none is delayed.</summary>
    public string? Delays { get; init; }

    public double Y { get; set; }
}

/// <summary>All the links of one label between two shapes, with a delay or without.</summary>
internal sealed record Bundle(Shape From, Shape To, LinkLabel Label, int Count, bool IsNew, bool IsDelayed)
{
    /// <summary>Whether it goes back, or stays in its column, as only a delayed link that is not competitive can.</summary>
    public bool IsLoop => IsDelayed && To.Column <= From.Column;
}

/// <summary>
/// What a drawing of a genome shows: every neuron of a small one, and boxes of like neurons for a large one.
/// </summary>
internal sealed class Diagram
{
    // Beyond either of these, like neurons are folded into boxes.
    private const int MostLinksShown = 260;
    private const int MostInAColumn = 24;

    // The experts of a larger group share their boxes.
    private const int MostExpertBoxes = 6;
    private const int MostNamesInABox = 9;
    private const int NoExpert = -1;

    private readonly Topology topology;
    private readonly int[] expertOf;
    private readonly Dictionary<int, Group> groupOfExpert;
    private readonly HashSet<int> sources;
    private readonly int lastColumn;
    private readonly string[] terminalNames;

    // A policy learns by one rule, whatever its groups say.
    private readonly string? ruleOfAPolicy;

    public Diagram(Genome genome, GenomeDiff? diff, bool isPolicy = false)
    {
        topology = genome.Topology;
        terminalNames =
        [
            .. genome
                .Neurons.Where(neuron => neuron.Role != NeuronRole.Hidden)
                .Select(neuron => neuron.Name)
                .OfType<string>(),
        ];
        ruleOfAPolicy = isPolicy ? Words.Of(genome.Learning.ControlRule) : null;
        expertOf = ExpertNumbers(topology);
        groupOfExpert = topology
            .Groups.SelectMany(group => group.Members)
            .ToDictionary(member => expertOf[member], member => topology.GroupOf[member]!);
        sources = [.. topology.Order.SelectMany(topology.NeuronsRead)];

        IEnumerable<int> readInputs = topology.Inputs.Where(sources.Contains);
        int[] shown = [.. readInputs, .. topology.Order];
        lastColumn = shown.Max(neuron => topology.Level[neuron]);

        int fullestLevel = shown.CountBy(neuron => topology.Level[neuron]).Max(level => level.Value);
        int linesShown = genome.Links.DistinctBy(link => link.Key with { Delay = Math.Sign(link.Delay) }).Count();
        IsFolded = linesShown > MostLinksShown || fullestLevel > MostInAColumn;

        HashSet<long> changedIds = diff is null ? [] : [.. diff.AddedNeurons, .. diff.ChangedNeurons];
        Shapes = [.. shown.GroupBy(Likeness).Select(like => MakeShape([.. like], changedIds))];
        Bundles = BundleLinks(genome, diff);
    }

    public bool IsFolded { get; }

    public List<Shape> Shapes { get; }

    public List<Bundle> Bundles { get; }

    /// <summary>
    /// For each neuron, the smallest expert that holds it, or -1. Experts are numbered as their members are, group by
    /// group.
    /// </summary>
    public static int[] ExpertNumbers(Topology topology)
    {
        int[] numbers = new int[topology.Neurons.Length];
        Array.Fill(numbers, NoExpert);

        // The largest come first, so that a smaller expert overwrites one that holds it.
        (int Index, Expert Item)[] experts = [.. Expert.FindAll(topology).Index()];
        foreach ((int number, Expert expert) in experts.OrderByDescending(expert => expert.Item.Body.Length))
        {
            foreach (int neuron in expert.Body)
                numbers[neuron] = number;
        }

        foreach ((int number, Expert expert) in experts)
            numbers[expert.Member] = number;

        return numbers;
    }

    /// <summary>A group's learning rule and selection.</summary>
    public string LearningOf(Group group) => $"{ruleOfAPolicy ?? Words.Of(group.Rule)}, {Words.Of(group.Selection)}";

    /// <summary>Cut to so many letters. The name of an input or output stays unlike the others.</summary>
    public string Shortened(string text, int most) => ShortNames.Of(text, terminalNames, most);

    public NeuronRole RoleOf(Shape shape) => topology.Neurons[shape.Neurons[0]].Role;

    public Activation ActivationOf(Shape shape) => topology.Neurons[shape.Neurons[0]].Activation;

    /// <summary>
    /// In a readable model, the letter of the shape's expert, or a range such as A-C if it serves several.
    /// </summary>
    public string? RulesOf(Shape shape) => RulesOf(shape.Neurons);

    private string? RulesOf(int[] neurons)
    {
        Neuron first = topology.Neurons[neurons[0]];
        bool areLetters = first.Name is [>= 'A' and <= 'Z'] or [>= 'A' and <= 'Z', '-', >= 'A' and <= 'Z'];
        bool isShared = neurons.All(neuron => topology.Neurons[neuron].Name == first.Name);
        return first.Role == NeuronRole.Hidden && areLetters && isShared ? first.Name : null;
    }

    private string Name(int neuron) => topology.Neurons[neuron].Name ?? $"{topology.Neurons[neuron].Id}";

    private int ColumnOf(int neuron)
    {
        bool isOutput = topology.Neurons[neuron].Role == NeuronRole.Output;
        bool isFreeToMove = !sources.Contains(neuron) && topology.GroupOf[neuron] is null;
        return isOutput && isFreeToMove ? lastColumn : topology.Level[neuron];
    }

    /// <summary>A key that is equal for the neurons that share a shape.</summary>
    private object Likeness(int neuron)
    {
        if (!IsFolded)
            return neuron;
        if (topology.GroupOf[neuron] is { } group)
            return group;

        int expert = expertOf[neuron];
        Group? rivals = groupOfExpert.GetValueOrDefault(expert);
        object owner = rivals is { Members.Length: > MostExpertBoxes } ? rivals : expert;
        return (ColumnOf(neuron), topology.KindOf(neuron), owner);
    }

    private Shape MakeShape(int[] neurons, HashSet<long> changedIds)
    {
        int first = neurons[0];
        bool isOneExpert = neurons.All(neuron => expertOf[neuron] == expertOf[first]);
        int[] delays = [.. topology.Taps.Where(tap => neurons.Contains(tap.Neuron)).Select(tap => tap.Delay)];
        string? delayed = delays.Length > 0 ? $"delay {MemoryWords.Ranges(delays)}" : null;
        string[] lines = IsFolded ? Caption(neurons) : [Name(first), topology.KindOf(first)];
        return new Shape(ColumnOf(first), neurons)
        {
            Lines = delayed is null ? lines : [.. lines, delayed],
            Delays = delayed,
            Group = topology.GroupOf[first],
            Expert = isOneExpert ? expertOf[first] : NoExpert,
            Changed = neurons.Count(neuron => changedIds.Contains(topology.Neurons[neuron].Id)),
        };
    }

    private List<Bundle> BundleLinks(Genome genome, GenomeDiff? diff)
    {
        Dictionary<long, Shape> shapeOf = [];
        foreach (Shape shape in Shapes)
        {
            foreach (int neuron in shape.Neurons)
                shapeOf.Add(genome.Neurons[neuron].Id, shape);
        }

        HashSet<Link> added = diff is null ? [] : [.. diff.AddedLinks.Select(link => link.Key)];
        List<Bundle> bundles = [];
        foreach (
            var links in genome.Links.GroupBy(link =>
                (shapeOf[link.From], shapeOf[link.To], link.Label, link.Delay > 0)
            )
        )
        {
            (Shape from, Shape to, LinkLabel label, bool isDelayed) = links.Key;
            if (from == to && !isDelayed)
                continue;

            int count = links.Count();
            int addedCount = links.Count(link => added.Contains(link.Key));
            bool isMostlyNew = addedCount * 2 > count;
            bundles.Add(new Bundle(from, to, label, count, isMostlyNew, isDelayed));
        }

        return bundles;
    }

    private string[] Caption(int[] neurons)
    {
        if (topology.GroupOf[neurons[0]] is { } group)
            return GroupCaption(group, neurons.Length);

        bool isHidden = topology.Neurons[neurons[0]].Role == NeuronRole.Hidden;
        return isHidden ? HiddenCaption(neurons) : TerminalCaption(neurons);
    }

    private string[] GroupCaption(Group group, int size)
    {
        int number = topology.Groups.IndexOf(group) + 1;
        return [$"group {number}", $"{size} competing", LearningOf(group)];
    }

    private string[] HiddenCaption(int[] neurons)
    {
        string contents = $"{neurons.Length} {topology.KindOf(neurons[0])}";
        int[] experts = [.. neurons.Select(neuron => expertOf[neuron]).Distinct()];
        return experts switch
        {
            [NoExpert] => [contents],
            [int only] => [$"expert {RulesOf(neurons) ?? $"{only + 1}"}", contents],
            _ => [$"{experts.Length} experts", contents],
        };
    }

    private string[] TerminalCaption(int[] neurons)
    {
        string heading = Words.Count(neurons.Length, topology.KindOf(neurons[0]));

        // A column's encodings all begin with the name of its first.
        string[] names = [.. neurons.Select(Name).Select(ColumnName.Of).Distinct()];
        if (names.Length <= MostNamesInABox)
            return [heading, .. names];

        const int listed = MostNamesInABox - 1;
        return [heading, .. names[..listed], $"and {names.Length - listed} more"];
    }
}
