using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Which lanes hold out which rows, and the order in which rows are learned.</summary>
internal sealed class Folds
{
    private const int Lanes = LaneNetwork.Lanes;

    // The order holds as many whole epochs as fit in this length: at least one, and at most so many.
    private const int OrderLength = 200_000;
    private const int MostEpochs = 64;

    // Each holdout row is then predicted by a quarter of the lanes, and a lane goes without a twentieth of all rows at most.
    private const int HoldoutFolds = 4;

    private static readonly int[] AllLanes = [.. Enumerable.Range(0, Lanes)];

    private readonly int[][] holdersOfPattern;

    private Folds(byte[] patternOfRow, int[][] holdersOfPattern, int[] order)
    {
        this.holdersOfPattern = holdersOfPattern;
        Order = order;

        IEnumerable<float> MaskOf(int[] holders) => AllLanes.Select(lane => holders.Contains(lane) ? 0f : 1f);
        Masks = new LaneMasks(patternOfRow, [.. holdersOfPattern.SelectMany(MaskOf)]);
    }

    public LaneMasks Masks { get; }

    /// <summary>Several epochs, each shuffled anew.</summary>
    public int[] Order { get; }

    private int[] LanesInUse { get; init; } = AllLanes;

    /// <summary>For cross-validation.</summary>
    /// <param name="ranked">
    /// The rows to deal by their targets, so that every fold gets an even share of the low and the high ones.
    /// </param>
    /// <param name="rows">
    /// The length of the table. No lane learns the other rows, and each is predicted by as many as a dealt one is.
    /// </param>
    /// <param name="foldCount">Into how many folds they are dealt.</param>
    /// <param name="repeats">How often: once or twice.</param>
    /// <param name="seed">Decides the folds and the order.</param>
    /// <param name="groups">Rows of one group share their folds.</param>
    public static Folds Stratified(int[] ranked, int rows, int foldCount, int repeats, long seed, int[]? groups = null)
    {
        // A pattern is a number whose digits, in the base of the fold count, are the row's folds in the repeats.
        // The second repeat's lanes follow those of the first.
        int patternCount = repeats == 1 ? foldCount : foldCount * foldCount;
        int[] HoldersOf(int pattern) =>
            repeats == 1 ? [pattern] : [pattern % foldCount, foldCount + (pattern / foldCount)];
        int[][] holders = [.. Enumerable.Range(0, patternCount).Select(HoldersOf)];

        SeededRandom random = SeededRandom.For(seed, Purpose.Folds);
        byte[] patternOfRow = Patterns(ranked, rows, patternOfOthers: row => row % patternCount);
        int[] hand = [.. Enumerable.Range(0, foldCount)];
        AssignOnce(patternOfRow, ranked, groups, hand, placeValue: 1, random);
        if (repeats > 1)
            AssignOnce(patternOfRow, ranked, groups, hand, placeValue: foldCount, random);
        return new Folds(patternOfRow, holders, ShuffledEpochs(ranked, random));
    }

    /// <summary>For a model: all lanes learn the search rows, and each holdout row is held out by a few.</summary>
    public static Folds HoldingOutOnly(int[] holdoutRows, int rows, int lanes, long seed, int[]? groups = null)
    {
        int[] HoldersOf(int fold) => [.. AllLanes[..lanes].Where(lane => lane % HoldoutFolds == fold)];
        int[][] holders = [.. Enumerable.Range(0, HoldoutFolds).Select(HoldersOf), []];

        SeededRandom random = SeededRandom.For(seed, Purpose.Folds);
        byte[] patternOfRow = Patterns(holdoutRows, rows, patternOfOthers: _ => HoldoutFolds);
        AssignOnce(patternOfRow, holdoutRows, groups, [.. Enumerable.Range(0, HoldoutFolds)], placeValue: 1, random);
        return new Folds(patternOfRow, holders, ShuffledEpochs([.. Enumerable.Range(0, rows)], random))
        {
            LanesInUse = AllLanes[..lanes],
        };
    }

    public int LaneHolding(int row, int repeat) => holdersOfPattern[Masks.PatternOfRow[row]][repeat];

    /// <summary>The lanes that hold the row out, or all if none does.</summary>
    public int[] LanesPredicting(int row) =>
        holdersOfPattern[Masks.PatternOfRow[row]] is { Length: > 0 } holders ? holders : LanesInUse;

    private static byte[] Patterns(int[] dealt, int rows, Func<int, int> patternOfOthers)
    {
        byte[] patternOfRow = [.. Enumerable.Range(0, rows).Select(row => (byte)patternOfOthers(row))];
        foreach (int row in dealt)
            patternOfRow[row] = 0;
        return patternOfRow;
    }

    /// <summary>Gives the folds in the hand to as many rows or groups, shuffles it, and goes on.</summary>
    private static void AssignOnce(
        byte[] patternOfRow,
        int[] ranked,
        int[]? groups,
        int[] hand,
        int placeValue,
        SeededRandom random
    )
    {
        int dealt = 0;
        int NextFold()
        {
            int inHand = dealt % hand.Length;
            if (inHand == 0)
                random.Shuffle<int>(hand);

            dealt++;
            return hand[inHand];
        }

        Dictionary<int, int> foldOfGroup = [];
        int FoldOfGroup(int group) =>
            foldOfGroup.TryGetValue(group, out int fold) ? fold : foldOfGroup[group] = NextFold();

        foreach (int row in ranked)
            patternOfRow[row] += (byte)((groups is null ? NextFold() : FoldOfGroup(groups[row])) * placeValue);
    }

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
}

/// <summary>All candidates of a generation share their folds, so the latest are kept.</summary>
internal sealed class FoldCache<TFolds>(Func<long, TFolds> split)
{
    private Cached? last;

    public TFolds For(long seed)
    {
        if (last is { } known && known.Seed == seed)
            return known.Folds;

        TFolds folds = split(seed);
        last = new Cached(seed, folds);
        return folds;
    }

    private sealed record Cached(long Seed, TFolds Folds);
}
