using EvoExperts.Data;

namespace EvoExperts.Models;

// A stream's model is in one sequence at a time, and keeps the others aside.
public sealed partial class Model
{
    /// <summary>The names of the sequences that it carries on; none unless its search had a sequence column.</summary>
    public IReadOnlyList<string> Sequences =>
        Encoder.Sequence is { } present ? [.. Paused.All.Select(one => one.Name).Union([present])] : [];

    /// <summary>The one that the next row is taken to be of.</summary>
    public string? Sequence => Encoder.Sequence;

    /// <summary>Whether its answers go by a scale that each of its <see cref="Sequences"/> has for itself.</summary>
    public bool ScalesEachSequence =>
        Encoder.UsualLevels is not null || (Encoder.Forecaster is not null && Sequence is not null);

    internal PausedSequences Paused { get; init; } = new([]);

    /// <summary>Clears the memory and the lags, for a row that does not follow the last. What was learned stays.</summary>
    public void StartSequence()
    {
        Encoder.StartSequence();
        Ensemble.Forget();
        ForgetLatestErrors();
        if (ScalesEachSequence)
            RestoreCorrections([]);
    }

    /// <summary>The next rows are of this sequence. One that it knows goes on where it stood, and any other starts afresh.</summary>
    /// <exception cref="InputException">Its search had no sequence column.</exception>
    public void EnterSequence(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (Schema.SequenceColumn is null)
            throw new InputException("the model has no sequences, since its search was given no --sequence.");
        if (name == Sequence)
            return;

        if (Schema.Rules.KeepsSequences && Sequence is not null)
            Paused.Add(SaveSequence());

        Encoder.Sequence = name;
        if (Paused.Find(name) is { } known)
            RestoreSequence(known);
        else
            StartSequence();
    }

    /// <summary>To be called before each row of a file.</summary>
    internal void Enter(RawTable rows, int row)
    {
        if (rows.Sequences?[row] is { } name)
            EnterSequence(name);
    }

    /// <summary>Of the last row that it has seen of a sequence, or of its only one.</summary>
    internal double? LastTimeOf(string? sequence) =>
        sequence == Sequence ? Encoder.LastTime : Paused.Find(sequence!)?.Rows.LastTime;

    internal PausedSequence SaveSequence() =>
        new(Sequence ?? "", Encoder.SaveSequence())
        {
            Memories = Ensemble.SaveMemories(),
            Corrections = Corrections.All(correction => correction.IsNew)
                ? []
                : [.. Corrections.Select(correction => correction.Copy())],
        };

    internal void RestoreSequence(PausedSequence sequence)
    {
        Encoder.RestoreSequence(sequence.Rows);
        Ensemble.RestoreMemories(sequence.Memories);
        RestoreCorrections(sequence.Corrections);
    }

    internal void ForgetLatestErrors()
    {
        foreach (Correction correction in Corrections)
            correction.Forget();
    }

    private void RestoreCorrections(Correction[] saved)
    {
        for (int at = 0; at < Corrections.Length; at++)
            Corrections[at] = saved.ElementAtOrDefault(at)?.Copy() ?? new Correction(Encoder.Followed![at].IsChange);
    }
}
