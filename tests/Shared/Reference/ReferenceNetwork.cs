namespace EvoExperts.Training;

/// <summary>
/// The lane kernel's readable twin: one trial of docs/model.md in double precision, with no thought for speed.
/// It leaves out noise on the inputs, the limit on steps, weight decay, adaptive rates and bundles.
/// </summary>
internal sealed class ReferenceNetwork
{
    // A draw takes as many of the generator's bits as the fraction of a float holds.
    private const int GeneratorBits = 32;
    private const int DrawBits = 23;

    private readonly Topology topology;
    private readonly ReferenceLoss loss;
    private readonly Dictionary<Group, ReferenceGroup> groups;
    private readonly double[] excitation;
    private readonly double[] state;
    private readonly ReferenceHistory history;
    private uint generator;

    public ReferenceNetwork(Genome genome, Loss loss, long seed = 0, int trial = 0)
    {
        topology = genome.Topology;
        this.loss = new ReferenceLoss(loss, genome);
        Weights = FirstWeights(genome, seed, trial);
        ReferenceChain? ChainOf(Group group) =>
            group.Rule == LearningRule.Markov ? new(group.Members.Length, loss, topology.Outputs.Length) : null;
        groups = topology.Groups.ToDictionary(
            group => group,
            group => new ReferenceGroup(group, genome) { Chain = ChainOf(group) }
        );
        excitation = new double[genome.Neurons.Length];
        state = new double[topology.SourceCount];
        history = new ReferenceHistory(topology);
        generator = StartingWeights.SelectionSeed(seed, trial);
    }

    /// <summary>In the genome's parameter order.</summary>
    public double[] Weights { get; }

    private ReferenceGroup? Markov => topology.MarkovGroup is { } group ? groups[group] : null;

    /// <summary>Without remembering the sample.</summary>
    public double[] Predict(double[] inputs) =>
        Markov is null ? PredictOnce(inputs) : Mixture(PredictWithEachExpert(inputs));

    /// <summary>Remembers the sample that was last predicted.</summary>
    public void MoveOn()
    {
        history.Remember(state);
        Markov?.Chain!.MoveOn(Markov.Priors);
    }

    public void Forget()
    {
        history.Forget();
        Markov?.Chain!.Forget();
    }

    public double LossAt(double[] inputs, double[] targets) => loss.Value(Predict(inputs), targets);

    /// <summary>One online step. Returns the predictions made before it.</summary>
    public double[] Learn(double[] inputs, double[] targets, double rate)
    {
        if (Markov is not { } markov)
            return LearnOnce(inputs, targets, rate);

        double[][] ofExperts = PredictWithEachExpert(inputs);
        (markov.Chosen, double pace) = markov.Chain!.Observe(
            markov.Priors,
            [.. ofExperts.Select(own => loss.Value(own, targets))]
        );

        Dictionary<int, double> biases = topology
            .Outputs.Select(output => topology.BiasParameter[output])
            .ToDictionary(bias => bias, bias => Weights[bias]);
        LearnOnce(inputs, targets, pace * rate);
        foreach ((int bias, double before) in biases)
            Weights[bias] = before;
        return Mixture(ofExperts);
    }

    private double[] PredictOnce(double[] inputs) => loss.Predictions(Forward(inputs, history.Now, learning: false));

    private double[][] PredictWithEachExpert(double[] inputs)
    {
        Markov!.Priors = [];
        double[] With(int member)
        {
            Markov.Chosen = member;
            return PredictOnce(inputs);
        }

        return [.. Enumerable.Range(0, topology.MarkovGroup!.Members.Length).Select(With)];
    }

    private double[] Mixture(double[][] ofExperts) =>
        [
            .. topology.Outputs.Select(
                (_, output) => ofExperts.Zip(Markov!.Priors, (own, prior) => prior * own[output]).Sum()
            ),
        ];

    private double[] LearnOnce(double[] inputs, double[] targets, double rate)
    {
        int step = history.Now;
        double[] predictions = loss.Predictions(Forward(inputs, step, learning: true));
        double[] errorSignal = OutputErrorSignals(targets);
        double quality = loss.Quality(predictions, targets);
        UpdateWeights(Backward(errorSignal, quality), rate);
        foreach (
            int neuron in topology.Order.Where(neuron =>
                topology.GroupOf[neuron]?.Rule is LearningRule.OjaQ or LearningRule.Hebb
            )
        )
            Normalise(neuron);

        history.Remember(state);
        history.PassBack(step, errorSignal, rate);
        foreach (int earlier in history.StepsToUnroll())
            BackpropagateThroughTime(earlier, rate);
        return predictions;
    }

    /// <summary>The derivative of the loss by each neuron's state, for the sample that was last predicted.</summary>
    public double[] OutputErrorSignals(double[] targets)
    {
        double[] taught = [.. topology.Outputs.Select(TaughtValue)];
        IEnumerable<double> gradients = loss.Gradient(loss.Predictions(taught), targets);

        double[] errorSignal = new double[state.Length];
        foreach ((int output, double gradient) in topology.Outputs.Zip(gradients))
            errorSignal[output] = gradient;
        return errorSignal;
    }

    /// <summary>What this error signal means for each weight within the last step. It is passed on in place, as far as the taps.</summary>
    public double[] Gradient(double[] errorSignal) => ByWeight(Backward(errorSignal, quality: null));

    private static double[] FirstWeights(Genome genome, long seed, int trial)
    {
        float[] drawn = StartingWeights.Draw(genome, seed);
        double[] weights = new double[genome.ParameterCount];
        foreach ((int parameter, Link link) in genome.Parameters().Index())
            weights[parameter] = link.Weight ?? drawn[(parameter * Genome.Trials) + trial];
        return weights;
    }

