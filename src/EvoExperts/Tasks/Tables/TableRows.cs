using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>How a table's rows are used: which are the holdout, and how the search rows are cross-validated.</summary>
/// <param name="Holdout">The rows that choose nothing.</param>
/// <param name="FoldCount">Into how many folds the search rows are split.</param>
/// <param name="Repeats">How often they are split. Each fold of each repeat has a lane.</param>
internal sealed record TableRows(int[] Holdout, int FoldCount, int Repeats)
{
    private const int UsualFolds = 8;

    // Two nets for each row halve the noise in a small table's fitness, and reward what averaging will reward.
    // A larger one gains more from twice the candidates.
    private const int MostRowsInTwoRepeats = 2500;

    /// <summary>
    /// The rows of an early error, by a training's steps; its final error is then of all search rows. Null takes both
    /// on a sample.
    /// </summary>
    public Func<long, int>? EarlyRowsFor { get; init; }

    /// <summary>Whether a squared error is that which a model's many lanes would have, as far as two can tell.</summary>
    public bool ForeseesAveraging { get; init; } = true;

    public static TableRows Of(RawTable table) => With(HoldoutSplit.Of(table), table.Rows);

    public static TableRows With(int[] holdout, int rows) =>
        new(holdout, UsualFolds, rows <= MostRowsInTwoRepeats ? 2 : 1);
}
