using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>How a table's rows are used: which are sealed, and how the open ones are dealt and scored.</summary>
/// <param name="Holdout">The rows that choose nothing.</param>
/// <param name="FoldCount">Into how many folds the open rows are dealt.</param>
/// <param name="Repeats">How often they are dealt. Each fold of each deal has a lane.</param>
internal sealed record TableRows(int[] Holdout, int FoldCount, int Repeats)
{
    private const int UsualFolds = 8;

    // Two nets for each row halve the luck in a small table's fitness, and reward what averaging will reward.
    // A larger one gains more from twice the candidates.
    private const int MostRowsDealtTwice = 2500;

    // As they were in runs of versions 1 and 2.
    private const int MostRowsDealtTwiceAtFirst = 20_000;
    private const int StepsPerEarlyRow = 16;
    private const int LeastEarlyRows = 100;

    /// <summary>Whether a short training of the search is scored on only some of the open rows.</summary>
    public bool SavesOnScoring { get; init; }

    /// <summary>Whether a squared error is that which a model's many lanes would have, as far as two can tell.</summary>
    public bool ForeseesAveraging { get; init; }

    public static TableRows Of(RawTable table) =>
        new(HoldoutSplit.Of(table), UsualFolds, table.Rows <= MostRowsDealtTwice ? 2 : 1)
        {
            SavesOnScoring = true,
            ForeseesAveraging = true,
        };

    /// <summary>As in runs of versions 1 and 2, which keep this so that they replay.</summary>
    public static TableRows Unsealed(RawTable table) =>
        table.Rows <= MostRowsDealtTwiceAtFirst ? new([], UsualFolds, 2) : new([], LaneNetwork.Lanes, 1);

    /// <summary>On how many rows such a run took the early errors that its members still carry.</summary>
    public static int FirstEarlyRows(long steps) => (int)(steps / StepsPerEarlyRow) + LeastEarlyRows;
}
