using System.Runtime.InteropServices;
using System.Security.Cryptography;
using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Runs;

/// <summary>A search's state as bytes, ending in their SHA-256.</summary>
internal static class PopulationCodec
{
    private const int ChecksumBytes = SHA256.HashSizeInBytes;

    // Room for an individual's fields beside its genome. It only decides how large the buffer starts.
    private const int UsualFieldBytes = 128;

    // Stands where the first layout, which knew no evaluation setups, has the generation.
    private const int SecondLayout = -2;

    // The same, with the episodes of a control task after the evaluation setup.
    private const int ThirdLayout = -3;

    // The same, with the lines after the episodes.
    private const int FourthLayout = -4;

    // The second, with the ids of the ensemble after the evaluation setup.
    private const int FifthLayout = -5;

    public static byte[] Encode(Population population)
    {
        IEnumerable<Individual> everyone = population.Members.Concat(population.Front);
        int capacity = everyone.Sum(member => member.Genome.Bytes.Length + UsualFieldBytes);
        using var bytes = new MemoryStream(capacity);
        using var writer = new BinaryWriter(bytes);

        bool hasPlayed = population.Played != default;
        writer.Write(
            population.Lines is not null ? FourthLayout
            : hasPlayed ? ThirdLayout
            : population.EnsembleIds.Count > 0 ? FifthLayout
            : SecondLayout
        );
        writer.Write(population.Generation);
        writer.Write(population.NextNeuronId);
        writer.Write(population.Evaluations);
        writer.Write(population.Failures);
        writer.Write(population.LastFailure);
        writer.Write(population.Work);
        writer.Write(population.LastImprovement.Generation);
        writer.Write(population.LastImprovement.Fitness);
        Write(writer, population.Members);
        Write(writer, population.Front);
        WriteSetup(writer, population);
        if (population.EnsembleIds.Count > 0)
            WriteBlock(writer, MemoryMarshal.AsBytes<long>([.. population.EnsembleIds]));
        if (hasPlayed)
        {
            writer.Write(population.Played.Episodes);
            writer.Write(population.Played.Steps);
        }

        if (population.Lines is { } lines)
            WriteBlock(writer, lines);
        if (population.Readable is { } readable)
            WriteBlock(writer, Encode(readable));
        if (population.Rivals.Count > 0)
            Write(writer, population.Rivals);

        ReadOnlySpan<byte> content = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
        writer.Write(SHA256.HashData(content));
        return bytes.ToArray();
    }

    public static Population Decode(byte[] bytes)
    {
        if (!PassesChecksum(bytes))
            throw new InvalidDataException("the saved population fails its checksum");

        using var reader = new BinaryReader(new MemoryStream(bytes, 0, bytes.Length - ChecksumBytes));
        int first = reader.ReadInt32();
        bool hasSetup = first is SecondLayout or ThirdLayout or FourthLayout or FifthLayout;
        var population = new Population
        {
            Generation = hasSetup ? reader.ReadInt32() : first,
            NextNeuronId = reader.ReadInt64(),
            Evaluations = reader.ReadInt64(),
            Failures = reader.ReadInt64(),
            LastFailure = reader.ReadString(),
            Work = reader.ReadInt64(),
            LastImprovement = (reader.ReadInt32(), reader.ReadDouble()),
            Members = ReadIndividuals(reader),
            Front = ReadIndividuals(reader),
        };
        if (hasSetup)
            population = ReadSetup(reader, population);
        if (first == FifthLayout)
            population = population with { EnsembleIds = MemoryMarshal.Cast<byte, long>(ReadBlock(reader)).ToArray() };
        if (first is ThirdLayout or FourthLayout)
            population = population with { Played = new EpisodeCount(reader.ReadInt64(), reader.ReadInt64()) };
        if (first == FourthLayout)
            population = population with { Lines = ReadBlock(reader) };

        bool HasMore() => reader.BaseStream.Position < reader.BaseStream.Length;
        if (HasMore())
            population = population with { Readable = Decode(ReadBlock(reader)) };
        return HasMore() ? population with { Rivals = ReadIndividuals(reader) } : population;
    }

    private static void WriteSetup(BinaryWriter writer, Population population)
    {
        EvaluationSetup setup = population.Setup ?? default;
        writer.Write(setup.Number);
        writer.Write(setup.Steps);
        writer.Write(population.SmoothedFitness);
        Write(writer, population.ConfirmedChampion is { } confirmed ? [confirmed] : []);
        foreach (Individual member in population.Members)
            writer.Write(member.Wins);
    }

    private static Population ReadSetup(BinaryReader reader, Population population)
    {
        var setup = new EvaluationSetup(reader.ReadInt32(), reader.ReadInt64());
        return population with
        {
            Setup = setup == default ? null : setup,
            SmoothedFitness = reader.ReadDouble(),
            ConfirmedChampion = ReadIndividuals(reader).FirstOrDefault(),
            Members = [.. population.Members.Select(member => member with { Wins = reader.ReadInt32() })],
        };
    }

    private static bool PassesChecksum(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < ChecksumBytes)
            return false;

        ReadOnlySpan<byte> content = bytes[..^ChecksumBytes];
        ReadOnlySpan<byte> checksum = bytes[^ChecksumBytes..];
        return checksum.SequenceEqual(SHA256.HashData(content));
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
            WriteBlock(writer, MemoryMarshal.AsBytes<float>(individual.TrainedWeights));
        }
    }

    private static Individual[] ReadIndividuals(BinaryReader reader)
    {
        int count = reader.ReadInt32();
        return [.. Enumerable.Range(0, count).Select(_ => ReadIndividual(reader))];
    }

    private static Individual ReadIndividual(BinaryReader reader)
    {
        long id = reader.ReadInt64();
        Genome genome = GenomeCodec.Decode(ReadBlock(reader));
        double error = reader.ReadDouble();
        double fitness = reader.ReadDouble();

        return new Individual(id, genome, error, fitness)
        {
            Parent = reader.ReadInt64(),
            Born = reader.ReadInt32(),
            Origin = reader.ReadString(),
            EarlyError = reader.ReadDouble(),
            Species = (reader.ReadInt64(), reader.ReadInt32()),
            TrainedWeights = ReadTrainedWeights(reader),
        };
    }

    private static float[]? ReadTrainedWeights(BinaryReader reader)
    {
        ReadOnlySpan<byte> block = ReadBlock(reader);
        return block.IsEmpty ? null : MemoryMarshal.Cast<byte, float>(block).ToArray();
    }

    private static void WriteBlock(BinaryWriter writer, ReadOnlySpan<byte> block)
    {
        writer.Write(block.Length);
        writer.Write(block);
    }

    private static byte[] ReadBlock(BinaryReader reader)
    {
        int length = reader.ReadInt32();
        return reader.ReadBytes(length);
    }
}
