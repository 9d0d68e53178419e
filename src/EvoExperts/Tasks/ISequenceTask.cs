namespace EvoExperts.Tasks;

/// <summary>A task whose samples follow each other in time. Its search evolves memory, in the form of delayed links.
/// Its inputs are standardised, and clipped at six spreads.</summary>
public interface ISequenceTask : ITask
{
    /// <summary>
    /// Starts a sequence, for which the network's memory is cleared. It is called from several threads at once, and a
    /// search repeats exactly only if the sequence depends on <paramref name="random"/> alone.
    /// </summary>
    ISequence Start(SeededRandom random);

    void ITask.Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets) =>
        Start(random).Fill(inputs, targets);
}

/// <summary>One run of samples, with whatever state it needs. Only one thread uses it.</summary>
public interface ISequence
{
    /// <summary>Fills in the next sample. Returns false if that was the last, and a new sequence is to follow.</summary>
    bool Fill(Span<float> inputs, Span<float> targets);
}
