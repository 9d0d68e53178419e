using EvoExperts.Readable;

namespace EvoExperts.Tests;

public class BentFittingTests
{
    private static readonly Problem Table = Tables.Problem(new Planted("bent-bands", seed: 1).Draw(200).Csv);
    private static readonly BentRuleProblem Problem = new(Table, ReadableEncoding.InUnitsOf(Table));
    private static readonly Ridge Ridge = new(Problem.Data, 0.05);
    private static readonly Leaf Blank = new([Formula.Zero]);

    [Fact]
    public void KnotScan_AnyProposal_GainsWhatAFreshFitWithItDoes() => Property.HoldsForSeeds(10, random =>
        {
            int[] rows = Problem.SearchRows;
            Basis[] bases = AnyExpert(random).Formulas[0].Bases;
            Goal[] goals = new ExpertFit(Problem.Data, Blank, rows).Goals(0);
            using var regression = new BentRegression(Ridge, rows, goals, bases, room: 1);
            regression.Drop(bases[0]);
            Basis? partner = random.Chance(0.5) ? new Basis(new Factor(7, Shape.Below, 0.5)) : null;
            int input = random.Next(7);

            Proposal[] proposals =
            [
                .. new KnotScan(regression, Problem.GridOf(input), input, partner, [10, 30, 50]).Proposals(),
            ];

            Assert.InRange(proposals.Length, 5, 7);
            Assert.All(proposals.Where(one => !regression.Has(one.Basis)), proposal =>
            {
                double gain = PenalisedSquares(bases[1..]) - PenalisedSquares([.. bases[1..], proposal.Basis]);
                Assert.Equal(gain, proposal.Gain, tolerance: 1e-3);
            });
        });

    [Fact]
    public void CrossValidation_InClosedForm_EqualsARefitWithoutEachOfTheNetworksFolds() =>
        Property.HoldsForSeeds(5, random =>
        {
            var rules = new Fork(new ThresholdGate(random.Next(8), 0), [AnyExpert(random), AnyExpert(random)]);
            Genome genome = new GenomeWriter(
                rules,
                Problem.InputCount,
                new LearningGenes { Decay = Ridge.Strength }
            ).Genome;
            long seed = random.Next(100);
            int[] folds = Table.FoldOfEachPlace(seed);

            float[] predictions = Problem.Train(genome, new TrainingPlan(seed, 1)).Predictions;

            Assert.Equal(Table.Scored.SearchPlaces, Problem.SearchRows);
            foreach (IGrouping<int, int> fold in Problem.SearchRows.GroupBy(row => folds[row]))
            {
                Node refit = Problem.Data.ChangeLeaves(rules, [.. Problem.SearchRows.Except(fold)], (leaf, own) =>
                    BentFitter.Refit(Ridge, leaf, own, 1)
                );
                Assert.All(fold, row =>
                    Assert.Equal(
                        refit.LeafFor(Problem.Data[row]).Formulas[0].At(Problem.Data[row]),
                        predictions[row],
                        tolerance: 1e-4
                    )
                );
            }
        });

    [Fact]
    public void DownTo_FewerNumbers_KeepsNoMore()
    {
        var fitter = new BentFitter(Ridge, Problem.GridOf, price: 0.001, new SeededRandom(1));
        Leaf rich = fitter.Adapt(
            fitter.Adapt(fitter.Adapt(Blank, Problem.SearchRows), Problem.SearchRows),
            Problem.SearchRows
        );

        Assert.InRange(rich.Numbers, 13, int.MaxValue);
        Assert.InRange(fitter.DownTo(12, rich, Problem.SearchRows).Numbers, 9, 12);
    }

    [Fact]
    public void RandIndex_OfASmallExample_IsThatWorkedOutByHand()
    {
        Assert.Equal(4.0 / 7, RandIndex.Adjusted([0, 0, 1, 1], ["a", "a", "b", "c"]), precision: 12);
        Assert.Equal(1, RandIndex.Adjusted([0, 0, 0], ["a", "a", "a"]));
    }

    private static Leaf AnyExpert(SeededRandom random) =>
        new BentFitter(Ridge, Problem.GridOf, price: 0.01, random).Adapt(Blank.Reading([0, 1]), Problem.SearchRows);

    private static double PenalisedSquares(Basis[] bases)
    {
        var leaf = new Leaf([Formula.Of(0, bases.Select(basis => new Bend(basis, 0)))]);
        Leaf fitted = BentFitter.Refit(Ridge, leaf, Problem.SearchRows, 1);
        return Problem.Data.Losses(fitted, Problem.SearchRows).Sum()
            + fitted.Formulas[0].Parts.Sum(part => Ridge.Of(part.Basis) * part.Weight * part.Weight);
    }
}
