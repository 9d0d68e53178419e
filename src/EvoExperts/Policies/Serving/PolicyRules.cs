using EvoExperts.Data;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Policies;

/// <summary>
/// A line's policy as it is printed, in the environment's own units. Its formulas read the observations, then the changes,
/// and then the neurons.
/// </summary>
/// <param name="Changes">The observation that each is of.</param>
/// <param name="Neurons">What each rectifies. They read no other neuron.</param>
/// <param name="Experts">With their gates.</param>
internal sealed record PolicyRules(int[] Changes, Formula[] Neurons, Node Experts)
{
    /// <summary>Has an input for all that the formulas read, and a class for each part of the action that is a choice.</summary>
    public static RowEncoder EncoderOf(RowEncoder task, int[] changes, int neurons)
    {
        Field[] observations = task.Schema.Inputs;
        Field[] inputs =
        [
            .. observations,
            .. changes.Select(observation => Field.Numeric($"d{observations[observation].Name}")),
            .. Enumerable.Range(1, neurons).Select(number => Field.Numeric($"h{number}")),
        ];
        Moments[] scales =
        [
            .. task.Scales,
            .. task.Scales.At(changes),
            .. Enumerable.Repeat(Moments.Identity, neurons),
        ];
        static Field AsPrinted(Field part) =>
            part is { Form: NumberForm.Choice, Seen: { } values }
                ? Field.Classes(part.Name, (int)values.Width + 1, (int)values.Low)
                : part;
        return PolicyEncoding.Of(inputs, scales, Array.ConvertAll(task.Schema.Targets, AsPrinted), task.TargetScales);
    }

    /// <summary>Without the neurons and changes that nothing reads.</summary>
    public PolicyRules Trimmed(int observations)
    {
        int firstNeuron = observations + Changes.Length;
        int[] neurons = [.. Experts.Inputs.Where(input => input >= firstNeuron)];
        Formula[] kept = [.. neurons.Select(input => Neurons[input - firstNeuron])];
        IEnumerable<int> read = Experts.Inputs.Union(kept.SelectMany(neuron => neuron.Inputs));
        int[] changes = [.. read.Where(input => input >= observations && input < firstNeuron).Order()];

        int[] inputs = [.. Enumerable.Range(0, observations), .. changes, .. neurons];
        Formula Renumbered(Formula formula) =>
            formula with
            {
                Terms = [.. formula.Terms.Select(term => term with { Input = Array.BinarySearch(inputs, term.Input) })],
            };
        return new PolicyRules(
            [.. changes.Select(input => Changes[input - observations])],
            Array.ConvertAll(kept, Renumbered),
            WithEachFormula(Experts, Renumbered, (formula, _) => Renumbered(formula))
        );
    }

    /// <summary>The same tree with each gate's score changed, and each expert's formula for each output.</summary>
    public static Node WithEachFormula(
        Node experts,
        Func<Formula, Formula> ofGate,
        Func<Formula, int, Formula> ofOutput
    ) =>
        experts.Select(
            gate => new ScoreGate([ofGate(((ScoreGate)gate).Scores[0]), Formula.Zero]) { IsLoose = true },
            leaf => new Leaf([.. leaf.Formulas.Select(ofOutput)])
        );
}