    private static (double Value, double Derivative) Activate(Neuron neuron, double excitation)
    {
        double x = neuron.Slope * excitation;
        double value = neuron.Activation switch
        {
            Activation.Sigmoid => ReferenceLoss.Sigmoid(x),
            Activation.Tanh => Math.Tanh(x),
            Activation.Relu => Math.Max(0, x),
            _ => x,
        };
        double derivative = neuron.Activation switch
        {
            Activation.Sigmoid => value * ReferenceLoss.Sigmoid(-x),
            Activation.Tanh => 1 - (value * value),
            Activation.Relu => x > 0 ? 1 : 0,
            _ => 1,
        };
        return (value, neuron.Slope * derivative);
    }

    private double[] Forward(double[] inputs, int step, bool learning)
    {
        history.Recall(step, state);
        for (int input = 0; input < inputs.Length; input++)
            state[topology.Inputs[input]] = inputs[input];

        Dictionary<Group, double> draws = learning ? DrawForGroups() : [];
        foreach (int neuron in topology.Order)
        {
            excitation[neuron] = Weights[topology.BiasParameter[neuron]];
            foreach (Feed feed in topology.AllFeeds[neuron])
                excitation[neuron] += Weights[feed.Parameter] * state[feed.Source];

            Group? group = topology.GroupOf[neuron];
            if (group is null)
            {
                state[neuron] = Activate(topology.Neurons[neuron], excitation[neuron]).Value * Gate(neuron);
            }
            else if (neuron == group.Members[^1])
            {
                double? draw = draws.TryGetValue(group, out double uniform) ? uniform : null;
                groups[group].Compete(excitation, state, draw);
            }
        }

        return [.. topology.Outputs.Select(output => state[output])];
    }

    // Groups draw their random numbers in the kernel's order: by level, then by first member.
    private Dictionary<Group, double> DrawForGroups()
    {
        IEnumerable<Group> inKernelOrder = topology
            .Groups.OrderBy(group => topology.Level[group.Members[0]])
            .ThenBy(group => group.Members[0]);

        Dictionary<Group, double> draws = [];
        foreach (Group group in inKernelOrder)
        {
            if (group.Selection is WinnerSelection.Proportional or WinnerSelection.EpsilonGreedy)
                draws.Add(group, NextUniform());
        }

        return draws;
    }

    /// <summary>Runs an earlier step again, and learns from the error signal that later ones have left for it.</summary>
    private void BackpropagateThroughTime(int step, double rate)
    {
        Forward(history.InputsAt(step), step, learning: true);
        double[] errorSignal = history.TakeOwed(step, rate);

        // That error signal has the rates in it already.
        UpdateWeights(Backward(errorSignal, quality: null), rate: 1);
        history.PassBack(step, errorSignal, rate: 1);
    }

    // Outputs that compete under the gradient rule are taught by their shares.
    private double TaughtValue(int output)
    {
        if (topology.GroupOf[output] is { Rule: LearningRule.Gradient } group)
            return groups[group].ShareOf(output);
        return state[output];
    }

    /// <summary>Without a quality, only groups under the gradient rule learn.</summary>
    private double[] Backward(double[] errorSignal, double? quality)
    {
        double[] delta = new double[state.Length];
        foreach (int neuron in Enumerable.Reverse(topology.Order))
        {
            Group? group = topology.GroupOf[neuron];
            if (group is null)
            {
                (double value, double derivative) = Activate(topology.Neurons[neuron], excitation[neuron]);
                delta[neuron] = errorSignal[neuron] * Gate(neuron) * derivative;
                foreach (int gate in topology.AllGates[neuron])
                    errorSignal[gate] += errorSignal[neuron] * value / topology.AllGates[neuron].Length;
            }
            else if (neuron == group.Members[^1] && (quality is not null || group.Rule == LearningRule.Gradient))
            {
                double[] memberDeltas = groups[group].Deltas(errorSignal, state, quality ?? 0);
                foreach ((int member, double memberDelta) in group.Members.Zip(memberDeltas))
                    delta[member] = memberDelta;
            }

            foreach (Feed feed in topology.AllFeeds[neuron])
                errorSignal[feed.Source] += delta[neuron] * Weights[feed.Parameter];
        }

        return delta;
    }

    private double[] ByWeight(double[] delta)
    {
        double[] gradient = new double[Weights.Length];
        foreach (int neuron in topology.Order)
        {
            gradient[topology.BiasParameter[neuron]] = delta[neuron];
            foreach (Feed feed in topology.AllFeeds[neuron])
                gradient[feed.Parameter] = delta[neuron] * state[feed.Source];
        }

        return gradient;
    }

    private void UpdateWeights(double[] delta, double rate)
    {
        foreach ((int parameter, double slope) in ByWeight(delta).Index())
            Weights[parameter] -= rate * slope;
    }

    private double Gate(int neuron)
    {
        int[] gates = topology.AllGates[neuron];
        return gates.Length == 0 ? 1 : gates.Average(gate => state[gate]);
    }

    private void Normalise(int neuron)
    {
        int[] parameters = topology.ParametersOf(neuron);

        double length = Math.Sqrt(parameters.Sum(parameter => Weights[parameter] * Weights[parameter]));
        if (length > 0)
        {
            foreach (int parameter in parameters)
                Weights[parameter] /= length;
        }
    }

    // The shifts are those of the 32-bit xorshift generator.
    private double NextUniform()
    {
        generator ^= generator << 13;
        generator ^= generator >> 17;
        generator ^= generator << 5;

        uint topBits = generator >> (GeneratorBits - DrawBits);
        return topBits / (double)(1 << DrawBits);
    }
}
