using EvoExperts.Cluster;
using EvoExperts.Policies;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>The search for environments whose steps are dear. A limit of steps gives it to any control task.</summary>
public sealed class LineSearchTests : IDisposable
{
    private static readonly string[] Pendulum = ["--task", "pendulum", "--max-environment-steps", "10000000"];

    private readonly Scratch folder = new();

    [Theory]
    [InlineData("td", 70_000)]
    [InlineData("es", 400_000)]
    public void Search_ByEitherRule_BalancesThePoleWithinItsSteps(string rule, int steps)
    {
        string run = Evolve(folder, "run", "--task", "cartpole", "--max-environment-steps", $"{steps}", "--rule", rule);

        JObject inspected = Json("inspect", run);

        Assert.InRange((double)inspected["environmentSteps"]!, 0.96 * steps, steps);
        Assert.Equal("environment steps", (string)inspected["model"]!["stoppedBy"]!);
        Assert.Equal(rule, (string)inspected["genome"]!["learning"]!["rule"]!);
        Assert.InRange((double)Json("replay", run, "--episodes", "50")["meanReturn"]!, 450, 500);
    }

    [Fact]
    public void Limit_OfSteps_CountsEveryStepThatTheEnvironmentTakes()
    {
        int steps = 0;
        var options = new SearchOptions
        {
            CustomEnvironment = () => new Lottery(() => steps++),
            MaxEnvironmentSteps = 5000,
            Out = folder["run"],
        };

        SearchResult result = Search.Run(options);

        Assert.Equal(steps, (int)JObject.Parse(result.ToJson())["environmentSteps"]!);
        Assert.InRange(steps, 4750, 5000);
    }

    [Fact]
    public void Champions_OfAGameOfChance_HavePlayedEnoughToBeNoLuck()
    {
        SearchResult Play(int seed) =>
            Search.Run(
                new SearchOptions
                {
                    CustomEnvironment = () => new Lottery(() => { }),
                    MaxEnvironmentSteps = 60_000,
                    Seed = seed,
                    Out = folder[$"run{seed}"],
                }
            );

        SearchResult[] results = [.. Enumerable.Range(1, 4).Select(Play)];

        // The best policy takes the side that it is shown.
        Assert.All(results, result => Assert.Equal([0, 1], new[] { result.Model.Act(-1)[0], result.Model.Act(1)[0] }));
        Assert.InRange(results.Average(result => -result.Fitness), Lottery.Edge - 0.1, Lottery.Edge + 0.1);
    }

    [Fact]
    public void Search_ThatIsResumedOnOtherThreads_EndsWithTheSameModelAndReplays()
    {
        string whole = Evolve(folder, "whole", [.. Pendulum, "--generations", "10", "--threads", "1"]);
        string parts = Evolve(folder, "parts", [.. Pendulum, "--generations", "5", "--threads", "2"]);

        Run("resume", parts, "--generations", "10", "--max-environment-steps", "10000000").Succeeded();

        Assert.Equal(
            File.ReadAllText(Path.Combine(whole, "model.json")),
            File.ReadAllText(Path.Combine(parts, "model.json"))
        );
        Assert.All([0, 5, 10], generation =>
            Assert.True((bool)Json("replay", parts, "--generation", $"{generation}")["exact"]!)
        );
    }

    [Fact]
    public void Search_WhoseLinearPolicyStalls_GrowsExpertsThatExplainPrintsAndActUses()
    {
        string run = Evolve(folder, "run", "--task", "pendulum", "--max-environment-steps", "250000", "--readable");

        JObject ofTheRun = Json("explain", run, "--out", folder["rules.json"]);
        JObject ofTheModel = Json("explain", Path.Combine(run, "model.json"));

        Assert.InRange(ofTheRun["experts"]!.Count(), 2, LineSettings.MostReadableExperts);
        Assert.InRange((double)ofTheRun["estimate"]!["meanReturn"]!, -500, 0);
        Assert.True((bool)ofTheRun["served"]!);
        Assert.Equal($"{ofTheRun["experts"]}", $"{ofTheModel["experts"]}");
        Assert.Equal(Model.Load(run).Champion.Hash, Model.Load(folder["rules.json"]).Champion.Hash);
        Assert.Single(Json("explain", run, "--count", "1")["experts"]!);
        Assert.Equal(4, (int)Json("pick", run, "--max-parameters", "4", "--out", folder["small.json"])["parameters"]!);
    }

    [Theory]
    [InlineData(1, 1, "--no-gates")]
    [InlineData(3, 16, "--min-experts", "3")]
    public void Search_WithBoundsOnItsExperts_KeepsToThem(int least, int most, params string[] flags)
    {
        using Run run = EvoExperts.Runs.Run.Open(
            Evolve(folder, "run", [.. Pendulum, "--generations", "18", "--max-parameters", "40", .. flags])
        );

        Assert.All(run.Store.LoadPopulation()!.Members, member =>
        {
            Assert.InRange(member.Experts, least, most);
            Assert.InRange(member.Genome.ParameterCount, 1, 40);
        });
    }

    [Fact]
    public void Allocation_AfterACollapse_GoesBackToTheCheckpoint()
    {
        LineEntry best = EntryWith([100, 200, 300, 400, 500, 600]);
        LineEntry collapsed = EntryWith([100, 200, 300, 400, 500, 600, 20, 10, 15]);
        LinePopulation lines = new LinePopulation([best], Elites: []) { StepsByFamily = [1_000_000] }.After(
            [best],
            [best],
            keepsParents: false
        );
        LineEntry ChosenOf(LinePopulation population) =>
            new Allocation(population, new LineSettings(1, 10, 10)).Chosen.Single();

        Assert.False(ChosenOf(lines).IsCheckpoint);
        Assert.Equal(
            best with
            {
                IsCheckpoint = true,
            },
            ChosenOf(lines.After([best], [collapsed], keepsParents: false))
        );
    }

