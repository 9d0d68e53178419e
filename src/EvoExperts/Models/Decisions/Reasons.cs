using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>Why a row got its number for one target, or the log odds of one class.</summary>
public sealed class Reason
{
    internal Reason(string output, double total, double[] byInput)
    {
        Output = output;
        ByInput = byInput;
        Base = total - byInput.Sum();
    }

    /// <summary>The target or the class, as <see cref="Model.Outputs"/> names it.</summary>
    public string Output { get; }

    /// <summary>The answer for a typical row; in rules, that of the expert that takes this one.</summary>
    public double Base { get; }

    /// <summary>What each of <see cref="Model.Inputs"/> adds to that.</summary>
    public IReadOnlyList<double> ByInput { get; }
}

/// <summary>
/// Shapley values against the typical row: its inputs are turned into the row's own one by one, in a few orders and their reverses.
/// That is exact where no three columns interact, as in the formula of an expert.
/// </summary>
internal sealed class Reasons
{
    private const int PairsOfOrders = 2;

    private readonly Model model;
    private readonly int[][] orders;
    private readonly Dictionary<NamedExpert, LaneNetwork> formulas = [];
    private readonly float[] sample;
    private long stepsOfFormulas;

    public Reasons(Model model)
    {
        this.model = model;
        if (Schema.Targets.Any(target => target.Typical is null))
            throw Model.Lacks("typical row to give reasons against");

        int[] inputs = model.InputsThatMayMatter();
        SeededRandom random = SeededRandom.For(0, Purpose.Reasons);
        int[][] PairOfOrders(int pair)
        {
            random.Shuffle<int>(inputs);
            return
            [
                [.. inputs],
                [.. inputs.AsEnumerable().Reverse()],
            ];
        }

        orders = [.. Enumerable.Range(0, PairsOfOrders).SelectMany(PairOfOrders)];
        sample = new float[model.Encoder.SampleWidth];
    }

    private Schema Schema => model.Schema;

    /// <summary>For each target.</summary>
    public Reason[] Of(double[] inputs)
    {
        double[] own = model.Predict(inputs);
        int[] outputs = OutputsExplained(own);
        NamedExpert? expert = model.TakesTurns || model.Horizon is not null ? null : model.ExpertOfLastRow();
        double[] ValuesAt(double[] row) =>
            Explained(expert is null ? model.Predict(row) : AnswersOf(expert, row), outputs);

        double[] typical = [.. inputs];
        foreach (int input in orders[0])
            typical[input] = Schema.Inputs[input].Typical ?? double.NaN;

        double[][] sums = [.. outputs.Select(_ => new double[inputs.Length])];
        (double[] first, double[] last) = (ValuesAt(typical), ValuesAt(inputs));
        foreach (int[] order in orders)
        {
            int[] changing = Array.FindAll(order, input => !inputs[input].Equals(typical[input]));
            double[] row = [.. typical];
            double[] before = first;
            foreach (int input in changing)
            {
                row[input] = inputs[input];
                double[] after = input == changing[^1] ? last : ValuesAt(row);
                for (int target = 0; target < sums.Length; target++)
                    sums[target][input] += (after[target] - before[target]) / orders.Length;
                before = after;
            }
        }

        double[] totals = Explained(own, outputs);
        return [.. outputs.Select((output, target) => new Reason(model.Outputs[output], totals[target], sums[target]))];
    }

    /// <summary>The network with each member of a group held at the state that it has when this expert takes a row.</summary>
    private static Genome Alone(Genome rules, NamedExpert expert)
    {
        HashSet<long> members =
        [
            .. rules.Topology.Groups.SelectMany(group => group.Members).Select(at => rules.Neurons[at].Id),
        ];
        Neuron Held(Neuron neuron) =>
            members.Contains(neuron.Id)
                ? new Neuron(neuron.Id, neuron.Role) { Bias = expert.Members.Contains(neuron.Id) ? 1 : 0 }
                : neuron;
        return new Genome(
            rules.Neurons.Select(Held),
            rules.Links.Where(link => !members.Contains(link.To)),
            rules.Learning
        );
    }

    /// <summary>For each target: itself, the class that a threshold is for, or the likeliest of many.</summary>
    private int[] OutputsExplained(double[] answers)
    {
        double[] verdicts = model.Verdicts(answers);
        Range[] parts = Scorecard.Parts(Schema);
        int WithinItsPart(Field target, int at) =>
            !Schema.Classifies ? 0
            : target.Levels.Length == 2 ? target.PositiveLevel
            : (int)verdicts[at];

        return [.. Schema.Targets.Select((target, at) => parts[at].Start.Value + WithinItsPart(target, at))];
    }

    private double[] Explained(double[] answers, int[] outputs)
    {
        double[] values = answers.At(outputs);
        return Schema.Classifies ? Array.ConvertAll(values, LogOdds) : values;
    }

    private static double LogOdds(double probability)
    {
        double within = Math.Clamp(probability, Loss.LeastProbability, 1 - (double)Loss.LeastProbability);
        return PortableMath.Log(within / (1 - within));
    }

    // Without the floor, which would bend a straight term.
    private double[] AnswersOf(NamedExpert expert, double[] row)
    {
        Member rules = model.Members[0];
        if (rules.Network.StepsLearned != stepsOfFormulas)
            formulas.Clear();

        stepsOfFormulas = rules.Network.StepsLearned;
        if (!formulas.TryGetValue(expert, out LaneNetwork? formula))
            formulas[expert] = formula = new LaneNetwork(
                Alone(rules.Learner.Genome, expert),
                model.Loss,
                seed: 0,
                trials: 1
            );

        model.Encoder.EncodeInputs(row, sample);
        formula.Peek(sample);
        float[] outputs = new float[model.Encoder.Schema.OutputCount];
        formula.MeanPrediction(outputs);
        if (!Schema.Classifies)
            return [.. outputs.Zip(model.Encoder.TargetScales, (output, unit) => unit.Mean + (output * unit.Spread))];

        double[] answers = new double[model.Outputs.Count];
        model.Encoder.Decode(outputs, answers);
        return answers;
    }
}
