using EvoExperts.Studies;
using EvoExperts.Tasks;
using EvoExperts.Testing;

namespace EvoExperts.Benchmarks;

/// <summary>The train command on the paper's network, beside C, PyTorch and the core's peak.</summary>
internal static class SpeedBenchmark
{
    private const int Rounds = 3;

    // 196 for the sums, 196 for the updates, and 80 to pass the error back from the outputs.
    private const int MultiplyAddsPerSample = 472;

    /// <param name="words">If there are any, only C and the rows that hold one of them are run.</param>
    public static void Run(string[] words)
    {
        using var folder = new Scratch();
        string genome = folder.Write("paper.json", PaperNetworks.TwoExperts().ToJson()),
            program = folder["paper"];
        Func<double[]> Train(string rule, int trials = 16, int bits = 0, int steps = 20_000_000) =>
            () =>
            {
                var json = Tool.Json([
                    "train",
                    genome,
                    "--task",
                    "bit-switch",
                    "--rule",
                    rule,
                    .. rule == "gradient" ? ["--selection", "soft"] : Array.Empty<string>(),
                    "--trials",
                    $"{trials}",
                    "--threads",
                    "1",
                    "--steps",
                    $"{steps}",
                    .. bits > 0 ? ["--vector-bits", $"{bits}"] : Array.Empty<string>(),
                ]);
                return [(double)json["samplesPerSecond"]!, (double)json["finalError"]!];
            };
        string python = Environment.GetEnvironmentVariable("PYTHON") ?? "python3";
        Baseline.Compile("paper.c", program);
        (string Name, Func<double[]> Run)[] entries =
        [
            ("C, one trial", () => Baseline.Numbers(program, "6000000")),
            ("engine, gradient, 16 trials", Train("gradient")),
            ("the same as a search trains a candidate", AsACandidate),
            ("the same at 256 bits", Train("gradient", bits: 256)),
            ("the same at 128 bits", Train("gradient", bits: 128)),
            ("the same for only 3 million steps", Train("gradient", steps: 3_000_000)),
            ("the same for the default 20,000 steps", Train("gradient", steps: 20_000)),
            ("engine, gradient, one trial", Train("gradient", trials: 1)),
            ("engine, em", Train("em")),
            ("engine, q", Train("q")),
            ("engine, oja-q", Train("oja-q")),
            ("PyTorch, one trial", () => Baseline.Numbers(python, Baseline.PathOf("paper.py"), "1", "3000")),
            ("PyTorch, 16 batched trials", () => Baseline.Numbers(python, Baseline.PathOf("paper.py"), "16", "3000")),
        ];

        if (words.Length > 0)
            entries = [entries[0], .. entries[1..].Where(entry => words.Any(entry.Name.Contains))];

        // In turns, so that a change in the machine's speed falls on all alike.
        double[][][] rounds =
        [
            .. Enumerable.Range(0, Rounds).Select(_ => entries.Select(entry => entry.Run()).ToArray()),
        ];
        double Median(int entry, int figure) =>
            Measure.Median(rounds.Select(round => round[entry].ElementAtOrDefault(figure)));
        double peak = Peak.MultiplyAddsPerSecond();
        Measure.Header("trainer", "million samples/s", "times C", "share of peak", "final loss");
        foreach ((int at, (string name, _)) in entries.Index().Where(entry => Median(entry.Index, 0) > 0))
            Measure.Row(
                name,
                Median(at, 0) / 1e6,
                Median(at, 0) / Median(0, 0),
                Words.Percent(Median(at, 0) * MultiplyAddsPerSample / peak),
                Median(at, 1)
            );
        Console.WriteLine(
            $"\nPeak: {peak / 1e9:0} billion multiply-adds a second. A baseline that is not installed is left out."
        );
    }

    /// <summary>In a process that is warm, as a search's is. Setting the network up and drawing its weights count.</summary>
    private static double[] AsACandidate()
    {
        const int Trainings = 100;
        var problem = new GeneratedProblem(BitTasks.BitSwitch(oneHot: false));
        Genome paper = PaperNetworks.TwoExperts().WithRule(LearningRule.Gradient, WinnerSelection.Soft);
        Genome genome = problem.Adopt(paper);
        var plan = new TrainingPlan(1, problem.FirstSteps);

        double error = 0;
        void TrainMany()
        {
            for (int training = 0; training < Trainings; training++)
                error = problem.Train(genome, plan).Error;
        }

        double seconds = Measure.MedianSeconds(TrainMany);
        return [Trainings * plan.Steps * problem.Trials / seconds, error];
    }
}
