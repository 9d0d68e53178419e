using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Which lanes hold out which rows, and the order in which rows are learned.</summary>
internal sealed class Folds
{
    private const int Lanes = LaneNetwork.Lanes;
    private readonly int count;

    /// <param name="ranked">The rows by their targets, so that every fold gets an even share of the low and the high ones.</param>
    /// <param name="repeats">1 for sixteen folds, or 2 for eight folds dealt twice.</param>
    /// <param name="seed">Decides the folds and the order.</param>
    public Folds(int[] ranked, int repeats, long seed)
    {
        (Repeats, Seed, count) = (repeats, seed, Lanes / repeats);
        SeededRandom random = SeededRandom.For(seed, Purpose.Folds);
        byte[] patternOfRow = new byte[ranked.Length];
        int[] hand = [.. Enumerable.Range(0, count)];
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            for (int rank = 0; rank < ranked.Length; rank++)
            {
                if (rank % count == 0)
                    random.Shuffle<int>(hand);
                patternOfRow[ranked[rank]] += (byte)(hand[rank % count] * (repeat == 0 ? 1 : count));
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
        Order = new int[ranked.Length * Math.Clamp(200_000 / ranked.Length, 1, 64)];
        for (int start = 0; start < Order.Length; start += ranked.Length)
        {
            ranked.CopyTo(Order, start);
            random.Shuffle(Order.AsSpan(start, ranked.Length));
        }
    }

    public int Repeats { get; }

    public long Seed { get; }

    public LaneMasks Masks { get; }

    /// <summary>Several epochs, each shuffled anew.</summary>
    public int[] Order { get; }

    public int LaneHolding(int row, int repeat) => LaneOf(Masks.PatternOfRow[row], repeat);

    private int LaneOf(int pattern, int repeat) => repeat == 0 ? pattern % count : count + (pattern / count);
}