    [Theory]
    [InlineData(1_000_000, 1)]
    [InlineData(70_000_000, 4)]
    public void Allocation_OfALongerSearch_TrainsMoreLinesWithThoseThatGainFirst(long steps, int expected)
    {
        LineEntry gaining = EntryWith([100, 200, 300, 400, 500, 600]);
        LineEntry[] level = [.. Enumerable.Range(0, 5).Select(_ => EntryWith([900, 900, 900, 900, 900, 900]))];
        var allocation = new Allocation(
            new LinePopulation([.. level, gaining], Elites: []) { StepsByFamily = [steps] },
            new LineSettings(1, 10, 10)
        );

        Assert.Equal(expected, allocation.Chosen.Length);
        Assert.Same(gaining, allocation.Chosen[0]);
        Assert.Equal([false, true], new[] { gaining, level[0] }.Select(allocation.HasStalled));
    }

    [Theory]
    [InlineData(0, 250, true)]
    [InlineData(240_000, 300, true)]
    [InlineData(1_000_000, 500, false)]
    public void Training_ByTd_CutsEpisodesAtAHorizonThatGrowsWithAge(long age, int longest, bool isCutShort)
    {
        // A policy that has not learned hardly ever swings the acrobot up within its 500 steps.
        LineProblem problem = LineProblem.Of(ControlTask.Find("acrobot")!, stored: null, threads: 1);
        Line line = problem.Founder(ControlRule.Td) with { Steps = age };

        Fit fit = problem.Train(problem.GenomeOf(line), new TrainingPlan(1, 100) { Line = line.Encode() });

        Line trained = Line.Decode(fit.Line!);
        Assert.InRange(trained.EpisodeLength, 0.95 * longest, longest);
        Assert.Equal(isCutShort, trained.IsCutShort);
    }

    [Fact]
    public void Line_WhoseEpisodesAreCutShort_NeitherStallsNorBecomesACheckpoint()
    {
        LineEntry level = EntryWith([900, 900, 900, 900, 900, 900]);
        LineEntry young = level with { Line = level.Line with { IsCutShort = true } };
        var allocation = new Allocation(new LinePopulation([level, young], Elites: []), new LineSettings(1, 10, 10));

        Assert.Equal([true, false], new[] { level, young }.Select(allocation.HasStalled));
        Assert.Equal([true, false], new[] { level, young }.Select(entry => entry.IsWorthGoingBackTo));
    }

    [Fact]
    public void Training_OnAWorker_GivesTheSameLine()
    {
        LineProblem problem = LineProblem.Of(ControlTask.Find("acrobot")!, stored: null, threads: 2);
        var job = new TrainingJob(
            problem.Linear(new LearningGenes()),
            new TrainingPlan(1, 9000) { Line = problem.Founder(ControlRule.Td).Encode(), MostSteps = 3000 }
        );

        Fit remote = Result
            .Of(
                0,
                LineProblem.Of(problem.Task, problem.Encoder, threads: 1).Train(job.Genome, Order.Of(0, job).ToPlan())
            )
            .ToFit();

        Assert.Equal(problem.Train(job.Genome, job.Plan).Line, remote.Line);
        Assert.InRange(remote.Played.Steps, 2985, 3000);
    }

    [Fact]
    public void Limit_OfStepsThatCannotBeKept_IsRefused()
    {
        string run = Evolve(
            folder,
            "run",
            "--task",
            "cartpole",
            "--generations",
            "0",
            "--population",
            "2",
            "--steps",
            "50",
            "--final-rounds",
            "0"
        );

        AssertRefused("needs a control task", "evolve", "--task", "xor", "--max-environment-steps", "5000");
        AssertRefused(
            "cannot keep to",
            "evolve",
            "--task",
            "cartpole",
            "--max-environment-steps",
            "5000",
            "--from",
            run
        );
        AssertRefused("cannot keep to", "resume", run, "--max-environment-steps", "5000");
    }

    public void Dispose() => folder.Dispose();

    /// <summary>A line with one of these scores after every 10,000 steps.</summary>
    private static LineEntry EntryWith(double[] scores) =>
        new(new Line(Policy.Linear(1, 1), ControlRule.Td) { Steps = 10_000 * scores.Length }, Latest: 0)
        {
            Scores = new LearningCurve([.. scores.Select((score, at) => (10_000.0 * (at + 1), score))]),
        };

    /// <summary>One bet, which wins a little more often on the side that is shown.</summary>
    private sealed class Lottery(Action onStep) : IEnvironment
    {
        public const double Edge = 0.2;

        private SeededRandom luck = new(0);
        private int side;

        public int ObservationCount => 1;

        public int MaxSteps => 1;

        public int ChoiceCount => 2;

        public void Reset(SeededRandom random, Span<float> observation)
        {
            luck = random;
            side = random.Next(2);
            observation[0] = (2 * side) - 1;
        }

        public (float Reward, bool Ended) Step(ReadOnlySpan<float> action, Span<float> observation)
        {
            onStep();
            double mean = action[0] == side ? Edge : -Edge;
            return (luck.NextDouble() < (1 + mean) / 2 ? 1 : -1, true);
        }
    }
}
