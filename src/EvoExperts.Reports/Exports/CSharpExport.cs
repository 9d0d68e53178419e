using System.Text.RegularExpressions;
using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Reports;

/// <summary>A model as one C# class with no dependencies: a short interpreter, and the model as data for it.</summary>
internal static partial class CSharpExport
{
    // In the template's Kind, these follow the four activations.
    private const int SoftGroup = 4;
    private const int HardGroup = 5;
    private const int MarkovGroup = 6;

    private const string PublicClass = "public static class";
    private const int LettersInALiteral = 100_000;

    public static string Write(PortableModel model, string className)
    {
        if (!Identifier().IsMatch(className))
        {
            string quoted = Words.Quote(className);
            throw new InputException($"--class: {quoted} must be letters and digits, starting with a capital.");
        }

        string source = ClassOf(model, className);
        if (model.Interval is not { } interval)
            return source;

        // The second class follows the first's usings, and is seen by no other file.
        string sizes = ClassOf(interval.Sizes, className + "Sizes");
        int start = sizes.IndexOf(PublicClass, StringComparison.Ordinal);
        return $"{source}\nfile static class{sizes[(start + PublicClass.Length)..]}";
    }

    private static string ClassOf(PortableModel model, string className)
    {
        static string Ends(IntervalEnd[]? ends) =>
            string.Join(", ", (ends ?? []).Select(end => $"({Words.Exact(end.Error)}, {end.Output})"));

        IEnumerable<string> levels = model.Columns.Select(column => $"new string[] {{ {List(column.Levels)} }}");
        Dictionary<string, string> parts = new()
        {
            ["Class"] = className,
            ["Inputs"] = List(model.Columns.Select(column => column.Name)),
            ["Levels"] = string.Join(", ", levels),
            ["Spellings"] = string.Join(", ", model.Columns.Select(column => Spellings(column, model.Reading))),
            ["Outputs"] = List(Field.AnswerNames(model.Targets)),
            ["IntervalColumns"] = string.Join(", ", model.Interval?.Columns ?? []),
            ["LowerEnds"] = Ends(model.Interval?.Lower),
            ["UpperEnds"] = Ends(model.Interval?.Upper),
            ["LargestLog"] = Words.Exact(Models.IntervalModel.LargestLog),
            ["Data"] = Base64Literals(Pack(model)),
        };

        string opening = Assets.Text(model.HasMemory ? "ModelWithMemory.cs.txt" : "ModelWithoutMemory.cs.txt");
        string template = MakeWayFor(
            className,
            Assets
                .Text("Model.cs.txt")
                .Replace("$Opening$\n", opening, StringComparison.Ordinal)
                .Replace(
                    "$Interval$\n",
                    model.Interval is null ? "" : Assets.Text("ModelInterval.cs.txt"),
                    StringComparison.Ordinal
                )
                .Replace("$Turns$\n", Assets.Text("ModelTurns.cs.txt"), StringComparison.Ordinal)
        );
        return Placeholder().Replace(template, match => parts[match.Groups[1].Value]);
    }

    /// <summary>A class may not have a member of its own name, so a private one of that name is renamed.</summary>
    private static string MakeWayFor(string className, string template)
    {
        string name = $@"(?<![\w$]){className}(?![\w$])";
        bool isPrivateMember = Regex.IsMatch(template, $@"private [\w <>\[\]]* {name}(\(|<T>|;| =| \{{)");
        return isPrivateMember ? Regex.Replace(template, name, className + "_") : template;
    }

    /// <summary>Each as its level's index, a blank and its text; a missing value has no index. The template trims texts itself.</summary>
    private static string Spellings(Field column, ReadOptions reading)
    {
        IEnumerable<string> entries =
            from spelling in column.Kind == FieldKind.Category ? LevelSpellings.Of(column, reading) : []
            where spelling.Text == spelling.Text.Trim()
            select $"{(double.IsNaN(spelling.Value) ? "" : Words.Exact(spelling.Value))} {spelling.Text}";
        return $"new string[] {{ {List(entries)} }}";
    }

    private static string List(IEnumerable<string> texts) => string.Join(", ", texts.Select(Literal));

    private static string Literal(string text) => "\"" + string.Concat(text.Select(Escape)) + "\"";

    // Only plain ASCII stays as it is, so no name can end its literal.
    private static string Escape(char letter)
    {
        bool isPrintableAscii = letter is >= ' ' and <= '~';
        bool isSpecial = letter is '"' or '\\';
        return isPrintableAscii && !isSpecial ? $"{letter}" : $"\\u{(int)letter:x4}";
    }

    private static string Base64Literals(byte[] bytes)
    {
        IEnumerable<char[]> chunks = Convert.ToBase64String(bytes).Chunk(LettersInALiteral);
        IEnumerable<string> literals = chunks.Select(chunk => $"\"{new string(chunk)}\"u8");
        return string.Join(" +\n        ", literals);
    }

