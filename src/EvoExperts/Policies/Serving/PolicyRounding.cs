using EvoExperts.Data;
using EvoExperts.Readable;

namespace EvoExperts.Policies;

/// <summary>Puts a policy into round numbers in the environment's units. Only those are ever compared, printed and served.</summary>
internal sealed class PolicyRounding(Policy policy, ActionSpace actions)
{
    // A weight is rounded so finely that its input's usual size moves the sum by at most this share of the sum's own.
    private const double Fineness = 0.01;

    private readonly PolicyShape shape = policy.Shape;

    public PolicyRules Rules()
    {
        Formula[] neurons = [.. Enumerable.Range(0, shape.Neurons).Select(column => OfItsOwnSize(Column(column)))];
        return new PolicyRules(shape.Changes, neurons, NodeOf(expert: 0, firstGate: 0)).Trimmed(shape.Observations);
    }

    private Node NodeOf(int expert, int firstGate)
    {
        int gate = Array.IndexOf(shape.Splits, expert, firstGate);
        if (gate < 0)
            return new Leaf([
                .. actions.Parts.SelectMany(part => FormulasOf(part, shape.ExpertColumn(expert) + part.Output)),
            ]);

        var contest = new ScoreGate([OfItsOwnSize(Column(shape.GateColumn(gate))), Formula.Zero]);
        return new Fork(contest, [NodeOf(gate + 1, gate + 1), NodeOf(expert, gate + 1)]);
    }

    private IEnumerable<Formula> FormulasOf(ActionPart part, int firstColumn)
    {
        double[] first = Column(firstColumn);

        // Beyond its bounds an action no longer moves, so a steep formula is rounded no more coarsely than a gentle one.
        if (part.Choices == 0)
            return [Rounded(first, Fineness * Math.Min(1, SizeOf(first)), part.Unit)];
        if (part.Width == 1)
            return [OfItsOwnSize(first)];

        // Only the differences between scores matter, so the first is made 0.
        double[] LeadOf(int choice) => [.. Column(firstColumn + choice).Zip(first, (own, other) => own - other)];
        double[][] leads = [.. Enumerable.Range(0, part.Choices).Select(LeadOf)];
        double step = Fineness * leads.Skip(1).Min(SizeOf);
        return leads.Select(lead => Rounded(lead, step, Moments.Identity));
    }

    private double[] Column(int column) =>
        [.. Enumerable.Range(0, shape.Rows).Select(row => (double)policy.Weights[row][column])];

    /// <summary>About how far the sum of these weights strays from 0.</summary>
    private double SizeOf(double[] weights) =>
        Math.Sqrt(weights.Select((weight, row) => weight * UsualSizeOf(row)).Sum(size => size * size));

    private double UsualSizeOf(int row)
    {
        if (row < shape.Inputs)
            return policy.Scales.Factors[row] == 0 ? 0 : 1;

        IEnumerable<double> own = Column(row - shape.Inputs).Take(shape.Inputs);
        return Math.Sqrt(own.Sum(weight => weight * weight));
    }

    private Formula OfItsOwnSize(double[] weights) => Rounded(weights, Fineness * SizeOf(weights), Moments.Identity);

    private Formula Rounded(double[] weights, double step, Moments unit)
    {
        static double Round(double value, double fineness) =>
            fineness > 0 ? Digits.Round(value, fineness) : (float)value;

        double bias = unit.Mean + (unit.Spread * weights[0]);
        List<Term> terms = [];
        for (int row = 1; row < shape.Rows; row++)
        {
            if (weights[row] == 0 || UsualSizeOf(row) == 0)
                continue;

            bool isNeuron = row >= shape.Inputs;
            double factor = unit.Spread * (isNeuron ? 1 : policy.Scales.Factors[row]);
            double weight = Round(weights[row] * factor, step * factor / UsualSizeOf(row));
            bias -= isNeuron ? 0 : weight * policy.Scales.Centres[row];
            if (weight != 0)
                terms.Add(new Term(row - 1, weight));
        }

        return new Formula(Round(bias, step * unit.Spread), [.. terms]);
    }
}
