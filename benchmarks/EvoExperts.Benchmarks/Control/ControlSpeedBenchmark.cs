using EvoExperts.Tasks;
using EvoExperts.Testing;

namespace EvoExperts.Benchmarks;

/// <summary>One trained policy, played on one core by the lanes and by a scalar C loop. Lanes that wait do not count.</summary>
internal static class ControlSpeedBenchmark
{
    private const int Hidden = 6;
    private const int Episodes = 16_000;
    private const int Rounds = 5;

    private static readonly string[] Tasks = ["cartpole", "pendulum", "acrobot"];

    public static void Run()
    {
        using var folder = new Scratch();
        Measure.Header("task", "million steps/s", "C", "times C", "mean return", "in C");
        foreach (string name in Tasks)
        {
            var problem = ControlProblem.Of(ControlTask.Find(name)!, stored: null);
            var plan = new TrainingPlan(Seed: 1, problem.FirstSteps) { KeepsWeights = true };
            Genome policy = problem.Train(OneLayer(problem), plan).Learner!.Genome;

            Baseline.Compile("control.c", folder[name], $"-D{name.ToUpperInvariant()}", $"-DHIDDEN={Hidden}");
            string[] arguments = [$"{Episodes}", .. RawWeights(problem, policy).Select(Words.Exact)];

            // In turns, so that a change in the machine's speed falls on both alike.
            (double[] Own, double[] C)[] rounds =
            [
                .. Enumerable
                    .Range(0, Rounds)
                    .Select(_ => (Play(problem, policy), Baseline.Numbers(folder[name], arguments))),
            ];
            double own = Measure.Median(rounds.Select(round => round.Own[0]));
            double inC = Measure.Median(rounds.Select(round => round.C[0]));
            Measure.Row(name, own / 1e6, inC / 1e6, own / inC, rounds[0].Own[1], rounds[0].C[1]);
        }
    }

    private static Genome OneLayer(ControlProblem problem)
    {
        int[] ids = [.. Enumerable.Range(problem.InputCount + problem.OutputCount, Hidden)];
        IEnumerable<Link> LinksOf(int id) =>
            [
                .. problem.PlainInputs.Select(input => new Link(input, id)),
                .. problem.OutputIds.Select(output => new Link(id, output)),
            ];

        return new Genome(
            [.. problem.Terminals(), .. ids.Select(id => new Neuron(id, NeuronRole.Hidden, Activation.Tanh))],
            ids.SelectMany(LinksOf),
            new LearningGenes { FanInScaled = true, WeightScale = 1 }
        );
    }

    /// <summary>With the scaling of the inputs worked into them, which spares C that step.</summary>
    private static IEnumerable<double> RawWeights(ControlProblem problem, Genome policy)
    {
        Data.Moments ScaleOf(Link link) =>
            link.From < problem.InputCount ? problem.Encoder.Scales[link.From] : Data.Moments.Identity;
        IEnumerable<double> Of(Neuron neuron)
        {
            Link[] links = [.. policy.Links.Where(link => link.To == neuron.Id).OrderBy(link => link.From)];
            double bias = neuron.Bias!.Value + links.Sum(link => link.Weight!.Value * ScaleOf(link).Standardise(0));
            return [bias, .. links.Select(link => link.Weight!.Value / ScaleOf(link).Spread)];
        }

        ILookup<NeuronRole, Neuron> byRole = policy.Neurons.ToLookup(neuron => neuron.Role);
        return byRole[NeuronRole.Hidden].Concat(byRole[NeuronRole.Output]).SelectMany(Of);
    }

    /// <summary>The steps a second, and the mean return.</summary>
    private static double[] Play(ControlProblem problem, Genome policy)
    {
        (double[] Returns, EpisodeCount Played) result = ([], default);
        double seconds = Measure.Seconds(() =>
            result = problem.Play(policy, series: 1, Episodes, CancellationToken.None)
        );
        return [result.Played.Steps / seconds, result.Returns.Average()];
    }
}
