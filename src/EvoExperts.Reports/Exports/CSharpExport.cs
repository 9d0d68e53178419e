using System.Text.RegularExpressions;
using EvoExperts.Genomes;

namespace EvoExperts.Reports;

/// <summary>A model as one C# class with no dependencies: a short interpreter, and the model as data for it.</summary>
internal static partial class CSharpExport
{
    private const int SoftGroup = 4;
    private const int HardGroup = 5;

    public static string Write(PortableModel model, string className)
    {
        if (!Identifier().IsMatch(className))
            throw new InputException($"--class: {Words.Quote(className)} must be letters and digits, starting with a capital.");
        Dictionary<string, string> parts = new()
        {
            ["Class"] = className,
            ["Inputs"] = List(model.Columns.Select(column => column.Name)),
            ["Levels"] = string.Join(", ", model.Columns.Select(column => $"new string[] {{ {List(column.Levels)} }}")),
            ["Outputs"] = List(model.Targets.SelectMany(target => target.Levels.Select(level => model.Targets.Length > 1 ? $"{target.Name}={level}" : level).DefaultIfEmpty(target.Name))),
            ["Data"] = string.Join(" +\n        ", Convert.ToBase64String(Pack(model)).Chunk(100_000).Select(chunk => $"\"{new string(chunk)}\"u8")),
        };
        return Placeholder().Replace(Assets.Text("Model.cs.txt"), match => parts[match.Groups[1].Value]);
    }

    // Only plain ASCII stays as it is, so no name can end its literal.
    private static string List(IEnumerable<string> texts) =>
        string.Join(", ", texts.Select(text => $"\"{string.Concat(text.Select(letter => letter is >= ' ' and <= '~' and not ('"' or '\\') ? $"{letter}" : $"\\u{(int)letter:x4}"))}\""));

    private static byte[] Pack(PortableModel model)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        void Write<T>(IEnumerable<T> items, Action<T> write)
        {
            T[] all = [.. items];
            writer.Write(all.Length);
            Array.ForEach(all, write);
        }

        Write(model.Inputs, curve => Write([curve.Column, curve.Minus, curve.Period, curve.IfMissing, .. curve.Knots.Zip(curve.Heights).SelectMany(knot => new[] { knot.First, knot.Second })], writer.Write));
        Write(model.Targets.Zip(model.Units), target => Write([target.First.Levels.Length, target.Second.Mean, target.Second.Spread], writer.Write));
        Write(model.Networks, network =>
        {
            Topology topology = network.Genome.Topology;
            Dictionary<int, int> positions = topology.Inputs.Concat(topology.Order).Index().ToDictionary(neuron => neuron.Item, neuron => neuron.Index);
            writer.Write(network.Share);
            writer.Write((int)(network.Squashing ?? 0));
            Write(topology.Order, neuron =>
            {
                Genomes.Group? group = topology.GroupOf[neuron];
                writer.Write(group is null ? (int)topology.Neurons[neuron].Activation : group.Selection == WinnerSelection.Soft ? SoftGroup : HardGroup);
                writer.Write((float)(group is null ? topology.Neurons[neuron].Slope : network.Genome.Learning.Sharpness));
                writer.Write(group?.Members[^1] == neuron ? group.Members.Length : 0);
                Write(topology.Feeds[neuron].Select(feed => positions[feed.Source]), writer.Write);
                Write(topology.Gates[neuron].Select(gate => positions[gate]), writer.Write);
            });
            Write(topology.Outputs.Select(output => positions[output]), writer.Write);
            int[] parameters = [.. topology.Order.SelectMany(neuron => topology.Feeds[neuron].Select(feed => feed.Parameter).Prepend(topology.BiasParameter[neuron]))];
            Write(Enumerable.Range(0, network.Trials), trial => Write(parameters.Select(parameter => network.Weights[(parameter * Genome.Trials) + trial]), writer.Write));
        });
        return bytes.ToArray();
    }

    [GeneratedRegex(@"\A[A-Z][A-Za-z0-9_]*\z")]
    private static partial Regex Identifier();

    [GeneratedRegex(@"\$(\w+)\$")]
    private static partial Regex Placeholder();
}
