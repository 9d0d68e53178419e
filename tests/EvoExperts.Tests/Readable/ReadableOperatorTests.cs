using EvoExperts.Readable;

namespace EvoExperts.Tests;

public class ReadableOperatorTests
{
    [Fact]
    public void Children_OfAnyOperator_AreGenomesThatComputeTheirRules()
    {
        HashSet<string> origins = [];
        Queue<string> tables = new([
            Synthetic.Mixed(200, 1),
            new Planted("tree", 1).Draw(200).Csv,
            new Planted("oblique", 1).Draw(300).Csv,
        ]);
        Property.HoldsForSeeds(tables.Count, random =>
        {
            Evolver search = SearchOn(tables.Dequeue(), random.Next(100));

            // The last table must give some mutations a gate with scores to work on.
            bool IsRipe(Population bred) =>
                bred.Work >= 200_000_000
                && (tables.Count > 0 || SpaceOf(search).RulesOf(bred.Champion).Gates.Any(gate => gate is ScoreGate));
            Population population = search
                .GenerationsUntil(work: 5_000_000_000, last: null, CancellationToken.None)
                .First(IsRipe);
            for (int turn = 0; turn < 300; turn++)
            {
                Child child = search.Space.Breed(
                    population,
                    0,
                    new MutationContext(random, 0, 1),
                    new HashSet<string>()
                );
                origins.Add(child.Origin);
                AssertKernelAgrees(search, child.Genome);
            }
        });
        Assert.Empty(
            RuleMutations.OfBentRules.All.Select(mutation => mutation.Name).Append("crossover").Except(origins)
        );
    }

    [Fact]
    public void Training_LooseGate_FindsASlantedBorder()
    {
        var random = new SeededRandom(1);
        string Row(double a, double b) =>
            FormattableString.Invariant($"{a:0.000},{b:0.000},{(a + b > 0 ? a - 2 : 2 - b):0.000}\n");
        Evolver search = SearchOn(
            "a,b,y\n"
                + string.Concat(Enumerable.Range(0, 500).Select(_ => Row(random.NextNormal(), random.NextNormal()))),
            seed: 1
        );
        Leaf Expert() => new([Formula.Zero.Reading([0, 1])]);
        var upright = new ScoreGate([new Formula(0, [new(0, 1), new(1, 0)]), Formula.Zero]) { IsLoose = true };
        Genome genome = SpaceOf(search).GenomeOf(new Fork(upright, [Expert(), Expert()]), sharpness: 1);

        RuleProblem problem = SpaceOf(search).Problem;
        Fit fit = problem.TrainOnline(genome, problem.FoldsOf(problem.SearchRows, 1), problem.SearchRows, search.Plan);

        var learned = (ScoreGate)
            ((Fork)new GenomeReader(SpaceOf(search).Problem.Data, genome, fit.TrainedWeights!).Read()).Gate;
        Assert.InRange(learned.Scores[0].WeightOf(1) / learned.Scores[0].WeightOf(0), 0.85, 1.15);
    }

    [Fact]
    public void Survivors_SmallerAndWorse_KeepTheirCells()
    {
        Evolver search = SearchOn(new Planted("tree", seed: 1).Draw(500).Csv, seed: 1);

        Population population = search.Until(work: 400_000_000, last: null, CancellationToken.None);

        Assert.Superset(
            new HashSet<int> { 1, 2, 3, 4 },
            population.Members.Select(member => member.Experts).ToHashSet()
        );
        Assert.True(population.Champion.Experts >= 4);
    }

    private static Evolver SearchOn(string csv, int seed)
    {
        Problem source = Tables.Problem(csv);
        var problem = new BentRuleProblem(source, ReadableEncoding.InUnitsOf(source));
        return problem.EvolverWith(EvolutionSettings.Usual(problem, seed), new Hardware(Threads: 1));
    }

    private static BentRuleSpace SpaceOf(Evolver search) => (BentRuleSpace)search.Space;

    private static void AssertKernelAgrees(Evolver search, Genome child)
    {
        RuleProblem problem = SpaceOf(search).Problem;
        Node rules = new GenomeReader(problem.Data, child).Read();
        using var network = new LaneNetwork(
            child.With(child.Learning with { Selection = WinnerSelection.Max }),
            problem.Loss,
            0,
            trials: 1
        );
        double[] outputs = new double[problem.OutputCount];
        foreach (int row in problem.SearchRows.Take(20))
        {
            problem.Data.Predict(rules, row, outputs);
            network.Predict(Batch.OfRow(problem.Data[row]));
            Assert.All(outputs.Index(), output =>
                Assert.Equal(output.Item, network.Prediction(output.Index, 0), tolerance: 1e-3)
            );
        }
    }
}
