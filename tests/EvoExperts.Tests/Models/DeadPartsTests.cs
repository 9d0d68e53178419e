namespace EvoExperts.Tests;

public class DeadPartsTests
{
    private static readonly GeneratedProblem Piecewise = new(BuiltInTasks.Find("piecewise"));

    [Fact]
    public void Removed_IdleMemberAndStuckGates_ComputesTheSame()
    {
        Neuron Hidden(long id, double bias, Activation activation = Activation.Linear) =>
            new(id, NeuronRole.Hidden, activation) { Bias = bias };
        Link Weighted(long from, long to, double weight) => new(from, to, LinkLabel.Ordinary, weight);
        Neuron[] neurons =
        [
            .. Piecewise
                .Terminals()
                .Select(neuron => neuron.Role == NeuronRole.Output ? neuron with { Bias = 0 } : neuron),
            Hidden(10, 0),
            Hidden(11, 0),
            Hidden(12, -50),
            Hidden(13, 50, Activation.Sigmoid),
            Hidden(14, -50, Activation.Relu),
            .. Enumerable.Range(20, 5).Select(id => Hidden(id, id)),
        ];
        Link[] links =
        [
            Weighted(0, 10, 1),
            new(10, 11, LinkLabel.Competitive),
            new(10, 12, LinkLabel.Competitive),
            .. Enumerable
                .Range(10, 5)
                .SelectMany(gate =>
                    new[]
                    {
                        new Link(gate, gate + 10, LinkLabel.Gating),
                        Weighted(1, gate + 10, gate),
                        Weighted(gate + 10, 4, 0.1),
                    }
                ),
        ];
        var genome = new Genome(neurons, links);

        var dead = new DeadParts(Piecewise, genome);
        Genome lean = dead.Removed();

        Assert.Equal(3, dead.Count);
        Assert.Equal([10, 11, 20, 21, 23], lean.Neurons.Skip(5).Select(neuron => neuron.Id));
        Assert.Equal(Loss(genome), Loss(lean), tolerance: 1e-2);
    }

    [Fact]
    public void SingleNetwork_OfAnyDesign_HasNoIdleMemberAndNoStuckGate()
    {
        int removed = 0;
        Property.HoldsForSeeds(12, random =>
        {
            var breeding = new BreedingContext(
                Piecewise,
                new EvolutionSettings(1, 100, Piecewise.Strategy.Breeding),
                new MutationContext(random, 100, 1)
            );
            var draft = new Draft(breeding, Founders.Smallest(breeding));
            draft.Connect(Blocks.Mixture(draft, Blocks.Gated(draft, draft.InputsInUse(), 3), 24), draft.Outputs);
            var plan = new TrainingPlan(1, 500, Stage.Final);
            if (Piecewise.TryTrain(draft.Build()!, plan) is not { } fit)
                return;

            SingleNetwork single = SingleNetwork.Of(Piecewise, fit.Learner!, plan);
            removed += single.PartsRemoved;
            AssertAlive(single.Learner.Genome);
        });
        Assert.InRange(removed, 5, int.MaxValue);
    }

    private static double Loss(Genome genome)
    {
        using var network = new LaneNetwork(genome, Piecewise.Loss, 0, trials: 1);
        network.Predict(Batch.OfRows(Piecewise.Scored.Samples, Piecewise.Scored.Rows.AsSpan(0, 200)), scored: true);
        return network.TakeLoss(0);
    }

    private static void AssertAlive(Genome genome)
    {
        using var network = new LaneNetwork(genome, Piecewise.Loss, 0, trials: 1);
        List<Dictionary<int, float>> states = [];
        foreach (int row in Piecewise.Scored.Rows)
        {
            network.Predict(Batch.OfRows(Piecewise.Scored.Samples, [row]));
            states.Add(genome.Topology.Order.ToDictionary(neuron => neuron, neuron => network.State(neuron, 0)));
        }

        Assert.All(genome.Topology.Groups, group =>
            Assert.Equal(
                group.Members.Length,
                states.Select(state => group.Members.MaxBy(member => state[member])).Distinct().Count()
            )
        );
        var gates = genome.Topology.Gates.SelectMany(gate => gate).Where(gate => genome.Topology.GroupOf[gate] is null);
        Assert.All(gates, gate =>
            Assert.True(states.Max(state => state[gate]) - states.Min(state => state[gate]) > 0.1)
        );
    }
}
