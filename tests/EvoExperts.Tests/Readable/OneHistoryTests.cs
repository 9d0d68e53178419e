using EvoExperts.Readable;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Networks and rules share a table's history and archive, and lend each other gates.</summary>
public sealed class OneHistoryTests : IDisposable
{
    private static readonly string[] Brief =
    [
        "--generations",
        "8",
        "--population",
        "4",
        "--steps",
        "2000",
        .. FewFinalists,
    ];

    private readonly Scratch folder = new();

    private string Data => field ??= folder.Write("rows.csv", new Planted("category", seed: 1).Draw(300).Csv);

    [Fact]
    public void History_RulesFitterThanNetworks_HasThemWithTheirLineageAndReplaysThem()
    {
        string path = Evolve(folder, "run", ["--data", Data, .. Brief]);

        using var run = SearchRun.Open(path);
        List<GenerationRecord> history = run.Run.Store.History();
        Assert.False(history[0].IsRules);
        Assert.True(history[^1].IsRules);
        Assert.All(history, record => Assert.True(run.Replay(record.Number).IsExact));
        Assert.Equal("founder", run.Run.Store.Ancestry.Lineage(history[^1].Individual)[0].Origin);
        Assert.Equal(
            run.Run.Readable.Encoder.Features[^1].Name,
            run.BestOf().Neurons.Last(one => one.Role == NeuronRole.Input).Name
        );
        Assert.Equal(0, Run("report", path).Code);

        JToken archive = Json("inspect", path)["archive"]!;
        Assert.Contains(archive, member => (bool)member["rules"]! && (int)member["experts"]! == 2);

        PickResult picked = run.Pick(40);
        Assert.True(picked.Model.IsReadable);
        Assert.InRange(picked.Model.Champion.ParameterCount, 1, 40);
        Assert.InRange(picked.Estimate.Value, 0, 0.2);
    }

    [Theory]
    [InlineData("--rule", "em")]
    [InlineData("--max-parameters", "10")]
    public void History_RulesThatBreakAnOption_AreLeftOut(string flag, string value)
    {
        using var run = SearchRun.Open(Evolve(folder, "run", ["--data", Data, flag, value, .. Brief]));

        Genome best = run.BestOf();
        Assert.True(flag == "--rule" ? best.Learning.Rule == LearningRule.Em : best.ParameterCount <= 10);
        Assert.False(run.Explain().ToJson().Contains("\"served\": true", StringComparison.Ordinal));
    }

    [Fact]
    public void Archive_OfAnyCandidates_KeepsJustThoseThatNothingSimplerBeats() => Property.HoldsForSeeds(50, random =>
        {
            Individual[] all = [.. Enumerable.Range(0, 12).Select(id => AnyRules(id, random))];
            static bool Beats(Individual one, Individual other) =>
                one.Error < other.Error
                && one.Experts <= other.Experts
                && one.Genome.ParameterCount <= other.Genome.ParameterCount;

            IReadOnlyList<Individual> archive = ParetoFront.ByExperts(all, member => member.Error);

            Assert.Contains(all.MinBy(one => one.Error), archive);
            Assert.All(archive, kept => Assert.DoesNotContain(all, one => Beats(one, kept)));
            Assert.All(all.Except(archive), lost =>
                Assert.Contains(archive, one => one.Error < lost.Error && one.Experts <= lost.Experts)
            );
        });

    [Fact]
    public void Rules_GivenTheRegimesOfANetwork_StartFromThem()
    {
        (string csv, int[] truth) = new Planted("oblique", seed: 1).Draw(1500);
        Problem table = Tables.Problem(csv);
        var problem = new BentRuleProblem(table, ReadableEncoding.InUnitsOf(table));
        EvolutionSettings settings = EvolutionSettings.Usual(problem, 1) with { Population = 2 };
        Population founders = problem
            .EvolverWith(settings, Hardware.AllCores)
            .Until(work: 0, last: null, CancellationToken.None);
        int[][] parts = [.. problem.SearchRows.GroupBy(row => truth[row], (_, rows) => rows.ToArray())];
        var space = new BentRuleSpace(problem, settings)
        {
            Offered = (new NetworkRegimes(founders.Champion, parts, Work: 0), founders.Generation),
        };

        Child child = space.Breed(
            founders,
            position: 0,
            new MutationContext(new SeededRandom(1), 1000, 1),
            new HashSet<string>()
        );

        Node rules = problem.RulesOf(child.Genome);
        Leaf[] found = [.. problem.Scored.Rows.Select(row => rules.LeafFor(problem.Data[row]))];
        Assert.Equal("gates of a network", child.Origin);
        Assert.InRange(RandIndex.Adjusted(truth, found), 0.6, 1);
    }

    [Fact]
    public void Regimes_OfANewNetworkWithAGate_AreTheRowsOnItsSides()
    {
        Problem table = Tables.Problem(new Planted("bands", seed: 1).Draw(200).Csv);
        var gated = new Fork(new ThresholdGate(0, 0), [new Leaf([Formula.Zero]), new Leaf([Formula.Zero])]);
        var network = new Individual(0, new GenomeWriter(gated, table.InputCount, LearningGenes.Paper).Genome, 1, 1);
        var networks = new Population { Generation = 0, Members = [network] };
        var plan = new TrainingPlan(1, 100);

        int[][] parts = NetworkRegimes.Of(table, networks, plan)!.Parts;

        bool IsAbove(int row) => table.Scored.Samples[row * table.Encoder.SampleWidth] > 0;
        Assert.Equal([false, true], parts.Select(part => part.Select(IsAbove).Distinct().Single()).Order());
        Assert.Null(NetworkRegimes.Of(table, networks with { Generation = 1 }, plan));
    }

    [Fact]
    public void FinalRules_OfATask_AreMadeOnlyAfterALongSearch()
    {
        using Run run = EvoExperts.Runs.Run.Open(
            Evolve(folder, "run", ["--task", "xor", "--generations", "0", "--population", "2"])
        );
        ISearch search = run.SearchOn(Hardware.AllCores);
        Population afterAMinute = run.Store.LoadPopulation()! with { Work = 100_000_000_000 };

        Assert.Null(run.Rules);
        Assert.InRange(search.FinalRules(afterAMinute, CancellationToken.None)!.Chosen.Error, 0, 0.05);
    }

    public void Dispose() => folder.Dispose();

    private static Individual AnyRules(int id, SeededRandom random)
    {
        Leaf Expert() =>
            new([
                new Formula(0, [.. Enumerable.Range(0, random.Next(8)).Select(input => new Readable.Term(input, 1))]),
            ]);
        Node rules = Expert();
        for (int gates = random.Next(3); gates > 0; gates--)
            rules = new Fork(new ThresholdGate(0, gates), [rules, Expert()]);

        double error = random.NextDouble();
        return new Individual(id, new GenomeWriter(rules, inputCount: 8, LearningGenes.Paper).Genome, error, error);
    }
}
