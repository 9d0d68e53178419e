using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>
/// Which expert handles which inputs, how often and how well, found by running a trained network over the scored rows.
/// </summary>
internal sealed class ExpertAnalysis
{
    private const int MostRows = 4000;
    private const int MostShown = 8;
    private const string GateColour = "#c9d7ea";

    private readonly Problem problem;
    private readonly Topology topology;
    private readonly int[] rows;

    // For each group member and each input that gates, its state at each scored row.
    private readonly Dictionary<int, float[]> states;
    private readonly double[][] answers;
    private readonly RowTraits traits;

    /// <param name="problem">Gives the rows.</param>
    /// <param name="trained">One network, on the problem's terminals.</param>
    /// <param name="heldOut">Predictions made without the row; empty where the rows were never learned anyway.</param>
    public ExpertAnalysis(Problem problem, Genome trained, float[] heldOut)
    {
        this.problem = problem;
        topology = trained.Topology;
        ScoredRows scored = problem.Scored;
        rows = ScoredRows.Spread(0, scored.Rows.Length, MostRows);

        IEnumerable<int> members = topology.Groups.SelectMany(group => group.Members);
        IEnumerable<int> gates = topology.Gates.SelectMany(gatesOfNeuron => gatesOfNeuron).Where(IsInput);
        states = members.Union(gates).ToDictionary(neuron => neuron, _ => new float[scored.Rows.Length]);

        bool needsPredictions = heldOut.Length == 0;
        Predictions = needsPredictions ? new float[scored.Truth.Length] : heldOut;
        RunOverRows(trained, needsPredictions);

        answers = [.. Scorecard.Answers(problem, Predictions)];
        traits = new RowTraits(problem.Encoder.Schema, scored.Raw, rows);
    }

    public float[] Predictions { get; }

    public JArray Describe()
    {
        int[] numbers = Diagram.ExpertNumbers(topology);
        JArray sections = [];
        foreach ((int index, Group group) in topology.Groups.Index())
        {
            if (DescribeGroup(group, index, numbers) is { } section)
                sections.Add(section);
        }

        int[] switches = [.. states.Keys.Where(IsInput).OrderByDescending(CountGatedBy)];
        if (switches.Length > 0)
            sections.Add(DescribeSwitches(switches));

        return sections;
    }

    private void RunOverRows(Genome trained, bool needsPredictions)
    {
        ScoredRows scored = problem.Scored;
        IEnumerable<int> rowsToRun =
            needsPredictions || trained.HasMemory ? Enumerable.Range(0, scored.Rows.Length) : rows;
        using var network = new LaneNetwork(trained, problem.Loss, 0, trials: 1);
        foreach (int row in rowsToRun)
        {
            scored.Show(network, row);
            foreach ((int neuron, float[] values) in states)
                values[row] = network.State(neuron, 0);

            if (needsPredictions)
                network.MeanPrediction(Predictions.AsSpan(row * problem.OutputCount, problem.OutputCount));
        }
    }

    // Of a hidden gate that forms products with one neuron, there is nothing to tell.
    private bool IsInput(int neuron) => topology.Level[neuron] == 0;

    private int CountGatedBy(int gate) => topology.Gates.Count(gates => gates.Contains(gate));

    /// <summary>Null if one member leads everywhere.</summary>
    private JObject? DescribeGroup(Group group, int index, int[] numbers)
    {
        int Leader(int row) => group.Members.MaxBy(member => states[member][row]);

        ILookup<int, int> won = rows.ToLookup(Leader);
        if (won.Count == 1)
            return null;

        IEnumerable<int> leaders = group.Members.Where(won.Contains);
        IEnumerable<int> busiest = leaders.OrderByDescending(member => won[member].Count()).Take(MostShown);

        List<Specialist> experts = [];
        foreach (int member in busiest)
        {
            int number = numbers[member];
            string name = $"Expert {number + 1}";
            experts.Add(new Specialist(name, Palette.ColourOf(number), "leads on", [.. won[member]]));
        }

        string about = HowRowsAreShared(group);
        int neverLeading = group.Members.Length - won.Count;
        if (neverLeading > 0)
            about += $" {neverLeading} of them never {(neverLeading == 1 ? "leads" : "lead")}.";
        if (won.Count > MostShown)
            about += $" The {MostShown} busiest are shown.";

        return Section($"Group {index + 1}", about, experts);
    }

    private string HowRowsAreShared(Group group)
    {
        int size = group.Members.Length;
        if (group.Selection != WinnerSelection.Soft)
            return $"One of its {size} experts takes each row.";

        float LargestShare(int row) => group.Members.Max(member => states[member][row]);

        double lead = rows.Average(LargestShare);
        return $"Its {size} experts share each row; "
            + $"a row counts for the one with the largest share, on average {Words.Percent(lead)}.";
    }

    private JObject DescribeSwitches(int[] gates)
    {
        IEnumerable<Specialist> everOpen = gates
            .Select(gate => new Specialist(GateName(gate), GateColour, "is open on", RowsWhereOpen(gate)))
            .Where(gate => gate.Rows.Length > 0);

        string subject = Words.Count(gates.Length, "input");
        string verb = gates.Length == 1 ? "gates" : "gate";
        string about = $"{subject} {verb} neurons directly. One counts as open where it is above its mean.";
        if (gates.Length > MostShown)
            about += $" {MostShown} are shown.";

        return Section("Switches", about, [.. everOpen.Take(MostShown)]);
    }

    private string GateName(int input) => "Switch " + Words.Quote(problem.Encoder.Features[input].Name);

    private int[] RowsWhereOpen(int gate)
    {
        float[] values = states[gate];
        double mean = rows.Average(row => values[row]);
        return [.. rows.Where(row => values[row] > mean)];
    }

    private JObject Section(string title, string about, List<Specialist> experts)
    {
        int[][] rowsOfEach = [.. experts.Select(expert => expert.Rows)];
        int[] columns = traits.MostTelling(rowsOfEach);
        return new JObject
        {
            ["title"] = title,
            ["about"] = about,
            ["columns"] = new JArray(columns.Select(traits.NameOf)),
            ["experts"] = new JArray(experts.Select(expert => DescribeExpert(expert, columns))),
        };
    }

    private JObject DescribeExpert(Specialist expert, int[] columns)
    {
        JArray Mean(int column) => new(traits.Show(column, expert.Rows), traits.Departure(column, expert.Rows));

        double share = (double)expert.Rows.Length / rows.Length;
        Scores score = ScoreOn(expert.Rows);
        string whichRows = traits.Explain(expert.Rows);
        string words =
            $"{expert.Name} {expert.Verb} {Words.Percent(share)} of the rows{whichRows}. "
            + $"There the champion has {score}.";

        return new JObject
        {
            ["name"] = expert.Name,
            ["colour"] = expert.Colour,
            ["share"] = share,
            ["percent"] = Words.Percent(share),
            ["words"] = words,
            ["means"] = new JArray(columns.Select(Mean)),
        };
    }

    private Scores ScoreOn(int[] someRows)
    {
        RawTable table = problem.Scored.Raw.Observed.Keeping(someRows);
        return Scorecard.Of(problem.Encoder.FileSchema, table, someRows.Select(row => answers[row]));
    }

    /// <summary>An expert and the rows it leads on, or a gate and the rows it is open on.</summary>
    private sealed record Specialist(string Name, string Colour, string Verb, int[] Rows);
}
