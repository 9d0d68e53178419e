using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>Makes a model of one network from rules in raw units, with just the inputs that they read.</summary>
internal sealed class ModelBuilder(Problem problem, Units units)
{
    // Its experts can go on learning, slowly. Its gates stay, so that each expert keeps its meaning.
    private static readonly LearningGenes Genes = new()
    {
        Rate = 0.002,
        ErrorClip = 2,
        CompetitionFactor = 0,
    };

    // A new law must be learned within a few dozen rows, and a wild row must not undo a known one.
    public static readonly LearningGenes GenesOfTurns = Genes with { Rate = 0.005, StepLimit = 2 };

    private readonly List<(Feature Feature, Moments Scale)> inputs = [];

    public Model Build(Node raw, Func<Leaf, string> nameOf)
    {
        // A policy is wired to whole observations, and a new law may read any column. Any genome needs an input, even if nothing reads it.
        MarkovGate? turns = raw.Turns;
        IEnumerable<int> first =
            problem.Encoder.Schema.IsPolicy || turns is not null
                ? Enumerable.Range(0, problem.InputCount)
                : raw.Leaves.SelectMany(leaf => leaf.OwnInputs).Order().DefaultIfEmpty();
        foreach (int input in first)
            InputFor(input);

        Node rules = Translate(raw);
        var writer = new GenomeWriter(rules, inputs.Count, turns is null ? Genes : GenesOfTurns);
        NamedExpert[] experts = [.. raw.Leaves.Zip(writer.Paths, (leaf, path) => new NamedExpert(nameOf(leaf), path))];

        RowEncoder encoder = Encoder();
        Genome genome = Named(ModelAssembly.Named(writer.Genome, encoder), experts);
        Learner learner = turns is null
            ? Learner.Untrained(genome, problem.Loss, seed: 0)
            : Learner.WithChains(genome, problem.Loss, seed: 0, [turns.Chain]);
        var member = new Member(learner, 1, genome.Learning.Rate, problem.Loss);
        return new Model(encoder, problem.Loss, [member], member)
        {
            Experts = experts,
            Paused = new(problem.SequenceEnds.Select(end => new PausedSequence(end.Name, end.State))),
        };
    }

    /// <summary>A member is called after the experts that it leads to, and so is what it gates.</summary>
    public static Genome Named(Genome genome, NamedExpert[] experts)
    {
        Dictionary<long, string> names = [];
        foreach (long member in experts.SelectMany(expert => expert.Members).Distinct())
        {
            var served = experts.Where(expert => expert.Members.Contains(member));
            string[] own = [.. served.Select(expert => expert.Name).Order(StringComparer.Ordinal)];
            names[member] = own.Length == 1 ? own[0] : $"{own[0]}-{own[^1]}";
        }

        foreach (
            Link link in genome.Links.Where(link => link.Label == LinkLabel.Gating && names.ContainsKey(link.From))
        )
            names[link.To] = names[link.From];

        // Hinges and factors take the name of the expert that reads them.
        Topology topology = genome.Topology;
        foreach (int neuron in Enumerable.Reverse(topology.Order))
        {
            if (!names.TryGetValue(genome.Neurons[neuron].Id, out string? name))
                continue;

            foreach (
                Neuron source in topology
                    .Sources(neuron)
                    .Select(at => genome.Neurons[at])
                    .Where(one => one.Role == NeuronRole.Hidden)
            )
                names.TryAdd(source.Id, name);
        }

        Neuron Name(Neuron neuron) => neuron with { Name = names.GetValueOrDefault(neuron.Id) ?? neuron.Name };
        return new Genome(genome.Neurons.Select(Name), genome.Links, genome.Learning);
    }

    private RowEncoder Encoder()
    {
        RowEncoder all = problem.Encoder;
        Feature[] features = [.. inputs.Select(input => input.Feature)];
        Moments[] scales = [.. inputs.Select(input => input.Scale)];
        return all.ForRules(features, scales, all.TargetScales, all.Floors);
    }

    private int InputFor(Feature feature, Moments scale)
    {
        int known = inputs.IndexOf((feature, scale));
        if (known >= 0)
            return known;

        inputs.Add((feature, scale));
        return inputs.Count - 1;
    }

    private int InputFor(int input) => InputFor(problem.Encoder.Features[input], problem.Encoder.Scales[input]);

    private Node Translate(Node node)
    {
        if (node is Fork fork)
            return new Fork(Translate(fork.Gate), [.. fork.Branches.Select(Translate)]);

        Formula Standardised(Formula raw, int output) => OnOwnInputs(units.Standardised(raw, units.OfOutput(output)));
        return new Leaf([.. ((Leaf)node).Formulas.Select(Standardised)]);
    }

    private Gate Translate(Gate gate) =>
        gate switch
        {
            ThresholdGate threshold => Exactly(threshold),
            LevelGate set => new LevelGate([.. set.Levels.Select(InputFor)]),
            MarkovGate => gate,
            _ => new ScoreGate([.. units.Standardised((ScoreGate)gate).Scores.Select(OnOwnInputs)]),
        };

    private Factor OnOwnInput(Factor factor) => factor with { Input = InputFor(factor.Input) };

    private Formula OnOwnInputs(Formula formula) =>
        formula with
        {
            Terms = [.. formula.Terms.Select(term => term with { Input = InputFor(term.Input) })],
            Bends = [.. formula.Bends.Select(bend => bend with { Basis = bend.Basis.Select(OnOwnInput) })],
        };

    /// <summary>
    /// A threshold reads an input that is centred on it. That input's sign is exact, so a row that lies on the
    /// threshold goes where the text says, whatever single precision makes of the two numbers.
    /// </summary>
    private ScoreGate Exactly(ThresholdGate gate)
    {
        Feature feature = problem.Encoder.Features[gate.Input];
        Moments scale = units.OfInput(gate.Input);
        Feature centred = feature with
        {
            Name = $"{feature.Name} >= {new Wording(units).Value(gate.Input, gate.Value)}",
        };
        List<Term> terms = [new(InputFor(centred, scale with { Mean = gate.Value }), 1)];

        // A missing value gives 0, which would count as reaching the threshold.
        if (scale.Mean < gate.Value)
            terms.Add(new Term(InputFor(ReadableEncoding.Missing(feature.Name, feature.Column), default), -1));
        return new ScoreGate([new Formula(0, [.. terms]), Formula.Zero]);
    }
}
