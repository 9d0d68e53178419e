using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Policies;

/// <summary>
/// Writes a line's rules as a genome, and reads them back. <see cref="GenomeWriter"/> writes them as if changes and neurons
/// were inputs, and scores were outputs. Those then become hidden neurons, whose ids move up to make room for the true outputs.
/// </summary>
/// <param name="task">The encoder of the run.</param>
internal sealed class PolicyGenome(RowEncoder task)
{
    // The neurons that only serve the others have ids from here on.
    private const long FirstHelper = 1 << 30;

    // One is always 1. The other reads it a step later, and so holds every change at 0 in an episode's first step.
    private const long Constant = FirstHelper;
    private const long HasBegun = FirstHelper + 1;
    private const long FirstChooser = FirstHelper + 2;

    private readonly int observations = task.Features.Length;
    private readonly int outputs = task.Schema.OutputCount;
    private readonly ActionSpace actions = new(task);

    /// <summary>Whether a group picks each part of the action, and the output is that part's value.</summary>
    private bool PicksValues => task.Schema.Targets[0].Form == NumberForm.Choice;

    /// <summary>Whether a policy's genome has parts that only this class can read.</summary>
    public static bool HasOwnParts(Genome genome) =>
        genome.Neurons.Any(neuron => neuron.Id >= FirstHelper || neuron.Activation == Activation.Relu);

    /// <summary>The weights and biases of a shape's genome, if none is rounded to 0.</summary>
    public int MostParameters(PolicyShape shape)
    {
        const int OfAChange = 3;
        const int OfAChoice = 3;
        int ofGates = shape.Splits.Length * (1 + (3 * shape.Outputs));
        int ofChanges = shape.Changes.Length == 0 ? 0 : OfAChange * (shape.Changes.Length + 1);
        int ofChoices = PicksValues ? actions.Parts.Sum(part => 1 + (OfAChoice * part.Choices)) : 0;
        return shape.Numbers + ofGates + ofChanges + ofChoices;
    }

    /// <summary>Also gives, for each expert in the order of the tree, the members that win when it is in charge.</summary>
    public (Genome Genome, long[][] Paths) Write(PolicyRules rules, ControlRule rule)
    {
        var units = new Units(PolicyRules.EncoderOf(task, rules.Changes, rules.Neurons.Length));
        Formula Scaled(Formula raw) => units.Standardised(raw, Moments.Identity);
        Node scaled = PolicyRules.WithEachFormula(rules.Experts, Scaled, (raw, output) =>
            units.Standardised(raw, units.OfOutput(output))
        );

        int inputs = units.Encoder.Features.Length;
        var genes = new LearningGenes { Selection = WinnerSelection.Max, ControlRule = rule };
        var writer = new GenomeWriter(scaled, inputs, genes);
        Genome written = writer.Genome;
        bool IsOutput(long id) => !PicksValues && id >= inputs && id < inputs + outputs;
        long Moved(long id) =>
            id < observations ? id
            : IsOutput(id) ? observations + id - inputs
            : id + outputs;
        Neuron Placed(Neuron neuron) =>
            neuron.Id < observations || IsOutput(neuron.Id)
                ? neuron with
                {
                    Id = Moved(neuron.Id),
                }
                : neuron with
                {
                    Id = Moved(neuron.Id),
                    Role = NeuronRole.Hidden,
                    Bias = neuron.Bias ?? 0,
                };

        Dictionary<long, Neuron> neurons = written.Neurons.Select(Placed).ToDictionary(neuron => neuron.Id);
        List<Link> links =
        [
            .. written.Links.Select(link => link with { From = Moved(link.From), To = Moved(link.To) }),
        ];
        AddChanges(rules.Changes, neurons, links);
        foreach ((int at, Formula formula) in rules.Neurons.Select(Scaled).Index())
        {
            long id = Moved(observations + rules.Changes.Length + at);
            neurons[id] = neurons[id] with { Activation = Activation.Relu, Bias = (float)formula.Bias };
            links.AddRange(formula.Terms.Select(term => new Link(Moved(term.Input), id, Weight: (float)term.Weight)));
        }

        if (PicksValues)
            AddChoosers(Moved(inputs), neurons, links);

        var genome = new Genome(neurons.Values.OrderBy(neuron => neuron.Id), links, genes);
        return (genome, [.. writer.Paths.Select(path => Array.ConvertAll(path, Moved))]);
    }

