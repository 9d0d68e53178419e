using EvoExperts.Data;
using EvoExperts.Models;

namespace EvoExperts.Readable;

/// <summary>An expert in words.</summary>
/// <param name="Name">A letter.</param>
/// <param name="When">Which rows it takes.</param>
/// <param name="Equations">What it says of them. One with bends has a line for each curve and each kind of product.</param>
internal sealed record Rule(string Name, string When, string[] Equations)
{
    /// <summary>The equations on one line.</summary>
    public string Formula => string.Join("; ", Equations).Replace(Wording.LineBreak, " ", StringComparison.Ordinal);
}

/// <summary>Rules in words.</summary>
internal class RuleText
{
    private readonly Wording wording;
    private readonly List<(Leaf Leaf, Rule Rule)> experts = [];

    /// <param name="encoder">Has their inputs.</param>
    /// <param name="raw">The rules, rounded in the columns' own units.</param>
    public RuleText(RowEncoder encoder, Node raw)
    {
        Raw = raw;
        Units = new Units(encoder);
        wording = new Wording(Units);
        Describe(raw, []);
        Experts = [.. experts.Select(expert => expert.Rule)];
    }

    /// <summary>The rules, in the columns' own units.</summary>
    public Node Raw { get; }

    public Units Units { get; }

    /// <summary>Null unless the experts take turns.</summary>
    public MarkovGate? Turns => Raw.Turns;

    public Rule[] Experts { get; }

    /// <summary>In the order of the experts.</summary>
    public Leaf[] Leaves => [.. experts.Select(expert => expert.Leaf)];

    /// <summary>The equations of the scores that gates of more than two experts compare, or of what a policy's formulas read.</summary>
    public List<string> Scores { get; } = [];

    /// <summary>An expert that always makes the same choice is printed as one number.</summary>
    public virtual int Numbers =>
        Raw.Gates.Sum(gate => gate.Numbers)
        + Raw.Leaves.Sum(leaf => Choices.IsFixed(leaf, Units.Encoder.Schema) ? 1 : leaf.Numbers);

    /// <summary>For each number that it reads, what a missing value counts as.</summary>
    public IEnumerable<(Field Field, double Value)> StandIns =>
        Raw.Inputs.Where(Units.IsCentredOnItsMedian).Select(input => (Units.FieldOf(input), Units.OfInput(input).Mean));

    /// <summary>How to read what is not plain from the rules themselves.</summary>
    public virtual IEnumerable<string> Legend => Readable.Legend.Of(this, Units.Encoder);

    private void Describe(Node node, Turn[] turns)
    {
        if (node is not Fork fork)
        {
            string name = NamedExpert.Letter(experts.Count);
            experts.Add(((Leaf)node, new Rule(name, wording.Condition(turns), [.. wording.Equations((Leaf)node)])));
            return;
        }

        int firstScore = Scores.Count + 1;
        if (fork.Gate is ScoreGate { Scores: { Length: > 2 } scores })
            Scores.AddRange(scores.Select((score, at) => $"score {firstScore + at} = {wording.Sum(score)}"));

        // People read from low to high, and a gate's first branch is the high one.
        IEnumerable<int> branches = Enumerable.Range(0, fork.Branches.Length);
        bool isComparison = fork is { Gate: not (LevelGate or MarkovGate), Branches.Length: 2 };
        foreach (int branch in isComparison ? branches.Reverse() : branches)
            Describe(fork.Branches[branch], [.. turns, new Turn(fork.Gate, branch, firstScore)]);
    }
}
