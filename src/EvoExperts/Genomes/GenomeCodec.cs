using System.Runtime.InteropServices;

namespace EvoExperts.Genomes;

/// <summary>A genome at about one byte a link: what is hashed, stored in a run and sent to workers.</summary>
internal static class GenomeCodec
{
    private const byte Version = 1;

    [Flags]
    private enum Has : byte
    {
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
        LearningGenes genes = genome.Learning;
        writer.Write([Version, (byte)genes.Rule, (byte)(genes.Selection + 1 ?? 0), (byte)((genes.FanInScaled ? 1 : 0) | (genes.Adaptive ? 2 : 0)), (byte)LearningGenes.Numeric.Length]);
        foreach (NumericGene gene in LearningGenes.Numeric)
            writer.Write(gene.Get(genes));
        writer.Write7BitEncodedInt(genome.Neurons.Length);
        foreach (Neuron neuron in genome.Neurons)
            Write(writer, neuron);
        writer.Write7BitEncodedInt(genome.Links.Length);
        (long from, long to) = (0, -1);
        foreach (Link link in genome.Links)
        {
            bool newTarget = link.To != to;
            ulong step = (ulong)(link.From - (newTarget ? 0 : from));
            writer.Write7BitEncodedInt64((long)(step << 4) | ((long)link.Label << 2) | (link.Weight is null ? 0L : 2L) | (newTarget ? 1L : 0L));
            if (newTarget)
                writer.Write7BitEncodedInt64(link.To);
            if (link.Weight is { } weight)
                writer.Write(weight);
            (from, to) = (link.From, link.To);
        }

        writer.Write(MemoryMarshal.AsBytes<float>(genome.TrialWeights));
        return bytes.ToArray();
    }

    public static Genome Decode(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        if (reader.ReadByte() != Version)
            throw new InvalidDataException("A stored genome has an unknown version.");
        (byte rule, byte selection, byte switches) = (reader.ReadByte(), reader.ReadByte(), reader.ReadByte());
        var genes = new LearningGenes
        {
            Rule = (LearningRule)rule,
            Selection = selection == 0 ? null : (WinnerSelection)(selection - 1),
            FanInScaled = (switches & 1) != 0,
            Adaptive = (switches & 2) != 0,
        };
        foreach (NumericGene gene in LearningGenes.Numeric.Take(reader.ReadByte()))
            genes = gene.With(genes, reader.ReadDouble());
        List<Neuron> neurons = [];
        for (int left = reader.Read7BitEncodedInt(); left > 0; left--)
            neurons.Add(ReadNeuron(reader));
        List<Link> links = [];
        (long from, long to) = (0, -1);
        for (int left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            long code = reader.Read7BitEncodedInt64();
            (from, to) = (code & 1) != 0 ? (code >>> 4, reader.Read7BitEncodedInt64()) : (from + (code >>> 4), to);
            links.Add(new Link(from, to, (LinkLabel)((code >> 2) & 3), (code & 2) != 0 ? reader.ReadDouble() : null));
        }

        ReadOnlySpan<byte> rest = bytes.AsSpan((int)reader.BaseStream.Position);
        return new Genome(neurons, links, genes, rest.IsEmpty ? null : MemoryMarshal.Cast<byte, float>(rest).ToArray());
    }

    private static void Write(BinaryWriter writer, Neuron neuron)
    {
        writer.Write7BitEncodedInt64(neuron.Id);
        writer.Write((byte)(((int)neuron.Role << 4) | (int)neuron.Activation));
        writer.Write((byte)((neuron.Slope != 1 ? Has.Slope : 0) | (neuron.Bias is null ? 0 : Has.Bias) | (neuron.Name is null ? 0 : Has.Name)
            | (neuron.Rule is null ? 0 : Has.Rule) | (neuron.Selection is null ? 0 : Has.Selection)));
        if (neuron.Slope != 1)
            writer.Write(neuron.Slope);
        if (neuron.Bias is { } bias)
            writer.Write(bias);
        if (neuron.Name is { } name)
            writer.Write(System.Text.Encoding.UTF8.GetString(System.Text.Encoding.UTF8.GetBytes(name)));
        if (neuron.Rule is { } rule)
            writer.Write((byte)rule);
        if (neuron.Selection is { } selection)
            writer.Write((byte)selection);
    }

    private static Neuron ReadNeuron(BinaryReader reader)
    {
        (long id, byte kind, var has) = (reader.Read7BitEncodedInt64(), reader.ReadByte(), (Has)reader.ReadByte());
        return new Neuron(id, (NeuronRole)(kind >> 4), (Activation)(kind & 15))
        {
            Slope = has.HasFlag(Has.Slope) ? reader.ReadDouble() : 1,
            Bias = has.HasFlag(Has.Bias) ? reader.ReadDouble() : null,
            Name = has.HasFlag(Has.Name) ? reader.ReadString() : null,
            Rule = has.HasFlag(Has.Rule) ? (LearningRule)reader.ReadByte() : null,
            Selection = has.HasFlag(Has.Selection) ? (WinnerSelection)reader.ReadByte() : null,
        };
    }
}
