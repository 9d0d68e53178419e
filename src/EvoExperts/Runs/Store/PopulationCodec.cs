using System.Runtime.InteropServices;
using System.Security.Cryptography;
using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Runs;

/// <summary>A search's state as bytes, ending in their SHA-256.</summary>
internal static class PopulationCodec
{
    public static byte[] Encode(Population population)
    {
        using var bytes = new MemoryStream(population.Members.Concat(population.Front).Sum(member => member.Genome.Bytes.Length + 128));
        using var writer = new BinaryWriter(bytes);
        writer.Write(population.Generation);
        writer.Write(population.NextNeuronId);
        writer.Write(population.Evaluations);
        writer.Write(population.Failures);
        writer.Write(population.LastFailure);
        writer.Write(population.Work);
        writer.Write(population.LastAdvance.Generation);
        writer.Write(population.LastAdvance.Fitness);
        Write(writer, population.Members);
        Write(writer, population.Front);
        writer.Write(SHA256.HashData(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        return bytes.ToArray();
    }

    public static Population Decode(byte[] bytes)
    {
        const int Checksum = SHA256.HashSizeInBytes;
        if (bytes.Length < Checksum || !SHA256.HashData(bytes.AsSpan(..^Checksum)).AsSpan().SequenceEqual(bytes.AsSpan(^Checksum)))
            throw new InvalidDataException("the saved population fails its checksum");
        using var reader = new BinaryReader(new MemoryStream(bytes));
        return new Population
        {
            Generation = reader.ReadInt32(),
            NextNeuronId = reader.ReadInt64(),
            Evaluations = reader.ReadInt64(),
            Failures = reader.ReadInt64(),
            LastFailure = reader.ReadString(),
            Work = reader.ReadInt64(),
            LastAdvance = (reader.ReadInt32(), reader.ReadDouble()),
            Members = ReadIndividuals(reader),
            Front = ReadIndividuals(reader),
        };
    }

    private static void Write(BinaryWriter writer, IReadOnlyList<Individual> individuals)
    {
        writer.Write(individuals.Count);
        foreach (Individual individual in individuals)
        {
            writer.Write(individual.Id);
            WriteBlock(writer, individual.Genome.Bytes);
            writer.Write(individual.Error);
            writer.Write(individual.Fitness);
            writer.Write(individual.Parent);
            writer.Write(individual.Born);
            writer.Write(individual.Origin);
            writer.Write(individual.EarlyError);
            writer.Write(individual.Species.Id);
            writer.Write(individual.Species.Born);
            WriteBlock(writer, MemoryMarshal.AsBytes<float>(individual.Heritage));
        }
    }

    private static Individual[] ReadIndividuals(BinaryReader reader) => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ =>
        new Individual(reader.ReadInt64(), GenomeCodec.Decode(ReadBlock(reader)), reader.ReadDouble(), reader.ReadDouble())
        {
            Parent = reader.ReadInt64(),
            Born = reader.ReadInt32(),
            Origin = reader.ReadString(),
            EarlyError = reader.ReadDouble(),
            Species = (reader.ReadInt64(), reader.ReadInt32()),
            Heritage = ReadBlock(reader) is { Length: > 0 } heritage ? MemoryMarshal.Cast<byte, float>(heritage.AsSpan()).ToArray() : null,
        })];

    private static void WriteBlock(BinaryWriter writer, ReadOnlySpan<byte> block)
    {
        writer.Write(block.Length);
        writer.Write(block);
    }

    private static byte[] ReadBlock(BinaryReader reader) => reader.ReadBytes(reader.ReadInt32());
}