    /// <summary>The template reads these bytes back in the same order.</summary>
    private static byte[] Pack(PortableModel model)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);

        WriteList(writer, model.Inputs, curve => WriteCurve(writer, curve));
        WriteList(writer, model.Targets.Index(), target => WriteTarget(writer, model, target.Index));
        writer.Write(model.Bound);
        writer.Write(History.Bound);
        writer.Write(MarkovChain.Freedom);
        WriteList(writer, model.Networks, network => WriteNetwork(writer, network));
        return bytes.ToArray();
    }

    private static void WriteList<T>(BinaryWriter writer, IEnumerable<T> items, Action<T> write)
    {
        T[] all = [.. items];
        writer.Write(all.Length);
        foreach (T item in all)
            write(item);
    }

    private static void WriteCurve(BinaryWriter writer, InputCurve curve)
    {
        List<double> numbers = [curve.Column, curve.Minus, curve.Period, curve.IfMissing];
        foreach ((double knot, double height) in curve.Knots.Zip(curve.Heights))
        {
            numbers.Add(knot);
            numbers.Add(height);
        }

        WriteList(writer, numbers, writer.Write);
    }

    private static void WriteTarget(BinaryWriter writer, PortableModel model, int target)
    {
        Moments unit = model.Units[target];
        Origin origin = model.Origins[target] ?? new Origin(Column: -1, unit.Spread);
        double[] numbers =
        [
            model.Targets[target].Levels.Length,
            unit.Mean,
            origin.Spread,
            model.Floors[target],
            model.Ceilings[target],
            origin.Column,
            model.Rounds ? 1 : 0,
        ];
        WriteList(writer, numbers, writer.Write);
    }

    private static void WriteNetwork(BinaryWriter writer, PortableNetwork network)
    {
        Topology topology = network.Genome.Topology;
        Tap[] stateOrder =
        [
            .. topology.Inputs.Select(topology.TapOf),
            .. network.Cells,
            .. topology.Order.Select(topology.TapOf),
        ];
        Dictionary<Tap, int> positions = stateOrder.Index().ToDictionary(state => state.Item, state => state.Index);
        int PositionOf(int source) => positions[topology.TapOf(source)];

        writer.Write(network.Share);
        writer.Write((int)(network.Squashing ?? 0));
        WriteList(writer, topology.Order, neuron => WriteNeuron(writer, network.Genome, neuron, PositionOf));
        WriteList(writer, topology.Outputs.Select(PositionOf), writer.Write);
        WriteList(writer, network.Cells.Select(cell => positions[cell with { Delay = cell.Delay - 1 }]), writer.Write);

        int[] parameters = [.. topology.Order.SelectMany(topology.ParametersOf)];
        IEnumerable<float> WeightsOf(int trial) => parameters.Select(parameter => network.WeightOf(parameter, trial));

        IEnumerable<int> trials = Enumerable.Range(0, network.Trials);
        WriteList(writer, trials, trial => WriteList(writer, WeightsOf(trial), writer.Write));
        int cells = network.Memory.Length / network.Trials;
        WriteList(writer, trials, trial =>
            WriteList(writer, network.Memory.Skip(trial * cells).Take(cells), writer.Write)
        );
        WriteList(writer, network.Chains, chain => WriteChain(writer, chain));
    }

    private static void WriteChain(BinaryWriter writer, MarkovChain chain)
    {
        WriteList(writer, Enumerable.Range(0, chain.Members), member =>
            WriteList(writer, chain.Transitions(member), writer.Write)
        );
        WriteList(writer, chain.UsualBeliefs(), writer.Write);
        WriteList(writer, chain.Variances, writer.Write);
    }

    private static void WriteNeuron(BinaryWriter writer, Genome genome, int neuron, Func<int, int> positionOf)
    {
        Topology topology = genome.Topology;
        int kind = (int)topology.Neurons[neuron].Activation;
        double slope = topology.Neurons[neuron].Slope;
        int endsGroupOf = 0;
        if (topology.GroupOf[neuron] is { } group)
        {
            kind = group switch
            {
                { Rule: LearningRule.Markov } => MarkovGroup,
                { Selection: WinnerSelection.Soft } => SoftGroup,
                _ => HardGroup,
            };
            slope = genome.Learning.Sharpness;
            endsGroupOf = neuron == group.Members[^1] ? group.Members.Length : 0;
        }

        writer.Write(kind);
        writer.Write((float)slope);
        writer.Write(endsGroupOf);
        WriteList(writer, topology.AllFeeds[neuron].Select(feed => positionOf(feed.Source)), writer.Write);
        WriteList(writer, topology.AllGates[neuron].Select(positionOf), writer.Write);
    }

    [GeneratedRegex(@"\A[A-Z][A-Za-z0-9_]*\z")]
    private static partial Regex Identifier();

    [GeneratedRegex(@"\$(\w+)\$")]
    private static partial Regex Placeholder();
}
