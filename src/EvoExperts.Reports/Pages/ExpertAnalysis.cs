using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>Which expert handles which inputs, how often and how well, found by running a trained network over the scored rows.</summary>
internal sealed class ExpertAnalysis
{
    private const int MostRows = 4000;
    private const int MostShown = 8;
    private readonly Problem problem;
    private readonly Topology topology;
    private readonly int[] rows;
    private readonly Dictionary<int, float[]> states;
    private readonly double[][] answers;
    private readonly RowTraits traits;

    /// <param name="problem">Gives the rows.</param>
    /// <param name="trained">One network, on the problem's terminals.</param>
    /// <param name="heldOut">Predictions made without the row; empty where the rows were never learned anyway.</param>
    public ExpertAnalysis(Problem problem, Genome trained, float[] heldOut)
    {
        (this.problem, topology) = (problem, trained.Topology);
        ScoredRows scored = problem.Scored;
        rows = ScoredRows.Spread(0, scored.Rows.Length, MostRows);
        states = topology.Groups.SelectMany(group => group.Members).Union(topology.Gates.SelectMany(gates => gates)).ToDictionary(gate => gate, _ => new float[scored.Rows.Length]);
        Predictions = heldOut.Length > 0 ? heldOut : new float[scored.Truth.Length];
        using var network = new LaneNetwork(trained, problem.Loss, 0, trials: 1);
        foreach (int row in heldOut.Length > 0 ? rows : Enumerable.Range(0, scored.Rows.Length))
        {
            network.Predict(Batch.OfRows(scored.Samples, scored.Rows.AsSpan(row, 1)));
            foreach ((int gate, float[] values) in states)
                values[row] = network.State(gate, 0);
            if (heldOut.Length == 0)
                network.MeanPrediction(Predictions.AsSpan(row * problem.OutputCount, problem.OutputCount));
        }

        answers = [.. Scorecard.Answers(problem, Predictions)];
        traits = new RowTraits(problem.Encoder.Schema, scored.Raw, rows);
    }

    public float[] Predictions { get; }

    public JArray Describe()
    {
        int[] numbers = Diagram.ExpertNumbers(topology);
        int[] otherGates = [.. states.Keys.Where(gate => topology.GroupOf[gate] is null).OrderByDescending(gate => topology.Gates.Count(gates => gates.Contains(gate)))];
        IEnumerable<JObject> sections = topology.Groups.Select((group, at) => Describe(group, at, numbers));
        return new JArray(otherGates.Length == 0 ? sections : sections.Append(DescribeGates(otherGates)));
    }

    private JObject Describe(Group group, int index, int[] numbers)
    {
        ILookup<int, int> won = rows.ToLookup(row => group.Members.MaxBy(member => states[member][row]));
        double lead = rows.Average(row => group.Members.Max(member => states[member][row]));
        int[] busiest = [.. group.Members.Where(won.Contains).OrderByDescending(member => won[member].Count()).Take(MostShown)];
        string about = (group.Selection == WinnerSelection.Soft ? $"Its {group.Members.Length} experts share each row; a row counts for the one with the largest share, on average {Words.Percent(lead)}." : $"One of its {group.Members.Length} experts takes each row.")
            + (won.Count < group.Members.Length ? $" {group.Members.Length - won.Count} of them never lead." : "") + (won.Count > MostShown ? $" The {MostShown} busiest are shown." : "");
        return Section($"Group {index + 1}", about, [.. busiest.Select(member => ($"Expert {numbers[member] + 1}", GenomeSvg.ColourOf(numbers[member]), "leads on", won[member].ToArray()))]);
    }

    private JObject DescribeGates(int[] gates)
    {
        string Name(int gate) => topology.Level[gate] == 0 ? $"Gate {Words.Quote(problem.Encoder.Features[gate].Name)}" : $"Gate {topology.Neurons[gate].Id}";
        int[] Open(int gate)
        {
            double mean = rows.Average(row => states[gate][row]);
            return [.. rows.Where(row => states[gate][row] > mean)];
        }

        string about = $"{Words.Count(gates.Length, "neuron")} outside any group {(gates.Length == 1 ? "scales" : "scale")} other neurons. A gate counts as open where it is above its mean."
            + (gates.Length > MostShown ? $" {MostShown} are shown." : "");
        return Section("Gates", about, [.. gates.Select(gate => (Name(gate), "#c9d7ea", "is open on", Open(gate))).Where(gate => gate.Item4.Length > 0).Take(MostShown)]);
    }

    private JObject Section(string title, string about, (string Name, string Colour, string Verb, int[] Rows)[] experts)
    {
        int[] columns = traits.MostTelling([.. experts.Select(expert => expert.Rows)]);
        return new JObject
        {
            ["title"] = title,
            ["about"] = about,
            ["columns"] = new JArray(columns.Select(traits.NameOf)),
            ["experts"] = new JArray(experts.Select(expert =>
            {
                double share = (double)expert.Rows.Length / rows.Length;
                string score = Scorecard.Describe(Scorecard.Of(problem.Encoder.Schema, problem.Scored.Raw.Keeping(expert.Rows), expert.Rows.Select(row => answers[row])));
                return new JObject
                {
                    ["name"] = expert.Name,
                    ["colour"] = expert.Colour,
                    ["share"] = share,
                    ["words"] = $"{expert.Name} {expert.Verb} {Words.Percent(share)} of the rows{traits.Explain(expert.Rows)}. There the champion has {score}.",
                    ["means"] = new JArray(columns.Select(column => new JArray(traits.Show(column, expert.Rows), traits.Departure(column, expert.Rows)))),
                };
            })),
        };
    }
}
