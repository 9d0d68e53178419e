using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>
/// The lane kernel's readable twin: one trial of docs/model.md in double precision, with no thought for speed.
/// It leaves out input noise, weight decay and adaptive rates.
/// </summary>
internal sealed class ReferenceNetwork
{
    private readonly Topology topology;
    private readonly ReferenceLoss loss;
    private readonly Dictionary<Group, ReferenceGroup> groups;
    private readonly double[] excitation;
    private readonly double[] state;
    private uint generator;

    public ReferenceNetwork(Genome genome, Loss loss, long seed = 0, int trial = 0)
    {
        topology = genome.Topology;
        this.loss = new ReferenceLoss(loss, genome);
        float[] drawn = StartingWeights.Draw(genome, seed);
        Weights = [.. genome.Parameters().Select((link, parameter) => link.Weight ?? drawn[(parameter * Genome.Trials) + trial])];
        groups = topology.Groups.ToDictionary(group => group, group => new ReferenceGroup(group, genome));
        excitation = new double[genome.Neurons.Length];
        state = new double[genome.Neurons.Length];
        generator = StartingWeights.SelectionSeed(seed, trial);
    }

    /// <summary>In the genome's parameter order.</summary>
    public double[] Weights { get; }

    public double[] Predict(double[] inputs) => loss.Predictions(Forward(inputs, learning: false));

    public double LossAt(double[] inputs, double[] targets) => loss.Value(Predict(inputs), targets);

    /// <summary>One online step. Returns the predictions made before it.</summary>
    public double[] Learn(double[] inputs, double[] targets, double rate)
    {
        double[] predictions = loss.Predictions(Forward(inputs, learning: true));
        double[] taught = [.. topology.Outputs.Select(output => topology.GroupOf[output] is { Rule: LearningRule.Gradient } group ? groups[group].ShareOf(output) : state[output])];
        double[] blame = new double[state.Length];
        foreach ((int output, double gradient) in topology.Outputs.Zip(loss.Gradient(loss.Predictions(taught), targets)))
            blame[output] = gradient;
        double[] delta = Backward(blame, loss.Quality(predictions, targets));
        foreach (int neuron in topology.Order)
        {
            Weights[topology.BiasParameter[neuron]] -= rate * delta[neuron];
            foreach (Feed feed in topology.Feeds[neuron])
                Weights[feed.Parameter] -= rate * delta[neuron] * state[feed.Source];
            if (topology.GroupOf[neuron]?.Rule == LearningRule.OjaQ)
                Normalise([topology.BiasParameter[neuron], .. topology.Feeds[neuron].Select(feed => feed.Parameter)]);
        }

        return predictions;
    }

    private static (double Value, double Derivative) Activate(Neuron neuron, double excitation)
    {
        double x = neuron.Slope * excitation;
        (double value, double derivative) = neuron.Activation switch
        {
            Activation.Sigmoid => (ReferenceLoss.Sigmoid(x), ReferenceLoss.Sigmoid(x) * ReferenceLoss.Sigmoid(-x)),
            Activation.Tanh => (Math.Tanh(x), 1 - (Math.Tanh(x) * Math.Tanh(x))),
            Activation.Relu => (Math.Max(0, x), x > 0 ? 1 : 0),
            _ => (x, 1),
        };
        return (value, neuron.Slope * derivative);
    }

    private double[] Forward(double[] inputs, bool learning)
    {
        for (int input = 0; input < inputs.Length; input++)
            state[topology.Inputs[input]] = inputs[input];

        // Groups draw their random numbers in the kernel's order: by level, then by first member.
        Dictionary<Group, double> draws = !learning ? [] : topology.Groups
            .Where(group => group.Selection is WinnerSelection.Proportional or WinnerSelection.EpsilonGreedy)
            .OrderBy(group => (topology.Level[group.Members[0]], group.Members[0])).ToDictionary(group => group, _ => NextUniform());
        foreach (int neuron in topology.Order)
        {
            excitation[neuron] = Weights[topology.BiasParameter[neuron]];
            foreach (Feed feed in topology.Feeds[neuron])
                excitation[neuron] += Weights[feed.Parameter] * state[feed.Source];
            if (topology.GroupOf[neuron] is not { } group)
                state[neuron] = Activate(topology.Neurons[neuron], excitation[neuron]).Value * Gate(neuron);
            else if (neuron == group.Members[^1])
                groups[group].Compete(excitation, state, draws.TryGetValue(group, out double draw) ? draw : null);
        }

        return [.. topology.Outputs.Select(output => state[output])];
    }

    private double[] Backward(double[] blame, double quality)
    {
        double[] delta = new double[state.Length];
        foreach (int neuron in Enumerable.Reverse(topology.Order))
        {
            if (topology.GroupOf[neuron] is not { } group)
            {
                (double value, double derivative) = Activate(topology.Neurons[neuron], excitation[neuron]);
                delta[neuron] = blame[neuron] * Gate(neuron) * derivative;
                foreach (int gate in topology.Gates[neuron])
                    blame[gate] += blame[neuron] * value / topology.Gates[neuron].Length;
            }
            else if (neuron == group.Members[^1])
            {
                foreach ((int member, double memberDelta) in group.Members.Zip(groups[group].Deltas(blame, state, quality)))
                    delta[member] = memberDelta;
            }

            foreach (Feed feed in topology.Feeds[neuron])
                blame[feed.Source] += delta[neuron] * Weights[feed.Parameter];
        }

        return delta;
    }

    private double Gate(int neuron) => topology.Gates[neuron].Length == 0 ? 1 : topology.Gates[neuron].Average(gate => state[gate]);

    private void Normalise(int[] parameters)
    {
        double length = Math.Sqrt(parameters.Sum(parameter => Weights[parameter] * Weights[parameter]));
        foreach (int parameter in parameters.Where(_ => length > 0))
            Weights[parameter] /= length;
    }

    private double NextUniform()
    {
        generator ^= generator << 13;
        generator ^= generator >> 17;
        generator ^= generator << 5;
        return (generator >> 9) / (double)(1 << 23);
    }
}
