using System.Runtime.CompilerServices;

namespace EvoExperts.Data;

/// <summary>What an encoder knows of one sequence, so that it can go on after rows of others. Nothing here is ever changed.</summary>
/// <param name="EarlierRows">Its lags and moving averages.</param>
/// <param name="LastTime">Of its last row, if the stream has a time column.</param>
internal sealed record SequenceState(double[] EarlierRows, double? LastTime)
{
    /// <summary>Null where all sequences share their scales.</summary>
    public SequenceScales? Scales { get; init; }

    /// <summary>Null unless it is forecast.</summary>
    public RecentRows? Recent { get; init; }

    public long Bytes =>
        (sizeof(double) * (EarlierRows.LongLength + (Recent?.Columns.Sum(column => column.LongLength) ?? 0)))
        + (Unsafe.SizeOf<Moments>() * (Scales?.Inputs.LongLength ?? 0));

    /// <summary>For an encoder that keeps only these features.</summary>
    public SequenceState Keeping(int[] features) =>
        Scales is null ? this : this with { Scales = Scales with { Inputs = Scales.Inputs.At(features) } };
}

/// <summary>As <see cref="RowEncoder"/> has them.</summary>
internal sealed record SequenceScales(Moments[] Inputs, Moments[] Targets, StreamTarget[] Followed);
