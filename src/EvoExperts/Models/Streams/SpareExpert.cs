using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>
/// Gives a trained network whose experts take turns one more, which knows nothing yet. Its errors are expected to be
/// large, so it gets just the rows that no other expert can explain.
/// </summary>
internal sealed class SpareExpert
{
    // Where the known laws are curved, the next is likely to be.
    private const int NeuronsForCurves = 8;

    private readonly Genome genome;
    private readonly List<Neuron> neurons;
    private readonly List<Link> links;
    private readonly SeededRandom random;
    private long lastId;

    private SpareExpert(Learner learner)
    {
        genome = learner.Genome;
        neurons = [.. genome.Neurons];
        links = [.. genome.Links];
        lastId = neurons.Max(neuron => neuron.Id);
        random = SeededRandom.For(learner.Seed, Purpose.Weights, lastId);
    }

    /// <summary>Whether some trial has given all its experts a law, and there is room for another.</summary>
    public static bool IsNeeded(MarkovChain[] chains) =>
        chains[0].Members < Limits.MarkovMembers && chains.Any(chain => !chain.HasSpare);

    public static Learner Add(Learner learner, MarkovChain[] chains, Loss loss)
    {
        Genome grown = new SpareExpert(learner).Grown();
        if (learner.Genome.TrialWeights is { } known)
            grown = ChildWeights.Inherit(grown, learner.Genome, known, ofNewLink: link => (float)link.Weight!);

        Learner fresh = Learner.WithChains(grown, loss, learner.Seed, [.. chains.Select(chain => chain.WithASpare())]);
        return fresh with { StepsLearned = learner.StepsLearned };
    }

    private Genome Grown()
    {
        Topology topology = genome.Topology;
        Neuron first = genome.Neurons[topology.MarkovGroup!.Members[0]];
        long member = Add(first with { Role = NeuronRole.Hidden });
        links.Add(new Link(first.Id, member, LinkLabel.Competitive));

        long[] inputs = [.. topology.Inputs.Select(input => genome.Neurons[input].Id)];
        bool isCurved = topology.Order.Any(neuron =>
            topology.GroupOf[neuron] is null && genome.Neurons[neuron].Activation != Activation.Linear
        );
        long[] sources =
        [
            .. inputs,
            .. Enumerable.Range(0, isCurved ? NeuronsForCurves : 0).Select(_ => AddHinge(inputs)),
        ];
        foreach (int output in topology.Outputs)
        {
            long holder = Add(new Neuron(0, NeuronRole.Hidden));
            links.AddRange(sources.Select(source => new Link(source, holder, Weight: 0)));
            links.Add(new Link(member, holder, LinkLabel.Gating));
            links.Add(new Link(holder, genome.Neurons[output].Id, Weight: 1));
        }

        return new Genome(neurons, links, genome.Learning);
    }

    private long AddHinge(long[] inputs)
    {
        long hinge = Add(new Neuron(0, NeuronRole.Hidden, Activation.Relu));
        double spread = 1 / Math.Sqrt(inputs.Length);
        links.AddRange(inputs.Select(input => new Link(input, hinge, Weight: (float)(spread * random.NextNormal()))));
        return hinge;
    }

    private long Add(Neuron like)
    {
        lastId++;
        neurons.Add(like with { Id = lastId, Bias = 0, Name = null });
        return lastId;
    }
}
