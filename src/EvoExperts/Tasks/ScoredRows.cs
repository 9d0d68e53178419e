using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>The rows on which finalists are compared.</summary>
internal sealed class ScoredRows
{
    private const int Most = 20_000;

    /// <param name="samples">Encoded rows, laid out as [row][inputs, then targets].</param>
    /// <param name="rows">Which of them are scored.</param>
    /// <param name="raw">The same rows as raw values.</param>
    /// <param name="encoder">What encoded them.</param>
    public ScoredRows(float[] samples, int[] rows, RawTable raw, RowEncoder encoder)
    {
        (Samples, Rows, Raw) = (samples, rows, raw);
        (int width, int inputs) = (encoder.SampleWidth, encoder.Features.Length);
        Truth = [.. rows.SelectMany(row => samples[((row * width) + inputs)..((row + 1) * width)])];
        Units = _ => encoder.TargetScales;
    }

    public float[] Samples { get; }

    public int[] Rows { get; }

    public RawTable Raw { get; }

    /// <summary>Laid out as [scored row][output].</summary>
    public float[] Truth { get; }

    /// <summary>The targets' scales at a scored row.</summary>
    public Func<int, Moments[]> Units { get; init; }

    /// <summary>All the rows of a small table, and an even spread of a large one.</summary>
    public static int[] Spread(int first, int end, int most = Most)
    {
        int count = Math.Min(most, end - first);
        return [.. Enumerable.Range(0, count).Select(at => first + (int)((long)at * (end - first) / count))];
    }
}
