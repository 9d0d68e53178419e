using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>
/// Gives a trained model one more class. Each network's outputs become hidden, and feed a new layer that starts by
/// passing them on. So it works for any graph, and the model keeps all that it knew.
/// </summary>
internal sealed class ClassGrowth
{
    // The new class starts at odds of about one to seven against a class of which the model is unsure.
    private const double NewClassBias = -2;

    // Outputs that are probabilities already are stretched into scores by this.
    private const double ScorePerProbability = 8;

    private readonly Model model;
    private readonly int target;
    private readonly Schema schema;
    private readonly Loss loss;

    private ClassGrowth(Model model, int target, string name)
    {
        this.model = model;
        this.target = target;
        schema = model.Encoder.Schema.WithClass(target, name);
        loss = new Loss(DataProblems.LossFor(schema));
    }

    public static Model Add(Model model, int target, string name) => new ClassGrowth(model, target, name).Grow();

    private Model Grow()
    {
        Member[] members = [.. model.Members.Select(Grow)];
        Member single = model.Members[0] == model.SingleMember ? members[0] : Grow(model.SingleMember);
        var grown = new Model(model.Encoder.With(schema), loss, members, single)
        {
            Experts = model.Experts,
            Paused = model.Paused.With(_ => []),
        };
        grown.Ensemble.Votes = model.Ensemble.Votes;
        return grown;
    }

    private Member Grow(Member member)
    {
        Learner learner = member.Learner;
        Genome grown = WithNewLayer(learner.Genome);
        if (learner.Genome.TrialWeights is { } known)
            grown = ChildWeights.Inherit(grown, learner.Genome, known, ofNewLink: link => (float)link.Weight!);

        Learner fresh = grown.IsSwitching
            ? Learner.WithChains(grown, loss, learner.Seed, member.Chains)
            : Learner.Untrained(grown, loss, learner.Seed, member.Trials);
        return new Member(fresh, member.Weight, member.Rate, loss);
    }

    private Genome WithNewLayer(Genome genome)
    {
        Topology topology = genome.Topology;
        long[] old = [.. topology.Outputs.Select(output => genome.Neurons[output].Id)];
        bool areScores = model.Loss.TakesLogits(topology);
        double gain = areScores ? 1 : ScorePerProbability;

        // The new class reads whatever the outputs read, and the inputs that are in use.
        HashSet<long> inputs = [.. topology.Inputs.Select(input => genome.Neurons[input].Id)];
        IEnumerable<Link> feeds = genome.Links.Where(link => link.Label == LinkLabel.Ordinary);
        long[] sources =
        [
            .. feeds
                .Where(link => old.Contains(link.To) || inputs.Contains(link.From))
                .Select(link => link.From)
                .Union(old),
        ];

        // A softmax's scores may all have drifted far from 0, so the new one starts from their mean.
        double share = areScores && model.Loss.Kind == LossKind.SoftmaxCrossEntropy ? 1.0 / old.Length : 0;
        List<Neuron> neurons = [.. genome.Neurons.Select(Demoted)];
        List<Link> links = [.. genome.Links];
        long id = genome.Neurons.Max(neuron => neuron.Id);
        foreach (((int Output, double Factor)? origin, string name) in Origins().Zip(schema.OutputNames))
        {
            id++;
            double weight = gain * (origin?.Factor ?? 0);
            double bias = origin is null ? NewClassBias : (areScores ? 0 : -weight / 2);
            neurons.Add(new Neuron(id, NeuronRole.Output) { Name = name, Bias = bias });
            if (origin is { } from)
                links.Add(new Link(old[from.Output], id, Weight: weight));
            else
                links.AddRange(
                    sources.Select(source => new Link(source, id, Weight: old.Contains(source) ? share : 0))
                );
        }

        return new Genome(neurons, links, genome.Learning);
    }

    /// <summary>For each new output, the old one whose score it takes, and times what; null for the new class.</summary>
    private List<(int Output, double Factor)?> Origins()
    {
        List<(int Output, double Factor)?> origins = [];
        int first = 0;
        foreach ((int at, Field field) in model.Encoder.Schema.Targets.Index())
        {
            // Two classes shared one score, and now get one each. A softmax goes by their difference.
            double half = loss.Kind == LossKind.SoftmaxCrossEntropy ? 0.5 : 1;
            if (at == target && field.Width == 1)
                origins.AddRange([(first, -half), (first, half)]);
            else
                origins.AddRange(Enumerable.Range(first, field.Width).Select(output => ((int, double)?)(output, 1)));

            if (at == target)
                origins.Add(null);
            first += field.Width;
        }

        return origins;
    }

    private static Neuron Demoted(Neuron neuron) =>
        neuron.Role == NeuronRole.Output ? neuron with { Role = NeuronRole.Hidden, Name = null } : neuron;
}
