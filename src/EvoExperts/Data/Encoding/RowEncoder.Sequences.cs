namespace EvoExperts.Data;

// What belongs to the present sequence of a stream, and how it is put aside for another.
internal sealed partial class RowEncoder
{
    // Fewer values do not tell a sequence's spread.
    private const int RowsThatSettleAScale = 6;

    /// <summary>What the sequence column held in the last row, if the schema has one.</summary>
    public string? Sequence { get; set; }

    /// <summary>Of the last row, if the schema has a time column.</summary>
    public double? LastTime { get; set; }

    /// <summary>For each target, what is predicted for a sequence of which nothing is known. Null where sequences share their scales.</summary>
    public double[]? UsualLevels { get; init; }

    /// <summary>Whether the sequence is too new to have a scale. The networks then neither answer nor learn.</summary>
    public bool IsSettling =>
        UsualLevels is not null && Array.Exists(targetScales, scale => scale.Count < RowsThatSettleAScale);

    public void NoteTime(ReadOnlySpan<double> inputs)
    {
        if (FileSchema.Time is not { } time)
            return;

        if (Forecaster?.LastTime is { } placed && double.IsFinite(placed))
            LastTime = placed;
        else if (double.IsFinite(inputs[time.Input]))
            LastTime = inputs[time.Input];
        else if (time.IsRegular && LastTime is { } last)
            LastTime = time.After(last).First();
    }

    /// <summary>The next row has no earlier ones.</summary>
    public void StartSequence()
    {
        Raw.AsSpan(schema.Inputs.Length).Fill(double.NaN);
        LastTime = null;
        Forecaster?.Clear();
        if (UsualLevels is null)
            return;

        Array.Clear(scales);
        for (int at = 0; at < targetScales.Length; at++)
        {
            targetScales[at] = new Moments(Count: 0, UsualLevels[at], Squares: 0);
            Followed![at] = new StreamTarget(Followed[at].IsChange);
        }
    }

    public SequenceState SaveSequence() =>
        new(Raw[schema.Inputs.Length..], LastTime)
        {
            Scales = UsualLevels is null ? null : new SequenceScales([.. scales], [.. targetScales], [.. Followed!]),
            Recent = Forecaster?.Save(),
        };

    public void RestoreSequence(SequenceState state)
    {
        state.EarlierRows.CopyTo(Raw, schema.Inputs.Length);
        LastTime = state.LastTime;
        Forecaster?.Restore(state.Recent!);
        state.Scales?.Inputs.CopyTo(scales, 0);
        state.Scales?.Targets.CopyTo(targetScales, 0);
        state.Scales?.Followed.CopyTo(Followed!, 0);
    }
}
