using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>Final rules, both as text and as a model. Both are made from the same rounded numbers.</summary>
/// <param name="problem">Gives the encoder and the loss.</param>
/// <param name="data">What the experts' shares are counted on.</param>
/// <param name="rows">Of the data.</param>
/// <param name="raw">The rules, rounded in the columns' own units.</param>
internal sealed class ReadableModel(Problem problem, EncodedRows data, int[] rows, Node raw)
    : ShownRules(problem.Encoder, raw)
{
    /// <summary>The inputs that its gates read, those of the first gate first.</summary>
    public IEnumerable<int> GateInputs => Raw.Gates.SelectMany(gate => gate.Inputs).Distinct();

    /// <summary>As it works on the problem's rows; null if there is one expert.</summary>
    public Gate? FirstGate => Raw is Fork fork ? Standardised(fork.Gate) : null;

    /// <summary>The input that moves the first expert most; the first input if it reads none.</summary>
    public int StrongestInput
    {
        get
        {
            var parts = Raw.Leaves.First().Formulas.SelectMany(formula => formula.Parts).DefaultIfEmpty();
            return parts.MaxBy(part => Math.Abs(part.Weight) * Units.SpreadOf(part.Basis)).Basis.First.Input;
        }
    }

    /// <summary>For each scored row, the index of the expert that takes it.</summary>
    public int[] ExpertOfRow => field ??= FindExperts();

    public override double[] Shares =>
        [.. Experts.Select((_, expert) => (double)ExpertOfRow.AsSpan().Count(expert) / ExpertOfRow.Length)];

    /// <summary>Rounds rules that were fitted to a problem's rows.</summary>
    public static ReadableModel Of(RuleProblem problem, Node rules, Func<Leaf, int[], Leaf> refit) =>
        OfRaw(problem, new Rounding(problem.Data, new Units(problem.Encoder)).Round(rules, problem.Scored.Rows, refit));

    /// <summary>Rules that are rounded already, with a problem's rows.</summary>
    public static ReadableModel OfRaw(RuleProblem problem, Node raw) =>
        new(problem, problem.Data, problem.Scored.Rows, raw);

    public override Model Build() =>
        new ModelBuilder(problem, Units).Build(Raw, leaf => Experts[Array.IndexOf(Leaves, leaf)].Name);

    private int[] FindExperts()
    {
        Leaf[] leaves = Leaves;
        if (Turns is { } turns)
        {
            Leaf InNetworkUnits(Leaf leaf) =>
                new([
                    .. leaf.Formulas.Select((formula, output) => Units.Standardised(formula, Units.OfOutput(output))),
                ]);
            return new TurnFilter(data, [.. leaves.Select(InNetworkUnits)], turns.Chain, rows.Length)
                .LikeliestPath()
                .Path;
        }

        Node gates = Raw.Select(Standardised, leaf => leaf);
        return [.. rows.Select(row => Array.IndexOf(leaves, gates.LeafFor(data[row])))];
    }

    private Gate Standardised(Gate gate) =>
        gate switch
        {
            ThresholdGate threshold => threshold with { Value = Units.Standardised(threshold.Input, threshold.Value) },
            ScoreGate contest => Units.Standardised(contest),
            _ => gate,
        };
}
