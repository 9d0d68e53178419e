namespace EvoExperts.Readable;

/// <summary>
/// Fits bent experts that take turns, by Viterbi training: each is fitted to its rows, and the rows then go to the
/// likeliest path of experts. An expert is added or kept only where that clearly predicts better.
/// </summary>
/// <param name="problem">A stream's rows.</param>
/// <param name="random">Decides what is tried.</param>
/// <param name="stop">Abandons it.</param>
internal sealed class TurnSearch(BentRuleProblem problem, SeededRandom random, CancellationToken stop)
{
    private const int MostPasses = 15;

    // A new expert may have too few rows for so long.
    private const int PassesToGatherRows = 3;

    // In units of log likelihood.
    private const double LeastGainOfAPass = 3;

    // However many rows there are, a smaller gain is not worth another expert.
    private const double LeastGain = 0.01;

    // Where the others do worse than this without an expert, fitting them again will not make up for it.
    private const double HopelessLoss = 1.3;

    // A new expert starts on a stretch of rows that goes badly. So many tries in a row may fail.
    private const int Patience = 6;
    private const int ShortestStretch = 12;
    private const int LongestStretch = 80;
    private const int MostStretchesDrawn = 50;

    // Until it has so many rows it stays straight, or it would fit those and no others.
    private const int RowsThatBend = 100;

    // One more must stay free for a law that comes later.
    private const int MostExperts = Limits.MarkovMembers - 1;

    // A rare law still deserves its expert.
    private const int LeastRows = 24;

    // A price is in units of deviance, which is twice the log loss.
    private const double LogLossOfADeviance = 0.5;

    private const double RidgeForNumbers = 0.01;
    private const double RidgeForClasses = 0.1;

    // Of predicting one row with one term, and of the path's share in that.
    private const long WorkOfATerm = 6;
    private const long WorkOfARow = 100;

    private long work;

    public Ridge Ridge { get; } = new(problem.Data, problem.Data.Classifies ? RidgeForClasses : RidgeForNumbers);

    private EncodedRows Data => problem.Data;

    private Leaf Blank => Leaf.Blank(problem.OutputCount);

    /// <summary>From a guess at each row's expert.</summary>
    public Turns Start(int[] guess) =>
        Settle(new Turns(Data, [.. Enumerable.Range(0, guess.Max() + 1).Select(_ => Blank)], guess));

    /// <summary>The same experts, on more rows.</summary>
    public Turns Extend(Turns turns, int rows) =>
        Settle(new Turns(Data, turns.Experts, turns.FilterOver(rows).LikeliestPath().Path));

    /// <summary>Drops the experts that do not pay, and tries new ones for so much work.</summary>
    public Turns Improve(Turns turns, long allowed)
    {
        long end = work + allowed;
        turns = Pruned(turns);
        int failures = 0;
        while (failures < Patience && work < end && turns.Experts.Length < MostExperts)
        {
            Turns richer = Settle(WithANewExpert(turns));
            bool pays = IsClearlyWorse(turns, richer);
            failures = pays ? 0 : failures + 1;
            if (pays)
                turns = Pruned(richer);
        }

        // They are named in the order in which they first take a turn.
        return turns.Keeping([.. turns.Path.Distinct()]);
    }

    private bool IsClearlyWorse(Turns leaner, Turns richer)
    {
        double price = problem.PriceAt(richer.OwnLosses.Average()) * (Data.Classifies ? LogLossOfADeviance : 1);
        double ofComplexity = price * Math.Max(0, richer.Complexity - leaner.Complexity) / richer.Path.Length;
        return Candidate.IsClearlyWorse(
            leaner.Losses,
            richer.Losses,
            ofComplexity + (LeastGain * richer.Losses.Average())
        );
    }

    private Turns Pruned(Turns turns)
    {
        if (turns.Experts.Length == 1)
            return turns;

        int[] all = [.. Enumerable.Range(0, turns.Experts.Length)];
        IEnumerable<Turns> withOneLess = all.Select(dropped => Counted(turns.Keeping([.. all.Except([dropped])])));
        foreach (Turns leaner in withOneLess.OrderBy(one => one.Losses.Average()))
        {
            if (leaner.Losses.Average() > HopelessLoss * turns.Losses.Average())
                break;

            Turns settled = Extend(leaner, turns.Path.Length);
            if (!IsClearlyWorse(settled, turns))
                return Pruned(settled);
        }

        return turns;
    }

    private Turns WithANewExpert(Turns turns)
    {
        int length = Math.Min(turns.Path.Length / 2, (int)random.LogUniform(ShortestStretch, LongestStretch));
        int drawn = (int)random.LogUniform(1, MostStretchesDrawn);
        int start = Enumerable
            .Range(0, drawn)
            .Select(_ => random.Next(turns.Path.Length - length))
            .MaxBy(first => turns.OwnLosses[first..(first + length)].Sum());

        int[] path = [.. turns.Path];
        Array.Fill(path, turns.Experts.Length, start, length);
        IEnumerable<int> inUseFirst = turns
            .Experts[turns.Path[start]]
            .Inputs.Union(random.Sample(Enumerable.Range(0, Data.InputCount), length));
        return new Turns(Data, [.. turns.Experts, Blank.Reading([.. inUseFirst.Take(length / 2).Order()])], path);
    }

    private Turns Settle(Turns turns)
    {
        double surprise = double.PositiveInfinity;
        for (int pass = 0; pass < MostPasses; pass++)
        {
            stop.ThrowIfCancellationRequested();
            turns = Counted(Fitted(WithAtLeast(pass < PassesToGatherRows ? 1 : LeastRows, turns)));
            (int[] path, double now) = turns.FilterOver(turns.Path.Length).LikeliestPath();
            turns = new Turns(Data, turns.Experts, path);
            if (now > surprise - LeastGainOfAPass)
                break;

            surprise = now;
        }

        Turns kept = Counted(WithAtLeast(LeastRows, turns));
        return kept.Experts.Length == turns.Experts.Length ? kept : Extend(kept, turns.Path.Length);
    }

    private static Turns WithAtLeast(int rows, Turns turns)
    {
        int least = Math.Min(rows, turns.RowsOf.Max(own => own.Length));
        return turns.Keeping([
            .. Enumerable.Range(0, turns.Experts.Length).Where(expert => turns.RowsOf[expert].Length >= least),
        ]);
    }

    private Turns Fitted(Turns turns)
    {
        Leaf Fit(Leaf expert, int[] rows)
        {
            double error = rows.Average(row => turns.OwnLosses[row]);
            var fitter = new BentFitter(Ridge, problem.GridOf, problem.PriceAt(error), random);
            Leaf fitted =
                rows.Length < RowsThatBend && expert.Inputs.Length > 0
                    ? fitter.Refit(expert, rows)
                    : fitter.Adapt(expert, rows);
            var lean = (Leaf)
                fitter.DownTo((problem.MostNumbers / turns.Experts.Length) - turns.Experts.Length, fitted, rows);
            work += fitter.Work;
            return lean.IsFinite ? lean : Blank;
        }

        return new Turns(Data, [.. turns.Experts.Zip(turns.RowsOf, Fit)], turns.Path);
    }

    private Turns Counted(Turns turns)
    {
        work += turns.Path.Length * turns.Experts.Sum(expert => WorkOfARow + (WorkOfATerm * expert.Numbers));
        return turns;
    }
}
