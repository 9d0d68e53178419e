using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Which lanes hold out which rows, and the order in which rows are learned.</summary>
internal sealed class Folds
{
    private const int Lanes = LaneNetwork.Lanes;

    // The order holds as many whole epochs as fit in this length: at least one, and at most so many.
    private const int OrderLength = 200_000;
    private const int MostEpochs = 64;

    private readonly int foldCount;

    /// <param name="ranked">
    /// The rows by their targets, so that every fold gets an even share of the low and the high ones.
    /// </param>
    /// <param name="repeats">1 for sixteen folds, or 2 for eight folds dealt twice.</param>
    /// <param name="seed">Decides the folds and the order.</param>
    public Folds(int[] ranked, int repeats, long seed)
    {
        Repeats = repeats;
        Seed = seed;
        foldCount = Lanes / repeats;

        SeededRandom random = SeededRandom.For(seed, Purpose.Folds);
        byte[] patternOfRow = Deal(ranked, random);
        Masks = new LaneMasks(patternOfRow, AllPatterns());
        Order = ShuffledEpochs(ranked, random);
    }

    public int Repeats { get; }

    public long Seed { get; }

    public LaneMasks Masks { get; }

    /// <summary>Several epochs, each shuffled anew.</summary>
    public int[] Order { get; }

    public static int[] RankByTarget(RawTable table)
    {
        (double Target, int Row)[] byTarget = [.. table.Targets[0].Select((target, row) => (target, row))];
        Array.Sort(byTarget);
        return Array.ConvertAll(byTarget, entry => entry.Row);
    }

    public int LaneHolding(int row, int repeat) => LaneOf(Masks.PatternOfRow[row], repeat);

    private static int[] ShuffledEpochs(int[] rows, SeededRandom random)
    {
        int epochs = Math.Clamp(OrderLength / rows.Length, 1, MostEpochs);
        int[] order = new int[rows.Length * epochs];
        for (int start = 0; start < order.Length; start += rows.Length)
        {
            rows.CopyTo(order, start);
            random.Shuffle(order.AsSpan(start, rows.Length));
        }

        return order;
    }

    /// <summary>
    /// Each row's pattern: a number whose digits, in the base of the fold count, are its folds in the repeats.
    /// </summary>
    private byte[] Deal(int[] ranked, SeededRandom random)
    {
        byte[] patternOfRow = new byte[ranked.Length];
        int[] hand = [.. Enumerable.Range(0, foldCount)];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            int placeValue = repeat == 0 ? 1 : foldCount;
            for (int rank = 0; rank < ranked.Length; rank++)
            {
                int inHand = rank % foldCount;
                if (inHand == 0)
                    random.Shuffle<int>(hand);

                int fold = hand[inHand];
                patternOfRow[ranked[rank]] += (byte)(fold * placeValue);
            }
        }

        return patternOfRow;
    }

    /// <summary>Laid out as [pattern][lane], with 0 in the lanes that hold the row out and 1 in the rest.</summary>
    private float[] AllPatterns()
    {
        int patternCount = Repeats == 1 ? foldCount : foldCount * foldCount;
        float[] patterns = new float[patternCount * Lanes];
        Array.Fill(patterns, 1);

        for (int pattern = 0; pattern < patternCount; pattern++)
        {
            for (int repeat = 0; repeat < Repeats; repeat++)
                patterns[(pattern * Lanes) + LaneOf(pattern, repeat)] = 0;
        }

        return patterns;
    }

    // The second repeat's lanes follow those of the first.
    private int LaneOf(int pattern, int repeat) =>
        repeat == 0 ? pattern % foldCount : foldCount + (pattern / foldCount);
}
