using EvoExperts.Readable;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class ServedRulesTests : IDisposable
{
    private readonly Scratch folder = new();

    [Fact]
    public void Evolve_RulesThatLead_SetThePaceAndStillResumeAndReplay()
    {
        string data = folder.Write("rows.csv", new Planted("tree", seed: 1).Draw(600).Csv);
        string[] flags = ["--data", data, "--population", "16", "--final-rounds", "1"];
        using Run whole = EvoExperts.Runs.Run.Open(Evolve(folder, "whole", [.. flags, "--generations", "12"]));
        List<GenerationRecord> history = whole.Store.History();
        GenerationRecord[] waited = [.. history[1..].Where(record => record.Setup == history[record.Number - 1].Setup)];
        Assert.NotEmpty(waited);

        string halted = Evolve(folder, "halted", [.. flags, "--generations", $"{waited[0].Number}"]);
        Json("resume", halted, "--generations", "12", "--final-rounds", "1");

        using Run resumed = EvoExperts.Runs.Run.Open(halted);
        Assert.Equal(
            history.Select(record => record.Fitness),
            resumed.Store.History().Select(record => record.Fitness)
        );
        Assert.All(waited, record => Assert.True(history[record.Number - 1].IsRules));
        Assert.All(waited, record => Assert.Equal(record.Fitness, whole.Replay(record).Fitness));
    }

    [Fact]
    public void Evolve_RulesAsGoodAsTheEnsemble_ServesExactlyWhatExplainPrints()
    {
        string data = folder.Write("rows.csv", new Planted("category", seed: 1).Draw(300).Csv);
        string run = Evolve(folder, "run", ["--data", data, .. LongEnoughForRules]);

        JObject rules = Json("explain", run, "--out", folder["rules.json"]);
        JObject ofTheFile = Json("explain", folder["run/model.json"]);

        Assert.True((bool)rules["served"]!);
        Assert.False((bool)Json("explain", run, "--count", "1")["served"]!);
        Assert.Equal(File.ReadAllText(folder["rules.json"]), File.ReadAllText(folder["run/model.json"]));
        Assert.Equal($"{Json("inspect", run)["model"]!["estimate"]}", $"{rules["estimate"]}");
        Assert.All(["experts", "numbers", "estimate", "served", "stability"], key =>
            Assert.Equal($"{rules[key]}", $"{ofTheFile[key]}")
        );

        Predict(run, data, "--learn", "--save", folder["learned.json"]);
        File.Copy(folder["learned.json"], folder["run/model.json"], overwrite: true);
        Assert.False((bool)Json("explain", run)["served"]!);
        AssertRefused("no longer computes its rules", "explain", folder["learned.json"]);
        Evolve(
            folder,
            "next",
            ["--data", data, "--from", run, "--generations", "0", "--population", "2", .. FewFinalists]
        );
    }

    [Fact]
    public void Choice_BesideOneExpertThatMimicsTwo_IsTheTwo()
    {
        Problem source = MadeUp.ProblemOf(new Planted("category", seed: 1).Draw(1000).Csv);
        var problem = new BentRuleProblem(source, ReadableEncoding.InUnitsOf(source));
        Evolver evolver = problem.EvolverBeside(EvolutionSettings.Usual(source, seed: 1), new Hardware(1));
        Population population = evolver.Until(work: 200_000_000, last: null, CancellationToken.None);
        Individual two = population.FittestByExperts.First(member => member.Experts == 2);
        var fork = (Fork)problem.RulesOf(two.Genome);
        Formula[] both = [.. fork.Leaves.Select(leaf => leaf.Formulas[0])];
        Formula gap = both[0].Plus(both[1].Times(-1));
        IEnumerable<Bend> AtLevel(int level) =>
            gap
                .Terms.Select(term => new Bend(
                    Basis.Product(new Factor(term.Input), new Basis(new Factor(level))),
                    term.Weight
                ))
                .Append(new Bend(new Basis(new Factor(level)), gap.Bias));
        var mimic = new Leaf([Formula.Of(both[1].Bias, both[1].Parts.Concat(fork.Gate.Inputs.SelectMany(AtLevel)))]);
        Individual one = two with
        {
            Id = -2,
            Genome = new GenomeWriter(mimic, problem.InputCount, two.Genome.Learning).Genome,
        };

        Explanation all = problem.Explain(population with { Members = [two, one] }, evolver);

        Assert.InRange(all.Candidates[0].Error / all.Candidates[1].Error, 0.95, 1.02);
        Assert.Equal(2, all.Chosen.Experts);
    }

    [Fact]
    public void Mean_OfAnEnsembleAndRules_PredictsThatMeanAndBoundsWildCells()
    {
        string data = folder.Write("rows.csv", new Planted("bands", seed: 1).Draw(200).Csv);
        using var run = SearchRun.Open(Evolve(folder, "run", ["--data", data, "--no-gates", .. LongEnoughForRules]));
        Model networks = run.LoadModel();
        Model rules = run.Explain().Model;

        ModelMean.Of(networks, rules, shareOfRules: 0.25).Save(folder["mean.json"]);

        Model mean = Model.Load(folder["mean.json"]);
        Property.HoldsForSeeds(20, random =>
        {
            double[] row = [.. Enumerable.Range(0, 8).Select(_ => random.NextDouble() - 0.5), random.Next(6)];
            double expected = (0.75 * networks.Predict(row)[0]) + (0.25 * rules.Predict(row)[0]);
            Assert.Equal(expected, mean.Predict(row)[0], tolerance: 1e-4);
        });
        Assert.InRange(mean.Predict([.. Enumerable.Repeat(1e4, 8), 0])[0], -100, 100);
    }

    [Fact]
    public void Stability_OfCutsThroughASmoothSurface_IsLowAndSaidPlainly()
    {
        string run = Evolve(
            folder,
            "run",
            "--data",
            Surface(800, Ripples),
            "--readable",
            "--population",
            "8",
            "--generations",
            "12"
        );

        Assert.InRange((double)Json("explain", run, "--count", "4")["stability"]!, 0, 0.6);
        Assert.Contains("one of many cuts", Run("explain", run, "--count", "4").Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Distillation_OnFewRows_BeatsTheRulesOfThoseRowsAlone()
    {
        string[] flags =
        [
            "--data",
            Surface(150, Ridges),
            "--test",
            Surface(400, Ridges),
            "--readable",
            "--population",
            "8",
            "--generations",
            "6",
        ];

        JObject alone = Json("explain", Evolve(folder, "alone", [.. flags, "--final-rounds", "0"]));
        string run = Evolve(folder, "taught", [.. flags, "--final-rounds", "6,2"]);

        JObject taught = Json("explain", run);
        Assert.InRange((double)taught["test"]!["rmse"]!, 0, 0.85 * (double)alone["test"]!["rmse"]!);
        Assert.InRange((int)taught["numbers"]!, 1, 300);
        Assert.Contains("made-up rows", Run("explain", run).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Graft_OfTheRulesGates_SendsEachRowWhereTheRulesDo()
    {
        Problem table = Tables.Problem(new Planted("tree", seed: 1).Draw(300).Csv);
        var problem = new BentRuleProblem(table, ReadableEncoding.InUnitsOf(table));
        Leaf Expert() => new([Formula.Zero]);
        var slanted = new ScoreGate([new Formula(0.2, [new(1, 2), new(2, -1)]), Formula.Zero]);
        var ofLevels = new Fork(new LevelGate([8, 10]), [Expert(), Expert()]);
        var rules = new Fork(new ThresholdGate(0, 0.3), [ofLevels, new Fork(slanted, [Expert(), Expert()])]);
        Population Of(Genome genome) => new() { Generation = 0, Members = [new Individual(0, genome, 1, 1)] };
        Population last = Of(table.Linear(LearningGenes.Paper)) with
        {
            Readable = Of(new GenomeWriter(rules, problem.InputCount, LearningGenes.Paper).Genome),
        };
        var breeding = new BreedingContext(
            table,
            EvolutionSettings.Usual(table, 1),
            new MutationContext(new SeededRandom(1), 1000, 1)
        );

        Genome child = GateGraft.Of(new(problem), breeding, last)!.Genome;

        Genome trained = table.Train(child, new TrainingPlan(1, 1000, Stage.Final)).Learner!.Genome;
        using var network = new LaneNetwork(trained, table.Loss, seed: 0);
        int[] ways = [.. trained.Topology.Groups.Select(group => group.Members[0]).Order()];
        Gate[] gates = [.. rules.Gates];
        foreach (int row in problem.Scored.Rows)
        {
            table.Scored.Show(network, row);
            Assert.Equal(
                gates.Select(gate => gate.Choose(problem.Data[row]) == 0),
                ways.Select(member => network.State(member, 0) > 0)
            );
        }
    }

    public void Dispose() => folder.Dispose();

    private static double Ridges(double a, double b, double c) => Math.Sin((6 * a) + (2 * b) - (2 * c));

    private static double Ripples(double a, double b, double c) => Math.Cos(6 * Math.Sqrt((a * a) + (b * b) + (c * c)));

    private string Surface(int rows, Func<double, double, double, double> height)
    {
        var random = new SeededRandom(rows);
        string Row(double a, double b, double c) =>
            FormattableString.Invariant(
                $"{a:0.000},{b:0.000},{c:0.000},{height(a, b, c) + (0.05 * random.NextNormal()):0.000}\n"
            );

        var lines = Enumerable
            .Range(0, rows)
            .Select(_ => Row(random.NextDouble(), random.NextDouble(), random.NextDouble()));
        return folder.Write($"surface-{rows}.csv", "a,b,c,y\n" + string.Concat(lines));
    }
}
