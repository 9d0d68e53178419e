using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>An expert in words.</summary>
/// <param name="Name">A letter.</param>
/// <param name="When">Which rows it takes.</param>
/// <param name="Equations">What it says of them.</param>
internal sealed record Rule(string Name, string When, string[] Equations)
{
    /// <summary>The equations on one line.</summary>
    public string Formula => string.Join("; ", Equations);
}

/// <summary>Final rules, both as text and as a model. Both are made from the same rounded numbers.</summary>
internal sealed class ReadableModel
{
    private readonly Problem problem;
    private readonly EncodedRows data;
    private readonly int[] rows;
    private readonly Units units;
    private readonly Wording wording;
    private readonly Node raw;
    private readonly List<(Leaf Leaf, Rule Rule)> experts = [];

    /// <param name="problem">Gives the encoder and the loss.</param>
    /// <param name="data">What the experts' shares are counted on.</param>
    /// <param name="rows">Of the data.</param>
    /// <param name="raw">The rules, rounded in the columns' own units.</param>
    public ReadableModel(Problem problem, EncodedRows data, int[] rows, Node raw)
    {
        this.problem = problem;
        this.data = data;
        this.rows = rows;
        this.raw = raw;
        units = new Units(problem.Encoder);
        wording = new Wording(units);
        Describe(raw, []);
        Experts = [.. experts.Select(expert => expert.Rule)];
    }

    public Rule[] Experts { get; }

    /// <summary>The equations of the scores that gates of more than two experts compare.</summary>
    public List<string> Scores { get; } = [];

    /// <summary>An expert that always makes the same choice is printed as one number.</summary>
    public int Numbers =>
        problem.Encoder.Schema.ChoosesActions ? raw.Gates.Sum(gate => gate.Numbers) + Experts.Length : raw.Numbers;

    /// <summary>The inputs that its gates read, those of the first gate first.</summary>
    public IEnumerable<int> GateInputs => raw.Gates.SelectMany(gate => gate.Inputs).Distinct();

    /// <summary>As it works on the problem's rows; null if there is one expert.</summary>
    public Gate? FirstGate => (WithStandardisedGates(raw) as Fork)?.Gate;

    /// <summary>The input that moves the first expert most; the first input if it reads none.</summary>
    public int StrongestInput
    {
        get
        {
            var terms = raw.Leaves.First().Formulas.SelectMany(formula => formula.Terms).DefaultIfEmpty();
            return terms.MaxBy(term => Math.Abs(term.Weight) * units.OfInput(term.Input).Spread).Input;
        }
    }

    /// <summary>For each number that it reads, what a missing value counts as.</summary>
    public IEnumerable<(Field Field, double Value)> StandIns =>
        raw.Inputs.Where(data.IsNumber).Select(input => (units.FieldOf(input), units.OfInput(input).Mean));

    /// <summary>For each scored row, the index of the expert that takes it.</summary>
    public int[] ExpertOfRow => field ??= FindExperts();

    /// <summary>How to read what is not plain from the rules themselves.</summary>
    public IEnumerable<string> Legend => Readable.Legend.Of(this, problem.Encoder);

    /// <summary>Rounds rules that were fitted to a problem's rows.</summary>
    public static ReadableModel Of(RuleProblem problem, Node rules)
    {
        int[] rows = problem.Scored.Rows;
        Node raw = new Rounding(problem.Data, new Units(problem.Encoder)).Round(rules, rows);
        return new ReadableModel(problem, problem.Data, rows, raw);
    }

    public double ShareOf(int expert) => (double)ExpertOfRow.AsSpan().Count(expert) / ExpertOfRow.Length;

    /// <summary>A new model that predicts what the text says.</summary>
    public Model Build() => new ModelBuilder(problem, units).Build(raw, NameOf);

    private string NameOf(Leaf leaf) => experts.Find(expert => expert.Leaf == leaf).Rule.Name;

    private void Describe(Node node, Turn[] turns)
    {
        if (node is not Fork fork)
        {
            string name = $"{(char)('A' + experts.Count)}";
            experts.Add(((Leaf)node, new Rule(name, wording.Condition(turns), [.. wording.Equations((Leaf)node)])));
            return;
        }

        int firstScore = Scores.Count + 1;
        if (fork.Gate is ScoreGate { Scores: { Length: > 2 } scores })
            Scores.AddRange(scores.Select((score, at) => $"score {firstScore + at} = {wording.Sum(score)}"));

        // People read from low to high, and a gate's first branch is the high one.
        IEnumerable<int> branches = Enumerable.Range(0, fork.Branches.Length);
        bool isComparison = fork is { Gate: not LevelGate, Branches.Length: 2 };
        foreach (int branch in isComparison ? branches.Reverse() : branches)
            Describe(fork.Branches[branch], [.. turns, new Turn(fork.Gate, branch, firstScore)]);
    }

    private int[] FindExperts()
    {
        Dictionary<Node, int> indices = experts
            .Index()
            .ToDictionary(expert => (Node)expert.Item.Leaf, expert => expert.Index);
        Node gates = WithStandardisedGates(raw);
        return [.. rows.Select(row => indices[gates.LeafFor(data[row])])];
    }

    private Node WithStandardisedGates(Node node)
    {
        if (node is not Fork fork)
            return node;

        Gate gate = fork.Gate switch
        {
            ThresholdGate threshold => threshold with { Value = units.Standardised(threshold.Input, threshold.Value) },
            ScoreGate contest => units.Standardised(contest),
            _ => fork.Gate,
        };
        return new Fork(gate, [.. fork.Branches.Select(WithStandardisedGates)]);
    }
}
