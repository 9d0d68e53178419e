using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Readable;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Policies;

/// <summary>A line's genome, both as text and as a model. Neither needs the environment.</summary>
internal sealed class ServedPolicy : ShownRules
{
    private readonly RowEncoder task;
    private readonly PolicyRules rules;
    private readonly ControlRule rule;

    private ServedPolicy(RowEncoder task, PolicyRules rules, ControlRule rule, double[] shares)
        : base(PolicyRules.EncoderOf(task, rules.Changes, rules.Neurons.Length), rules.Experts)
    {
        this.task = task;
        this.rules = rules;
        this.rule = rule;
        Shares = shares;

        var wording = new Wording(Units);
        string NameOf(int input) => Wording.Name(Units.FieldOf(input).Name);
        int firstNeuron = task.Features.Length + rules.Changes.Length;
        Scores.AddRange(
            rules.Changes.Select(
                (seen, at) => $"{NameOf(task.Features.Length + at)} = {NameOf(seen)} - {NameOf(seen)}[-1]"
            )
        );
        Scores.AddRange(
            rules.Neurons.Select((neuron, at) => $"{NameOf(firstNeuron + at)} = max(0, {wording.Sum(neuron)})")
        );
    }

    public override double[] Shares { get; }

    public override int Numbers => base.Numbers + rules.Neurons.Sum(neuron => neuron.Numbers);

    public override IEnumerable<string> Legend =>
        rules.Changes.Length == 0
            ? base.Legend
            : base.Legend.Append(
                "[-1] is the value one step earlier. In an episode's first step, every such change is 0."
            );

    /// <param name="task">The encoder of the run.</param>
    /// <param name="genome">One that <see cref="PolicyGenome"/> wrote.</param>
    /// <param name="shares">Of the steps, for each expert in the order of their names.</param>
    public static ServedPolicy Of(RowEncoder task, Genome genome, double[]? shares = null) =>
        new(task, new PolicyGenome(task).Read(genome), genome.Learning.ControlRule, shares ?? []);

    public override Model Build()
    {
        var writer = new PolicyGenome(task);
        (Genome genome, long[][] paths) = writer.Write(rules, rule);
        string NameOf(Leaf leaf) => Experts[Array.IndexOf(Leaves, leaf)].Name;
        NamedExpert[] experts = [.. Raw.Leaves.Zip(paths, (leaf, path) => new NamedExpert(NameOf(leaf), path))];

        Dictionary<long, string> derived = Units
            .Encoder.Features[task.Features.Length..]
            .Index()
            .ToDictionary(input => writer.IdOfDerived(input.Index), input => input.Item.Name);
        Genome named = ModelBuilder.Named(ModelAssembly.Named(genome, task), experts);
        Neuron Name(Neuron neuron) => neuron with { Name = derived.GetValueOrDefault(neuron.Id) ?? neuron.Name };
        named = new Genome(named.Neurons.Select(Name), named.Links, named.Learning);

        var loss = new Loss(DataProblems.LossFor(task.Schema));
        var member = new Member(Learner.Untrained(named, loss, seed: 0), weight: 1, rate: 0, loss);
        return new Model(task.Copy(), loss, [member], member) { Experts = experts };
    }
}
