using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Which lanes hold out which rows, and the order in which rows are learned.</summary>
internal sealed class Folds
{
    private const int Lanes = LaneNetwork.Lanes;
    private readonly int count;

    /// <param name="strata">A value for each row; every fold gets an even share of the low and the high ones.</param>
    /// <param name="repeats">1 for sixteen folds, or 2 for eight folds dealt twice.</param>
    /// <param name="seed">Decides the folds and the order.</param>
    public Folds(double[] strata, int repeats, long seed)
    {
        (Repeats, Seed, count) = (repeats, seed, Lanes / repeats);
        SeededRandom random = SeededRandom.For(seed, Purpose.Folds);
        byte[] patternOfRow = new byte[strata.Length];
        int[] hand = [.. Enumerable.Range(0, count)];
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            foreach ((int rank, int row) in Shuffled(strata.Length, random).OrderBy(row => strata[row]).Index())
            {
                if (rank % count == 0)
                    random.Shuffle<int>(hand);
                patternOfRow[row] += (byte)(hand[rank % count] * (repeat == 0 ? 1 : count));
            }
        }

        float[] patterns = new float[(repeats == 1 ? count : count * count) * Lanes];
        Array.Fill(patterns, 1);
        for (int pattern = 0; pattern < patterns.Length / Lanes; pattern++)
        {
            for (int repeat = 0; repeat < repeats; repeat++)
                patterns[(pattern * Lanes) + LaneOf(pattern, repeat)] = 0;
        }

        Masks = new LaneMasks(patternOfRow, patterns);
        Order = [.. Enumerable.Range(0, Math.Clamp(200_000 / strata.Length, 1, 64)).SelectMany(_ => Shuffled(strata.Length, random))];
    }

    public int Repeats { get; }

    public long Seed { get; }

    public LaneMasks Masks { get; }

    /// <summary>Several epochs, each shuffled anew.</summary>
    public int[] Order { get; }

    public int LaneHolding(int row, int repeat) => LaneOf(Masks.PatternOfRow[row], repeat);

    private static int[] Shuffled(int rows, SeededRandom random)
    {
        int[] order = [.. Enumerable.Range(0, rows)];
        random.Shuffle<int>(order);
        return order;
    }

    private int LaneOf(int pattern, int repeat) => repeat == 0 ? pattern % count : count + (pattern / count);
}
