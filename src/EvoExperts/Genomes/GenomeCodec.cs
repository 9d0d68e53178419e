using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text;
using EvoExperts.Legacy;

namespace EvoExperts.Genomes;

/// <summary>A genome at about one byte a link: what is hashed, stored in a run and sent to workers.</summary>
internal static class GenomeCodec
{
    private const byte FirstVersion = 1;

    // In this version, a byte for each link's delay follows the links. Only a genome with delays is written in it.
    private const byte VersionWithDelays = 2;

    // A selection is stored as one more than its value, which leaves this free.
    private const byte NoSelection = 0;

    // One byte holds a neuron's role above its activation.
    private const int RoleShift = 4;
    private const int ActivationMask = 0b1111;

    // A link is one number. From its lowest bit: whether a new target follows, whether a weight follows, two bits
    // of label, and the step from the last source of the same target. Links are sorted, so most steps are small.
    private const long NewTargetBit = 1;
    private const long WeightBit = 2;
    private const int LabelShift = 2;
    private const long LabelMask = 0b11;
    private const int StepShift = 4;
    private const long NoTarget = -1;

    [Flags]
    private enum Switches : byte
    {
        None = 0,
        FanInScaled = 1,
        Adaptive = 2,
        LearnsByTd = 4,
        Bundled = 8,
        RelativeQuality = 16,
    }

    [Flags]
    private enum Has : byte
    {
        None = 0,
        Slope = 1,
        Bias = 2,
        Name = 4,
        Rule = 8,
        Selection = 16,
    }

