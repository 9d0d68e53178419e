using EvoExperts.Reports;
using Microsoft.CodeAnalysis;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class ControlTests : IDisposable
{
    private static readonly string[] Small =
    [
        "--population",
        "4",
        "--steps",
        "20000",
        "--max-parameters",
        "30",
        "--final-rounds",
        "2,2",
    ];

    private readonly Scratch folder = new();

    [Theory]
    [InlineData(10, 400)]
    [InlineData(100, 2000)]
    public void Strategy_AStretchedBowl_FindsItsBottom(int size, int rounds)
    {
        var strategy = new EvolutionStrategy(new double[size], [.. Enumerable.Repeat(1.0, size)], new SeededRandom(1));
        float[] weights = new float[size * 16];
        for (int round = 0; round < rounds; round++)
        {
            strategy.Ask(weights);
            LaneVector returns = 0;
            foreach ((int at, float weight) in weights.Index())
                returns = returns.With(
                    at % 16,
                    returns[at % 16] - (MathF.Pow(1e4f, at / 16 / (float)size) * (weight - 3) * (weight - 3))
                );
            strategy.Tell(returns);
        }

        Assert.All(strategy.Mean, weight => Assert.Equal(3, weight, 0.01));
    }

    [Theory]
    [InlineData("cartpole", 480)]
    [InlineData("acrobot", -110)]
    [InlineData("pendulum", -1300)]
    public void Act_InASimulatorOutside_EarnsWhatTheRunSays(string name, double least)
    {
        const int Episodes = 4;
        string run = Evolve(folder, "run", ["--task", name, "--generations", "1", .. Small]);
        ControlTask task = ControlTask.Find(name)!;
        using var game = new Game(task, Episodes);

        int code = Cli.Program.Run(["act", run], new Cli.Terminal(game.Actions, TextWriter.Null) { Input = game });

        double replayed = (double)Json("replay", run, "--episodes", $"{Episodes}")["meanReturn"]!;
        Assert.Equal(0, code);
        Assert.Equal(replayed, game.Total / Episodes, 0.05 * Math.Abs(replayed));
        Assert.InRange((double)Json("inspect", run)["model"]!["estimate"]!["meanReturn"]!, least, 500);
    }

    [Theory]
    [InlineData("pendulum", "es")]
    [InlineData("cartpole", "evolve")]
    public void Evolve_AnyThreadsAndWidthOrResumed_GivesTheSameBits(string task, string rule)
    {
        string[] flags = ["--task", task, "--rule", rule, .. Small];
        string whole = Evolve(
            folder,
            "whole",
            ["--generations", "2", "--threads", "1", "--vector-bits", "128", .. flags]
        );
        string part = Evolve(folder, "part", ["--generations", "1", .. flags]);
        Run(["resume", part, "--generations", "2", .. Small[^2..]]).Succeeded();

        Assert.Equal(Killer.Fingerprint(whole), Killer.Fingerprint(part));
        Assert.True((bool)Json("replay", whole, "--generation", "1")["exact"]!);
    }

    [Fact]
    public void Td_OnCartpole_LearnsToBalanceAndRepeatsAtAnyWidth()
    {
        ControlProblem problem = ControlProblem.Of(ControlTask.Find("cartpole")!, stored: null);
        Genome learner = problem.Linear(new LearningGenes { ControlRule = ControlRule.Td, Rate = 0.03 });
        var plan = new TrainingPlan(Seed: 1, Steps: 40_000);

        Fit learned = problem.Train(learner, plan);
        Fit idle = problem.Train(learner.With(learner.Learning with { Rate = 0 }), plan);

        Assert.InRange(-learned.Curve[0].Error, 0, 50);
        Assert.InRange(-learned.Error, 300, 500);
        Assert.InRange(-idle.Curve[^1].Error, 0, 50);
        Assert.Equal(learned.Curve, problem.Train(learner, plan with { VectorBits = 128 }).Curve);
    }

    [Fact]
    public void PlayEach_InRelays_GivesEachEpisodeItsOwnReturn()
    {
        ControlProblem problem = ControlProblem.Of(ControlTask.Find("cartpole")!, stored: null);
        Genome linear = problem.Linear(LearningGenes.Paper);
        var random = new SeededRandom(3);
        Link remembering = new(0, problem.OutputIds[0]) { Delay = 2 };
        Genome policy = new Genome(linear.Neurons, [.. linear.Links, remembering]).WithParameters(_ =>
            random.NextNormal()
        );
        long[] seeds = [.. Enumerable.Range(1, 50).Select(seed => (long)seed)];
        using Rollout player = problem.RolloutOf(policy);

        double[] inRelays = player.PlayEach(seeds, CancellationToken.None);

        Assert.Equal(seeds.Chunk(16).SelectMany(some => player.PlayEach(some, CancellationToken.None)), inRelays);
        Assert.InRange(inRelays.Distinct().Count(), 2, seeds.Length);
    }

    [Fact]
    public void Explain_AReadablePolicy_ActsAsItsPrintedRulesSay()
    {
        string[] flags = ["--task", "pendulum", "--readable", "--generations", "1", .. Small[..4]];
        string run = Evolve(folder, "run", flags);
        JObject rules = Json("explain", run, "--count", "2", "--out", folder["rules.json"]);
        Model model = Model.Load(folder["rules.json"]);
        var random = new SeededRandom(1);

        for (int row = 0; row < 200; row++)
        {
            double[] seen = [.. model.Inputs.Select(_ => random.NextNormal())];
            var cells = model.Inputs.Zip(seen.Select(Words.Exact)).ToDictionary();
            (string expert, double[] action) = new PrintedRules(rules, cells).Evaluate();

            Assert.Equal(Math.Clamp(action[0], -2, 2), model.PredictRow(seen, willLearn: false)[0], tolerance: 1e-3);
            Assert.Equal(expert, model.LastExpert);
        }

        Assert.True((bool)Json("replay", run)["exact"]!);
    }

    [Fact]
    public void Evolve_ADoublePoleThatHolds_EndsTheSearchWithThatPolicy()
    {
        JObject result = Json(
            "evolve",
            "--task",
            "double-pole",
            "--population",
            "4",
            "--generations",
            "9",
            "--out",
            folder["run"]
        );

        Assert.Equal(100_000, (double)result["model"]!["estimate"]!["meanReturn"]!);
        Assert.InRange((int)result["generations"]!, 0, 8);
        Assert.InRange((long)result["episodes"]!, 32, 20_000);
        Assert.InRange((long)result["environmentSteps"]!, 100_000, long.MaxValue);
    }

    [Fact]
    public void Exports_APolicy_KeepItsActionWithinBounds()
    {
        Model model = Model.Load(
            Evolve(folder, "run", ["--task", "pendulum", "--no-memory", "--generations", "0", .. Small])
        );
        var random = new SeededRandom(1);
        double[][] rows =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(_ => model.Inputs.Select(_ => (double)(float)(3 * random.NextNormal())).ToArray()),
        ];
        double[] actions = [.. rows.Select(row => model.Predict(row)[0])];
        PortableModel portable = PortableModel.Of(model);
        Type compiled = Compiler
            .Compile([CSharpExport.Write(portable, "M")], OutputKind.DynamicallyLinkedLibrary)
            .GetType("M")!;

        Assert.Equal((-2, 2), (actions.Min(), actions.Max()));
        Assert.Equal(actions, Exported.RunOnnx(OnnxExport.Write(portable), portable.Columns, rows), AreClose);
        Assert.Equal(actions, Exported.RunClass(compiled, rows), AreClose);

        static bool AreClose(double left, double right) => Math.Abs(left - right) < 1e-3;
    }

    [Theory]
    [InlineData("{\"observation\": [1, 2, 3]}", "expected 2 numbers")]
    [InlineData("{\"observation\": [1, null]}", "observation")]
    [InlineData("1, 2", "line 2")]
    public void Act_ABadLine_IsRefusedByItsNumber(string line, string cause)
    {
        string run = Evolve(folder, "run", ["--task", "mountain-car", "--generations", "0", .. Small]);
        using StringWriter output = new(),
            log = new();
        using var input = new StringReader("{\"observation\": [-0.5, 0], \"first\": true}\n" + line);

        Assert.Equal(2, Cli.Program.Run(["act", run], new Cli.Terminal(output, log) { Input = input }));
        Assert.Matches("^{\"action\":[012]}\\s*$", $"{output}");
        Reading.AssertSays($"{log}", "stdin, line 2", cause);
    }

    public void Dispose() => folder.Dispose();

    /// <summary>The other end of act: it plays the episodes that replay would, by the last action that was printed.</summary>
    private sealed class Game(ControlTask task, int episodes) : TextReader
    {
        private readonly Simulator simulator = (Simulator)task.Open();
        private int started;
        private int steps;

        public StringWriter Actions { get; } = new();

        public double Total { get; private set; }

        public override string? ReadLine()
        {
            bool isFirst = started == 0 || Ends();
            if (isFirst && started == episodes)
                return null;

            if (isFirst)
            {
                long seed = SeededRandom.Derive(SeededRandom.Derive(0, Purpose.HoldoutSplit), Purpose.Samples, started);
                simulator.Start([.. Enumerable.Repeat(seed, 16)]);
                (started, steps) = (started + 1, 0);
            }

            return $"{new JObject { ["observation"] = new JArray(simulator.Observations.Select(lanes => lanes[0])), ["first"] = isFirst }}";
        }

        protected override void Dispose(bool disposing)
        {
            Actions.Dispose();
            base.Dispose(disposing);
        }

        private bool Ends()
        {
            JToken action = JObject.Parse($"{Actions}")["action"]!;
            Actions.GetStringBuilder().Clear();
            StepResult result = simulator.Step((float)(action is JArray list ? list[0] : action));
            Total += result.Reward[0];
            steps++;
            return result.Ended[0] > 0 || steps == task.MostSteps;
        }
    }
}
