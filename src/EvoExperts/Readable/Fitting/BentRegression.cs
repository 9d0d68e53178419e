namespace EvoExperts.Readable;

/// <summary>One formula that is being fitted, while its basis functions come and go.</summary>
internal sealed class BentRegression : IDisposable
{
    // By column of the design; null where that is free, or is the response or the bias.
    private readonly Basis?[] columns;

    /// <param name="ridge">Holds the inputs, too.</param>
    /// <param name="rows">The rows to fit.</param>
    /// <param name="goals">What each of them should give, and how much it counts.</param>
    /// <param name="bases">Those that it starts with.</param>
    /// <param name="room">For so many more.</param>
    public BentRegression(Ridge ridge, int[] rows, Goal[] goals, Basis[] bases, int room = 0)
    {
        Ridge = ridge;
        Design = new Design(ridge.Data, rows, goals, bases, room);
        Solver = ridge.Solve(Design, bases, Design.Products(Design.FirstBasis + bases.Length, 0, rows.Length));
        columns = new Basis?[Design.Stride];
        foreach ((int at, Basis basis) in bases.Index())
            columns[Design.FirstBasis + at] = basis;
    }

    public Ridge Ridge { get; }

    public Design Design { get; }

    public RidgeSolver Solver { get; }

    public Basis[] Bases => [.. columns.OfType<Basis>()];

    public Formula Formula =>
        Formula.Of(
            Solver.Weights[Design.Bias],
            Taken.Select(column => new Bend(columns[column]!.Value, Solver.Weights[column]))
        );

    /// <summary>The basis that does the least for its complexity, and what a unit of that is worth; infinite without any.</summary>
    public (Basis Basis, double Worth) Weakest
    {
        get
        {
            (Basis Basis, double Worth) weakest = (default, double.PositiveInfinity);
            for (int column = Design.FirstBasis; column < columns.Length; column++)
            {
                if (
                    columns[column] is { } basis
                    && Solver.Worth(column) / basis.Complexity is var worth
                    && worth < weakest.Worth
                )
                    weakest = (basis, worth);
            }

            return weakest;
        }
    }

    public bool HasRoom => ColumnOf(null) >= 0;

    private IEnumerable<int> Taken => Enumerable.Range(0, columns.Length).Where(column => columns[column] is not null);

    public bool Has(Basis basis) => ColumnOf(basis) >= 0;

    public void Add(Basis basis)
    {
        int column = ColumnOf(null);
        Solver.Take(column, Design.Set(column, basis), Ridge.Of(basis));
        columns[column] = basis;
    }

    public void Drop(Basis basis)
    {
        int column = ColumnOf(basis);
        Solver.Drop(column);
        columns[column] = null;
    }

    public void Dispose() => Design.Dispose();

    private int ColumnOf(Basis? basis) => Array.IndexOf(columns, basis, Design.FirstBasis);
}
