using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>All that a model knows of one sequence. Nothing here is ever changed.</summary>
internal sealed record PausedSequence(string Name, SequenceState Rows)
{
    /// <summary>One for each member, and then the single network's. None if they remember nothing of it.</summary>
    public float[][] Memories { get; init; } = [];

    /// <summary>One for each target. None until a row of it has been learned since the training.</summary>
    public Correction[] Corrections { get; init; } = [];

    public long BytesOfMemories => sizeof(float) * Memories.Sum(memory => memory.LongLength);
}

/// <summary>The sequences that a model can carry on, each as it was last left.</summary>
internal sealed class PausedSequences
{
    private readonly OrderedDictionary<string, PausedSequence> byName = [];
    private long bytesOfMemories;

    public PausedSequences(IEnumerable<PausedSequence> sequences)
    {
        foreach (PausedSequence sequence in sequences)
            Add(sequence);
    }

    public IEnumerable<PausedSequence> All => byName.Values;

    public PausedSequence? Find(string name) => byName.GetValueOrDefault(name);

    /// <summary>Once their memories fill the room that a file has for them, further ones keep only their rows.</summary>
    public void Add(PausedSequence sequence)
    {
        bytesOfMemories -= Find(sequence.Name)?.BytesOfMemories ?? 0;
        if (bytesOfMemories + sequence.BytesOfMemories > Limits.MemoryBytes)
            sequence = sequence with { Memories = [] };

        byName[sequence.Name] = sequence;
        bytesOfMemories += sequence.BytesOfMemories;
    }

    /// <summary>For a model with other members.</summary>
    public PausedSequences With(Func<float[][], float[][]> memories) =>
        new(
            All.Select(one => new PausedSequence(one.Name, one.Rows)
            {
                Memories = one.Memories is [] ? [] : memories(one.Memories),
            })
        );
}