    public static byte[] Encode(Genome genome)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(genome.HasDelays ? VersionWithDelays : FirstVersion);
        WriteLearning(writer, genome.Learning);
        WriteNeurons(writer, genome.Neurons);
        WriteLinks(writer, genome.Links);
        if (genome.HasDelays)
            writer.Write(genome.Links.Select(link => (byte)link.Delay).ToArray());
        writer.Write(MemoryMarshal.AsBytes<float>(genome.TrialWeights));
        return bytes.ToArray();
    }

    public static Genome Decode(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        byte version = reader.ReadByte();
        if (version is not (FirstVersion or VersionWithDelays))
            throw new InvalidDataException("A stored genome has an unknown version.");

        LearningGenes genes = ReadLearning(reader);
        List<Neuron> neurons = ReadNeurons(reader);
        List<Link> links = ReadLinks(reader);
        if (version == VersionWithDelays)
            links = links.ConvertAll(link => link with { Delay = reader.ReadByte() });

        ReadOnlySpan<byte> rest = bytes.AsSpan((int)reader.BaseStream.Position);
        float[]? trialWeights = rest.IsEmpty ? null : MemoryMarshal.Cast<byte, float>(rest).ToArray();
        return new Genome(neurons, links, genes, trialWeights);
    }

    private static void WriteLearning(BinaryWriter writer, LearningGenes genes)
    {
        Switches switches = Switches.None;
        if (genes.FanInScaled)
            switches |= Switches.FanInScaled;
        if (genes.Adaptive)
            switches |= Switches.Adaptive;
        if (genes.Bundled)
            switches |= Switches.Bundled;
        if (genes.RelativeQuality)
            switches |= Switches.RelativeQuality;
        if (genes.ControlRule == ControlRule.Td)
            switches |= Switches.LearnsByTd;

        writer.Write((byte)genes.Rule);
        writer.Write(genes.Selection is { } selection ? (byte)(selection + 1) : NoSelection);
        writer.Write((byte)switches);

        int count = FileVersions.NumericGenesOf(genes);
        writer.Write((byte)count);
        foreach (NumericGene gene in LearningGenes.Numeric.Take(count))
            writer.Write(gene.Get(genes));
    }

    private static LearningGenes ReadLearning(BinaryReader reader)
    {
        var rule = (LearningRule)reader.ReadByte();
        byte selection = reader.ReadByte();
        var switches = (Switches)reader.ReadByte();
        var genes = new LearningGenes
        {
            Rule = rule,
            Selection = selection == NoSelection ? null : (WinnerSelection)(selection - 1),
            FanInScaled = switches.HasFlag(Switches.FanInScaled),
            Adaptive = switches.HasFlag(Switches.Adaptive),
            Bundled = switches.HasFlag(Switches.Bundled),
            RelativeQuality = switches.HasFlag(Switches.RelativeQuality),
            ControlRule = switches.HasFlag(Switches.LearnsByTd) ? ControlRule.Td : ControlRule.Es,
        };

        int numericCount = reader.ReadByte();
        foreach (NumericGene gene in LearningGenes.Numeric.Take(numericCount))
            genes = gene.With(genes, reader.ReadDouble());
        return genes;
    }

    private static void WriteNeurons(BinaryWriter writer, ImmutableArray<Neuron> neurons)
    {
        writer.Write7BitEncodedInt(neurons.Length);
        foreach (Neuron neuron in neurons)
            WriteNeuron(writer, neuron);
    }

    private static List<Neuron> ReadNeurons(BinaryReader reader)
    {
        int count = reader.Read7BitEncodedInt();
        List<Neuron> neurons = [];
        for (int index = 0; index < count; index++)
            neurons.Add(ReadNeuron(reader));
        return neurons;
    }

    private static void WriteNeuron(BinaryWriter writer, Neuron neuron)
    {
        int kind = ((int)neuron.Role << RoleShift) | (int)neuron.Activation;
        writer.Write7BitEncodedInt64(neuron.Id);
        writer.Write((byte)kind);
        writer.Write((byte)OptionalPartsOf(neuron));

        if (neuron.Slope != 1)
            writer.Write(neuron.Slope);
        if (neuron.Bias is { } bias)
            writer.Write(bias);
        if (neuron.Name is { } name)
            writer.Write(WithoutLoneSurrogates(name));
        if (neuron.Rule is { } rule)
            writer.Write((byte)rule);
        if (neuron.Selection is { } selection)
            writer.Write((byte)selection);
    }

    private static Has OptionalPartsOf(Neuron neuron)
    {
        Has has = Has.None;
        if (neuron.Slope != 1)
            has |= Has.Slope;
        if (neuron.Bias is not null)
            has |= Has.Bias;
        if (neuron.Name is not null)
            has |= Has.Name;
        if (neuron.Rule is not null)
            has |= Has.Rule;
        if (neuron.Selection is not null)
            has |= Has.Selection;
        return has;
    }

    private static string WithoutLoneSurrogates(string text) => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text));

    private static Neuron ReadNeuron(BinaryReader reader)
    {
        long id = reader.Read7BitEncodedInt64();
        byte kind = reader.ReadByte();
        var has = (Has)reader.ReadByte();

        var role = (NeuronRole)(kind >> RoleShift);
        var activation = (Activation)(kind & ActivationMask);
        return new Neuron(id, role, activation)
        {
            Slope = has.HasFlag(Has.Slope) ? reader.ReadDouble() : 1,
            Bias = has.HasFlag(Has.Bias) ? reader.ReadDouble() : null,
            Name = has.HasFlag(Has.Name) ? reader.ReadString() : null,
            Rule = has.HasFlag(Has.Rule) ? (LearningRule)reader.ReadByte() : null,
            Selection = has.HasFlag(Has.Selection) ? (WinnerSelection)reader.ReadByte() : null,
        };
    }

    private static void WriteLinks(BinaryWriter writer, ImmutableArray<Link> links)
    {
        writer.Write7BitEncodedInt(links.Length);
        long lastFrom = 0;
        long lastTo = NoTarget;
        foreach (Link link in links)
        {
            bool newTarget = link.To != lastTo;
            long step = newTarget ? link.From : link.From - lastFrom;
            long code = (step << StepShift) | ((long)link.Label << LabelShift);
            if (newTarget)
                code |= NewTargetBit;
            if (link.Weight is not null)
                code |= WeightBit;

            writer.Write7BitEncodedInt64(code);
            if (newTarget)
                writer.Write7BitEncodedInt64(link.To);
            if (link.Weight is { } weight)
                writer.Write(weight);

            lastFrom = link.From;
            lastTo = link.To;
        }
    }

    private static List<Link> ReadLinks(BinaryReader reader)
    {
        int count = reader.Read7BitEncodedInt();
        List<Link> links = [];
        long from = 0;
        long to = NoTarget;
        for (int index = 0; index < count; index++)
        {
            long code = reader.Read7BitEncodedInt64();
            if ((code & NewTargetBit) != 0)
            {
                from = 0;
                to = reader.Read7BitEncodedInt64();
            }

            from += code >>> StepShift;
            var label = (LinkLabel)((code >> LabelShift) & LabelMask);
            double? weight = (code & WeightBit) != 0 ? reader.ReadDouble() : null;
            links.Add(new Link(from, to, label, weight));
        }

        return links;
    }
}
