using EvoExperts.Testing;
using EvoExperts.Training;
using MathNet.Numerics.Statistics;

namespace EvoExperts.Benchmarks;

/// <summary>Ways to give credit through time, on fixed designs in the readable twin. Each gets the best of a few rates.</summary>
internal static class CreditBenchmark
{
    private const int Steps = 20_000;
    private const int ScoredSteps = 5000;
    private const int Seeds = 5;
    private const int Cells = 12;
    private const int LineLength = 10;
    private const int Integrators = 4;
    private const double LargestInput = 6;

    private static readonly double[] Rates = [0.001, 0.003, 0.01, 0.03];
    private static readonly LearningGenes Genes = new()
    {
        Selection = WinnerSelection.Soft,
        FanInScaled = true,
        WeightScale = 1,
        Sharpness = 2,
        ErrorClip = 2,
    };

    private enum Credit
    {
        None,
        Traces,
        Truncated,
    }

    public static void Run()
    {
        (string Task, string Name, Genome Design)[] cases =
        [
            ("narma-10", "12 neurons that all read each other", Recurrent()),
            ("narma-10", "a delay line, 12 neurons and 4 integrators", LineAndIntegrators()),
            ("latch", "a latch over two lines", Latch()),
        ];
        Measure.Header(
            "stream",
            "design",
            "no credit",
            "forward traces",
            "truncated",
            "time of traces",
            "of truncated"
        );
        foreach ((string task, string name, Genome design) in cases)
        {
            double[][][] streams =
            [
                .. Enumerable.Range(1, Seeds).Select(seed => Standardised(Sequences.Rows(task, Steps, seed))),
            ];
            (double Error, double Seconds) Best(Credit credit)
            {
                double MedianAt(double rate) =>
                    Cores
                        .Map(Seeds, Environment.ProcessorCount, seed =>
                            Train(design, streams[seed], credit, rate, seed)
                        )
                        .Median();

                double error = 0;
                double seconds = Measure.Seconds(() => error = Rates.Min(MedianAt));
                return (error, seconds);
            }

            var (none, traces, truncated) = (Best(Credit.None), Best(Credit.Traces), Best(Credit.Truncated));
            Measure.Row(
                task,
                name,
                none.Error,
                traces.Error,
                truncated.Error,
                traces.Seconds / none.Seconds,
                truncated.Seconds / none.Seconds
            );
        }
    }

    /// <summary>The share of variance left near the end; infinite if it diverged.</summary>
    private static double Train(Genome design, double[][] rows, Credit credit, double rate, int seed)
    {
        var network = new ReferenceNetwork(design, Loss.Squared, seed);
        var traces = new ForwardTraces(design, network);
        double Learn(double[] inputs, double[] targets)
        {
            if (credit == Credit.Truncated)
                return network.Learn(inputs, targets, rate)[0];

            double prediction = network.Predict(inputs)[0];
            double[] gradient =
                credit == Credit.Traces ? traces.Step(targets) : network.Gradient(network.OutputErrorSignals(targets));
            network.MoveOn();
            foreach ((int weight, double slope) in gradient.Index())
                network.Weights[weight] -= rate * slope;
            return prediction;
        }

        double[] errors = [.. rows.Select(row => Learn(row[..^1], row[^1..]) - row[^1])];
        double left = errors[^ScoredSteps..].Average(error => error * error);
        return double.IsNaN(left) ? double.PositiveInfinity : left;
    }

    private static double[][] Standardised(float[][] rows)
    {
        (double Mean, double Spread)[] scales =
        [
            .. rows[0].Select((_, column) => rows.Select(row => (double)row[column]).MeanStandardDeviation()),
        ];
        double Scaled(float value, int column) =>
            Math.Clamp((value - scales[column].Mean) / scales[column].Spread, -LargestInput, LargestInput);
        return [.. rows.Select(row => row.Select(Scaled).ToArray())];
    }

    private static Genome Recurrent()
    {
        Neuron[] cells = Layer(first: 2, Cells, Activation.Tanh);
        (Neuron[] input, Neuron[] output) = Terminals(inputs: 1);
        return new Genome(
            [.. input, .. output, .. cells],
            [.. Links(input, cells), .. Links(cells, cells, delay: 1), .. Links(cells, output)],
            Genes
        );
    }

    private static Genome LineAndIntegrators()
    {
        Neuron[] layer = Layer(first: 2, Cells, Activation.Tanh);
        Neuron[] sums = Layer(first: 2 + Cells, Integrators, Activation.Linear);
        (Neuron[] input, Neuron[] output) = Terminals(inputs: 1);
        IEnumerable<Link> line = Enumerable.Range(0, LineLength).SelectMany(delay => Links(input, layer, delay));
        return new Genome(
            [.. input, .. output, .. layer, .. sums],
            [.. line, .. Links(layer, sums), .. Loops(sums), .. Links([.. layer, .. sums], output)],
            Genes
        );
    }

    private static Genome Latch()
    {
        Neuron[] members = Layer(first: 3, count: 2, Activation.Sigmoid);
        Neuron[] experts = Layer(first: 5, count: 2, Activation.Linear);
        (Neuron[] inputs, Neuron[] output) = Terminals(inputs: 2);
        IEnumerable<Link> gates = members.Zip(experts, (member, expert) =>
            new Link(member.Id, expert.Id, LinkLabel.Gating)
        );
        Link rivalry = new(members[0].Id, members[1].Id, LinkLabel.Competitive);
        return new Genome(
            [.. inputs, .. output, .. members, .. experts],
            [
                .. Links(inputs, [.. members, .. experts]),
                .. Loops(members),
                rivalry,
                .. gates,
                .. Links(experts, output),
            ],
            Genes
        );
    }

    private static (Neuron[] Inputs, Neuron[] Output) Terminals(int inputs) =>
        (
            [.. Enumerable.Range(0, inputs).Select(id => new Neuron(id, NeuronRole.Input))],
            [new Neuron(inputs, NeuronRole.Output)]
        );

    private static Neuron[] Layer(int first, int count, Activation activation) =>
        [.. Enumerable.Range(first, count).Select(id => new Neuron(id, NeuronRole.Hidden, activation))];

    private static IEnumerable<Link> Links(Neuron[] sources, Neuron[] targets, int delay = 0) =>
        sources.SelectMany(source => targets.Select(target => new Link(source.Id, target.Id) { Delay = delay }));

    private static IEnumerable<Link> Loops(Neuron[] neurons) =>
        neurons.SelectMany(neuron => Links([neuron], [neuron], delay: 1));
}