    /// <summary>In the shortest numbers that give the genome's weights.</summary>
    public PolicyRules Read(Genome genome)
    {
        int[] changes =
        [
            .. genome.Links.Where(link => link.Delay > 0 && link.From < observations).Select(link => (int)link.From),
        ];
        Neuron[] rectified = [.. genome.Neurons.Where(neuron => neuron.Activation == Activation.Relu)];
        RowEncoder encoder = PolicyRules.EncoderOf(task, changes, rectified.Length);
        int inputs = encoder.Features.Length;

        bool IsOutput(long id) => id >= observations && id < observations + outputs;
        bool WasWritten(long id) => id < FirstHelper && !(PicksValues && IsOutput(id));
        long Back(long id) =>
            id < observations ? id
            : IsOutput(id) ? inputs + id - observations
            : id - outputs;
        Neuron AsWritten(Neuron neuron) =>
            Back(neuron.Id) is var id && id < inputs
                ? new Neuron(id, NeuronRole.Input)
                : neuron with
                {
                    Id = id,
                    Role = id < inputs + actions.Outputs ? NeuronRole.Output : NeuronRole.Hidden,
                };

        Link[] links =
        [
            .. genome
                .Links.Where(link => WasWritten(link.From) && WasWritten(link.To))
                .Select(link => link with { From = Back(link.From), To = Back(link.To) }),
        ];
        IEnumerable<Neuron> neurons = genome.Neurons.Where(neuron => WasWritten(neuron.Id)).Select(AsWritten);
        var written = new Genome(
            neurons.OrderBy(neuron => neuron.Id),
            links.Where(link => link.To >= inputs),
            genome.Learning
        );

        var reader = new ModelReader(encoder);
        Formula FormulaOf(Neuron neuron)
        {
            IEnumerable<Link> feeds = links.Where(link => link.To == Back(neuron.Id));
            Term[] terms = [.. feeds.Select(link => new Term((int)link.From, (float)link.Weight!))];
            return reader.Raw(new Formula((float)neuron.Bias!, terms), Moments.Identity);
        }

        Node scaled = new GenomeReader(
            new EncodedRows([], encoder, DataProblems.LossFor(encoder.Schema)),
            written
        ).Read();
        var units = new Units(encoder);
        Node experts = PolicyRules.WithEachFormula(
            scaled,
            score => reader.Raw(score, Moments.Identity),
            (formula, output) => reader.Raw(formula, units.OfOutput(output))
        );
        return new PolicyRules(changes, Array.ConvertAll(rectified, FormulaOf), experts);
    }

    /// <summary>The id of one of the changes and neurons, counted from the first change.</summary>
    public long IdOfDerived(int place) => observations + outputs + place;

    private static Neuron Helper(long id, float bias = 0) => new(id, NeuronRole.Hidden) { Bias = bias };

    private void AddChanges(int[] changes, Dictionary<long, Neuron> neurons, List<Link> links)
    {
        if (changes.Length == 0)
            return;

        neurons[Constant] = Helper(Constant, bias: 1);
        neurons[HasBegun] = Helper(HasBegun);
        links.Add(new Link(Constant, HasBegun, Weight: 1) { Delay = 1 });
        foreach ((int at, int observation) in changes.Index())
        {
            links.Add(new Link(observation, IdOfDerived(at), Weight: 1));
            links.Add(new Link(observation, IdOfDerived(at), Weight: -1) { Delay = 1 });
            links.Add(new Link(HasBegun, IdOfDerived(at), LinkLabel.Gating));
        }
    }

    /// <summary>For each part of the action, a member for each choice. The winner's link to the output weighs its value.</summary>
    private void AddChoosers(long firstScore, Dictionary<long, Neuron> neurons, List<Link> links)
    {
        long member = FirstChooser;
        foreach ((int at, ActionPart part) in actions.Parts.Index())
        {
            long output = observations + at;
            neurons[output] = new Neuron(output, NeuronRole.Output) { Bias = 0 };
            int firstWithAScore = part.Choices - part.Width;
            for (int choice = 0; choice < part.Choices; choice++, member++)
            {
                neurons[member] = Helper(member);
                links.Add(new Link(member, output, Weight: part.Bounds.Low + choice));
                if (choice >= firstWithAScore)
                    links.Add(new Link(firstScore + part.Output + choice - firstWithAScore, member, Weight: 1));
                if (choice > 0)
                    links.Add(new Link(member - choice, member, LinkLabel.Competitive));
            }
        }
    }
}
