using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>The rows that get predictions: search ones, on which genomes are compared, and holdout ones.</summary>
internal sealed class ScoredRows
{
    public const int Most = 20_000;

    /// <param name="samples">Encoded rows, laid out as [row][inputs, then targets].</param>
    /// <param name="rows">Which of them are scored.</param>
    /// <param name="raw">The same rows as raw values.</param>
    /// <param name="encoder">What encoded them.</param>
    public ScoredRows(float[] samples, int[] rows, RawTable raw, RowEncoder encoder)
    {
        Samples = samples;
        Rows = rows;
        Raw = raw;
        Truth = [.. rows.SelectMany(row => TargetsOf(samples, row, encoder))];
        Units = _ => encoder.TargetScales;
    }

    /// <summary>The places among <see cref="Rows"/> of those that choose nothing, in rising order.</summary>
    public int[] Holdout { get; init; } = [];

    /// <summary>The places of all the others.</summary>
    public int[] SearchPlaces => field ??= HoldoutSplit.SearchRowsOf(Enumerable.Range(0, Rows.Length), Holdout);

    /// <summary>Whether the rows follow each other in time, so that neighbours are alike and the last count most.</summary>
    public bool IsSequence { get; init; }

    /// <summary>The rows among <see cref="Samples"/> at which a sequence starts.</summary>
    public HashSet<int> Starts { get; init; } = [];

    /// <summary>The rows among <see cref="Samples"/> whose targets the networks never see.</summary>
    public HashSet<int> Untaught { get; init; } = [];

    /// <summary>All the rows of a stream, scored or not. Null for other problems.</summary>
    public EncodedStream? Stream { get; init; }

    public float[] Samples { get; }

    public int[] Rows { get; }

    public RawTable Raw { get; }

    /// <summary>Laid out as [scored row][output].</summary>
    public float[] Truth { get; }

    /// <summary>The targets' scales at a scored row.</summary>
    public Func<int, Moments[]> Units { get; init; }

    /// <summary>Laid out as [row][inputs, then targets].</summary>
    public static float[] Encode(RowEncoder encoder, RawTable table)
    {
        int width = encoder.SampleWidth;
        float[] samples = new float[table.Rows * width];
        foreach ((int row, double[] inputs, double[] targets) in table.EachRow())
        {
            encoder.EncodeInputs(inputs, samples.AsSpan(row * width));
            encoder.TryEncodeTargets(targets, samples.AsSpan((row * width) + encoder.Features.Length));
        }

        return samples;
    }

    /// <summary>All the rows of a small table, and an even spread of a large one.</summary>
    public static int[] Spread(int first, int end, int most = Most)
    {
        int length = end - first;
        int count = Math.Min(most, length);
        int RowAt(int at) => first + (int)((long)at * length / count);

        return [.. Enumerable.Range(0, count).Select(RowAt)];
    }

    public static int[] SpreadOver(int[] items, int most) => items.At(Spread(0, items.Length, most));

    /// <summary>Has the network predict a scored row. One with memory must be given them all, in order.</summary>
    public void Show(LaneNetwork network, int place, bool scored = false)
    {
        int firstUnshown = Stream is null || place == 0 ? Rows[place] : Rows[place - 1] + 1;
        for (int row = firstUnshown; row <= Rows[place]; row++)
        {
            if (Starts.Contains(row))
                network.Forget();
            if (row < Rows[place])
                network.Predict(Batch.OfRows(Samples, [row]));
        }

        network.Watch(Batch.OfRows(Samples, Rows.AsSpan(place, 1)), scored);
    }

    /// <summary>The given places of values that are laid out as <see cref="Truth"/> is.</summary>
    public float[] Gather(float[] values, int[] places)
    {
        int outputs = Truth.Length / Rows.Length;
        float[] gathered = new float[places.Length * outputs];
        foreach ((int at, int place) in places.Index())
            Array.Copy(values, place * outputs, gathered, at * outputs, outputs);
        return gathered;
    }

    private static float[] TargetsOf(float[] samples, int row, RowEncoder encoder)
    {
        int rowStart = row * encoder.SampleWidth;
        int targetsStart = rowStart + encoder.Features.Length;
        int rowEnd = rowStart + encoder.SampleWidth;
        return samples[targetsStart..rowEnd];
    }
}
