namespace EvoExperts.Readable;

/// <summary>What each threshold of a gate would cost, while the experts behind it stay as they are.</summary>
internal sealed class Thresholding
{
    private readonly ThresholdGate gate;
    private readonly float[] values;

    // By the number of rows below the threshold, and beside having none there.
    private readonly double[] costs;

    public Thresholding(EncodedRows data, Fork fork, int[] rows)
    {
        gate = (ThresholdGate)fork.Gate;
        (values, int[] order) = Sort(data, rows, gate.Input);
        double[] above = data.Losses(fork.Branches[0], rows);
        double[] below = data.Losses(fork.Branches[1], rows);
        costs = new double[rows.Length + 1];
        for (int count = 0; count < rows.Length; count++)
            costs[count + 1] = costs[count] + below[order[count]] - above[order[count]];
    }

    /// <summary>The input's values in ascending order, and the place among the rows that each comes from.</summary>
    public static (float[] Values, int[] Order) Sort(EncodedRows data, int[] rows, int input)
    {
        // The place breaks ties, so the order does not depend on how the sort works.
        long[] keys = new long[rows.Length];
        for (int at = 0; at < rows.Length; at++)
            keys[at] = ((long)Ordinal(data.Input(rows[at], input)) << 32) + at;
        Array.Sort(keys);

        int[] order = Array.ConvertAll(keys, key => (int)key);
        return (Array.ConvertAll(order, at => data.Input(rows[at], input)), order);
    }

    /// <summary>Midway, or the higher value if the two are neighbours among the floats.</summary>
    public static float Between(float lower, float higher) => Math.Max(MathF.BitIncrement(lower), (lower + higher) / 2);

    /// <summary>The gate with the cheapest threshold that leaves enough rows on both sides.</summary>
    public ThresholdGate Best(int leastRows)
    {
        int best = 0;
        for (int count = leastRows; count <= values.Length - leastRows; count++)
        {
            if (values[count - 1] < values[count] && (best == 0 || costs[count] < costs[best]))
                best = count;
        }

        return best == 0 ? gate : gate with { Value = Between(values[best - 1], values[best]) };
    }

    public int RowsBelow(double threshold) => values.Count(value => value < threshold);

    /// <summary>By how much the summed loss would rise with another threshold.</summary>
    public double CostOf(double threshold) => costs[RowsBelow(threshold)] - costs[RowsBelow(gate.Value)];

    // A whole number that sorts as the float does.
    private static int Ordinal(float value)
    {
        int bits = BitConverter.SingleToInt32Bits(value);
        return bits < 0 ? int.MinValue - bits : bits;
    }
}
