using EvoExperts.Models;
using EvoExperts.Studies;
using EvoExperts.Tasks;
using EvoExperts.Testing;
using EvoExperts.Training;

namespace EvoExperts.Benchmarks;

/// <summary>What searches of a fixed time reach on the built-in tasks.</summary>
internal static class SearchTargets
{
    private const int FreshSeed = 1001;
    private const int MostCases = 100_000;

    public static void Run(string[] names)
    {
        (string Name, Action<Scratch> Run)[] targets =
        [
            ("bit-switch", BitSwitch),
            ("mux-11", folder => Multiplexer(folder, 3, "10s")),
            ("mux-20", folder => Multiplexer(folder, 4, "60s")),
            ("mux-37", folder => Multiplexer(folder, 5, "10m", seeds: 5)),
            ("mux-20-table", MultiplexerTable),
            ("regimes", Regimes),
        ];
        foreach ((_, Action<Scratch> run) in targets.Where(target => names.Length == 0 || names.Contains(target.Name)))
        {
            using var folder = new Scratch();
            run(folder);
        }
    }

    private static void BitSwitch(Scratch folder)
    {
        var problem = new GeneratedProblem(BuiltInTasks.Find("bit-switch"));
        double Error(Genome genome, int steps) =>
            new FixedTraining(steps, 96, FreshSeed, 1, 0)
                .Run(genome.WithoutWeights(), problem)
                .Curve.TakeLast(4)
                .Average(point => point.Error);
        Measure.Header(
            "rule",
            "paper's network, 2,000 samples",
            "paper's network, 20,000",
            "champion, 2,000",
            "its parameters",
            "its groups"
        );
        foreach (
            LearningRule rule in new[] { LearningRule.Gradient, LearningRule.Em, LearningRule.Q, LearningRule.OjaQ }
        )
        {
            Genome champion = Champion(
                    folder[Words.Of(rule)],
                    "--task",
                    "bit-switch",
                    "--rule",
                    Words.Of(rule),
                    "--time",
                    "30s"
                ),
                paper = PaperNetworks.TwoExperts().WithRule(rule, null);
            Measure.Row(
                Words.Of(rule),
                Error(paper, 2000),
                Error(paper, 20_000),
                Error(champion, 2000),
                champion.ParameterCount,
                champion.Topology.Groups.Count
            );
        }
    }

    // Stopping at a fitness that means "solved" only saves time: the time limit stays the test.
    private static void Multiplexer(Scratch folder, int addressBits, string time, int seeds = 10)
    {
        Measure.Header(
            "seed",
            "seconds",
            "cases right, ensemble",
            "cases right, single network",
            "parameters",
            "gating links"
        );
        for (int seed = 1; seed <= seeds; seed++)
        {
            string run = folder[$"{seed}"];
            double seconds = Measure.Seconds(() =>
                Champion(
                    run,
                    "--task",
                    $"mux-{addressBits + (1 << addressBits)}",
                    "--time",
                    time,
                    "--seed",
                    $"{seed}",
                    "--target-fitness",
                    "0.005"
                )
            );
            Model model = Model.Load(run);
            Measure.Row(
                seed,
                seconds,
                ShareRight(model, addressBits),
                ShareRight(model.ToSingleNetwork(), addressBits),
                model.SingleMember.Learner.Genome.ParameterCount,
                model.SingleMember.Learner.Genome.Links.Count(link => link.Label == LinkLabel.Gating)
            );
        }
    }

    private static void MultiplexerTable(Scratch folder)
    {
        var random = new SeededRandom(1);
        IEnumerable<string> rows = Enumerable
            .Range(0, 20_000)
            .Select(_ => Case(random.Next(1 << 20), 4))
            .Select(row => $"{string.Join(',', row.Inputs)},{row.Answer}");
        string table = folder.Write(
            "mux.csv",
            string.Join('\n', rows.Prepend(string.Join(',', Enumerable.Range(1, 20).Select(bit => $"b{bit}")) + ",y"))
        );
        double seconds = Measure.Seconds(() => Champion(folder["run"], "--data", table));
        Console.WriteLine(
            $"\nmux-20 from 20,000 rows, default options: {ShareRight(Model.Load(folder["run"]), 4)} of the cases right after {seconds:0} s."
        );
    }

    private static void Regimes(Scratch folder)
    {
        Measure.Header("seed", "error after a return, with gates", "without", "ratio");
        for (int seed = 1; seed <= 3; seed++)
        {
            string[] flags = ["--task", "regimes", "--time", "10s", "--seed", $"{seed}"];
            (double gated, double plain) = (
                AfterReturn(Champion(folder[$"gated-{seed}"], flags)),
                AfterReturn(Champion(folder[$"plain-{seed}"], [.. flags, "--no-gates"]))
            );
            Measure.Row(seed, gated, plain, gated / plain);
        }
    }

    /// <summary>The mean error over the first 25 samples of each block whose regime has been seen before.</summary>
    private static double AfterReturn(Genome champion)
    {
        const int Window = 25;
        var problem = new GeneratedProblem(BuiltInTasks.Find("regimes"));
        using var network = new LaneNetwork(champion.WithoutWeights(), problem.Loss, FreshSeed);
        return problem
            .OpenFeed(FreshSeed)
            .Follow(network, problem.Task.Steps, (int)problem.Task.Steps / Window, CancellationToken.None)
            .Where(point => point.Step > RecurringRegimes.Cycle && point.Step % RecurringRegimes.Block == Window)
            .Average(point => point.Error);
    }

    private static Genome Champion(string run, params string[] flags)
    {
        Tool.Json(["evolve", "--out", run, .. flags]);
        return Genome.Load(Path.Combine(run, "champion.json"));
    }

    private static (double[] Inputs, int Answer) Case(long bits, int addressBits)
    {
        double[] inputs =
        [
            .. Enumerable.Range(0, addressBits + (1 << addressBits)).Select(bit => (double)((bits >> bit) & 1)),
        ];
        return (
            inputs,
            (int)inputs[addressBits + (int)inputs[..addressBits].Aggregate((address, bit) => (2 * address) + bit)]
        );
    }

    // All cases where they are few, and otherwise a random sample.
    private static string ShareRight(Model model, int addressBits)
    {
        long all = 1L << (addressBits + (1 << addressBits));
        var random = new SeededRandom(FreshSeed);
        double share = Enumerable
            .Range(0, (int)Math.Min(all, MostCases))
            .Select(at => Case(all > MostCases ? (long)random.NextBits() : at, addressBits))
            .Average(row => model.Predict(row.Inputs)[row.Answer] > 0.5 ? 1.0 : 0);
        return $"{share:0.###%}";
    }
}
