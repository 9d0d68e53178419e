namespace EvoExperts.Readable;

/// <summary>A few random steps of forward selection, knot moves and backward elimination on one formula.</summary>
/// <param name="regression">What is changed.</param>
/// <param name="grids">The knots of an input.</param>
/// <param name="promising">Inputs that the formula does not read, and that its residuals follow.</param>
/// <param name="random">Decides which bases are tried.</param>
internal sealed class TermSearch(
    BentRegression regression,
    Func<int, KnotGrid> grids,
    int[] promising,
    SeededRandom random
)
{
    public const int MostAdded = 8;

    private const int ScansPerAddition = 6;
    private const int KnotsTried = 8;
    private const int KnotsMoved = 4;

    // A knot that is moved looks this many places up and down its grid.
    private const int Reach = 4;

    private const double ProductChance = 0.6;
    private const double WholePartnerChance = 0.3;
    private const double NewPartnerChance = 0.2;
    private const double InUseChance = 0.6;
    private const double PromisingChance = 0.6;

    // Two bases may pay only together, so one can get in below its price. It goes again unless it then earns it.
    private const double LeastEntryPrice = 0.3;

    private EncodedRows Data => regression.Design.Data;

    /// <summary>The price is that of a unit of complexity, in the regression's squares.</summary>
    public void Run(double price)
    {
        Prune(price);
        double entryPrice = price * random.LogUniform(LeastEntryPrice, 1);
        for (int left = random.Between(1, MostAdded); left > 0 && regression.HasRoom; left--)
        {
            Basis[] bases = regression.Bases;
            IEnumerable<Proposal> proposals = Enumerable.Range(0, ScansPerAddition).SelectMany(_ => AnyScan(bases));
            if (AddBest(proposals, entryPrice) is { } added)
                MoveKnots(added, entryPrice);
        }

        foreach (Basis basis in random.Sample(regression.Bases, KnotsMoved))
            MoveKnots(basis, price);

        Prune(price);
    }

    private void Prune(double price)
    {
        while (regression.Weakest is var weakest && weakest.Worth < price)
            regression.Drop(weakest.Basis);
    }

    private Basis? AddBest(IEnumerable<Proposal> proposals, double price)
    {
        Proposal? best = null;
        foreach (Proposal proposal in proposals)
        {
            if (proposal.NetGain(price) > (best?.NetGain(price) ?? 0) && !regression.Has(proposal.Basis))
                best = proposal;
        }

        if (best is { Basis: var basis })
            regression.Add(basis);

        return best?.Basis;
    }

    /// <summary>Each factor in turn gives way to the best near it, which may be itself or a straight one.</summary>
    private void MoveKnots(Basis basis, double price)
    {
        foreach (int input in basis.Factors.Select(factor => factor.Input).Where(Data.IsNumber))
        {
            Factor moved = Array.Find(basis.Factors, factor => factor.Input == input);
            Basis? partner = basis.Without(moved);
            KnotGrid grid = grids(input);
            int[] near =
            [
                .. Enumerable
                    .Range(grid.BinOf(moved.Knot) - Reach, (2 * Reach) + 1)
                    .Where(at => at >= 0 && at < grid.Knots.Length),
            ];
            regression.Drop(basis);
            var scan = new KnotScan(regression, grid, input, partner, moved.IsHinge ? near : SomeKnots(grid));
            if (AddBest(scan.Proposals(), price) is not { } better)
                return;

            basis = better;
        }
    }

    private IEnumerable<Proposal> AnyScan(Basis[] bases)
    {
        int input = AnyInput(bases);
        Basis? partner = random.Chance(ProductChance) ? AnyPartner(bases) : null;
        if (partner is { } others && !MayMultiply(input, others))
            partner = null;

        return new KnotScan(regression, grids(input), input, partner, SomeKnots(grids(input))).Proposals();
    }

    private bool MayMultiply(int input, Basis partner)
    {
        int[] inputs = [input, .. partner.Factors.Select(factor => factor.Input)];
        bool areApart = inputs.DistinctBy(one => Data.Features[one].Column).Count() == inputs.Length;
        return areApart && inputs.Length <= Basis.MostFactors && inputs.Count(Data.IsNumber) < Basis.MostFactors;
    }

    private int AnyInput(Basis[] bases)
    {
        if (bases.Length > 0 && random.Chance(InUseChance))
            return random.Pick(random.Pick(bases).Factors).Input;

        return promising.Length > 0 && random.Chance(PromisingChance)
            ? random.Pick(promising)
            : random.Next(Data.InputCount);
    }

    private Basis? AnyPartner(Basis[] bases)
    {
        if (bases.Length > 0 && random.Chance(WholePartnerChance) && random.Pick(bases) is { Second: not null } product)
            return product;

        return AnyFactor(bases) is { } factor ? new Basis(factor) : null;
    }

    private Factor? AnyFactor(Basis[] bases)
    {
        if (bases.Length > 0 && !random.Chance(NewPartnerChance))
        {
            Factor known = random.Pick(random.Pick(bases).Factors);
            return known.IsHinge ? known : grids(known.Input).Straight;
        }

        int input = AnyInput(bases);
        KnotGrid grid = grids(input);
        var shape = (Shape)random.Next(Enum.GetValues<Shape>().Length);
        return shape == Shape.Straight || grid.Knots.Length == 0
            ? grid.Straight
            : new Factor(input, shape, random.Pick(grid.Knots));
    }

    /// <summary>Evenly spaced, from a random start.</summary>
    private int[] SomeKnots(KnotGrid grid)
    {
        int step = Math.Max(1, grid.Knots.Length / KnotsTried);
        int first = random.Next(step);
        return [.. Enumerable.Range(0, grid.Knots.Length).Where(at => at % step == first)];
    }
}
