using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EvoExperts.Data;
using EvoExperts.Models;
using Newtonsoft.Json;

namespace EvoExperts.Readable;

/// <summary>Spells formulas and conditions in raw units, so that a person or a program can work them out.</summary>
internal sealed partial class Wording(Units units)
{
    public const string Always = "always";

    public const string LineBreak = "\n    ";

    private const int WidestLine = 96;

    private static readonly string[] Keywords =
    [
        Always,
        "and",
        "days",
        "highest",
        "in",
        "is",
        "missing",
        "not",
        "of",
        "score",
        "scores",
        "the",
        "to",
    ];

    private Feature[] Features => units.Encoder.Features;

    /// <summary>A name or level as it is if it is one plain word, and otherwise as a JSON string.</summary>
    public static string Name(string text)
    {
        if (PlainWord().IsMatch(text) && !Keywords.Contains(text))
            return text;

        // What is left to escape could steer a terminal, or turn the line's direction around.
        return Unprintable().Replace(JsonConvert.ToString(text), letter => $"\\u{(int)letter.Value[0]:x4}");
    }

    public string Value(int input, double raw) => IsDate(input) ? Date(raw) : Digits.Text(raw);

    public string Sum(Formula formula)
    {
        var sum = new StringBuilder();
        if (formula.Bias != 0 || !formula.Parts.Any())
            sum.Append(Digits.Text(formula.Bias));

        int lineStart = 0;
        foreach (Bend[] line in LinesOf(formula))
        {
            bool followsTheBias = Array.TrueForAll(line, part => part.Basis.IsPlain);
            foreach (Bend part in line)
            {
                string text = Sign(part.Weight, isFirst: sum.Length == 0) + Product(part);
                bool isFull = sum.Length - lineStart + text.Length > WidestLine;
                bool startsALine =
                    formula.Bends.Length > 0 && sum.Length > 0 && (isFull || (part == line[0] && !followsTheBias));
                lineStart = startsALine ? sum.Length : lineStart;
                sum.Append(startsALine ? LineBreak + text.TrimStart() : text);
            }
        }

        return sum.ToString();
    }

    /// <summary>An equation for each target, or for each class's score.</summary>
    public IEnumerable<string> Equations(Leaf leaf)
    {
        Schema schema = units.Encoder.Schema;
        if (Choices.IsFixed(leaf, schema))
        {
            yield return $"{Name(schema.Targets[0].Name)} = {schema.Targets[0].Levels[Choices.Of(leaf)]}";
            yield break;
        }

        Queue<Formula> formulas = new(leaf.Formulas);
        foreach (Field target in schema.Targets)
        {
            if (!schema.Classifies)
                yield return $"{Name(target.Name)} = {Sum(formulas.Dequeue())}";

            string owner = schema.Targets.Length > 1 ? $"{Name(target.Name)} = " : "";
            foreach ((int at, string level) in target.Levels.Index())
            {
                // Two classes share one output, which is the second's lead.
                Formula score = target.Width == 1 && at == 0 ? Formula.Zero : formulas.Dequeue();
                yield return $"score({owner}{(schema.IsPolicy ? level : Name(level))}) = {Sum(score)}";
            }
        }
    }

    /// <summary>What the turns ask of a row, with all that they ask of one column said once.</summary>
    public string Condition(IReadOnlyList<Turn> turns)
    {
        if (turns.Count == 0)
            return Always;

        object Subject(Turn turn) =>
            turn.Gate switch
            {
                ThresholdGate threshold => threshold.Input,
                LevelGate set => (Features[set.Levels[0]].Column, Features[set.Levels[0]].Kind),
                _ => turn,
            };
        return string.Join(" and ", turns.GroupBy(Subject).Select(alike => Clause([.. alike])));
    }

    private static string Stay(MarkovGate gate, int branch)
    {
        const int DigitsOfAStay = 2;
        string Next((int Branch, double Share) next) =>
            $"{NamedExpert.Letter(next.Branch)} {Words.Percent(Math.Round(next.Share, 2))}";
        string followers = string.Join(
            ", ",
            gate.After(branch).Where(next => Math.Round(next.Share, 2) > 0).Select(Next)
        );
        return $"for about {Words.Count((long)Math.Round(Words.Rounded(gate.StayOf(branch), DigitsOfAStay)), "row")} at a time; then {followers}";
    }

    private static string Sign(double weight, bool isFirst)
    {
        if (isFirst)
            return weight < 0 ? "-" : "";
        return weight < 0 ? " - " : " + ";
    }

    private static string Date(double days)
    {
        var sinceEpoch = TimeSpan.FromMilliseconds((long)Math.Round(days * TimeSpan.MillisecondsPerDay));
        string format = days switch
        {
            _ when double.IsInteger(days) => "yyyy-MM-dd",
            > 0 and < 1 => "HH:mm:ss.FFF",
            _ => "yyyy-MM-dd'T'HH:mm:ss.FFF",
        };
        return (DateTime.UnixEpoch + sinceEpoch).ToString(format, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"\A[\p{L}_][\p{L}\p{Nd}_]*\z")]
    private static partial Regex PlainWord();

    [GeneratedRegex(@"[\p{Cc}\p{Cf}\p{Cn}]")]
    private static partial Regex Unprintable();

    /// <summary>What does not bend, then each column's curve, and then the products of each set of columns.</summary>
    private IEnumerable<Bend[]> LinesOf(Formula formula)
    {
        const int None = -1;
        int ColumnOf(Factor? factor) => factor is { } own ? Features[own.Input].Column : None;
        bool IsStraight(Basis basis) =>
            basis.IsPlain
            && !formula.Bends.Any(bend => bend.Basis is { Second: null } hinge && hinge.Reads(basis.First.Input));

        (bool IsProduct, int, int, int) LineOf(Basis basis) =>
            (
                basis.Second is not null,
                IsStraight(basis) ? None : ColumnOf(basis.First),
                ColumnOf(basis.Second),
                ColumnOf(basis.Third)
            );

        return formula
            .Parts.GroupBy(part => LineOf(part.Basis))
            .OrderBy(line => line.Key)
            .Select(line => line.ToArray());
    }

    private string Column(int input) => Name(units.FieldOf(input).Name);

    private string Level(int input) => Name(units.FieldOf(input).Levels[(int)Features[input].Level]);

    private bool IsDate(int input) => units.FieldOf(input).Kind == FieldKind.Date;

    private string Product(Bend part)
    {
        double size = Math.Abs(part.Weight);
        string factors = string.Join(" * ", part.Basis.Factors.Select(Factor));
        return size == 1 ? factors : $"{Digits.Text(size)} {factors}";
    }

    private string Factor(Factor factor)
    {
        string input = Factor(factor.Input);
        return factor switch
        {
            { Shape: Shape.Straight } => input,
            { Shape: Shape.Above, Knot: 0 } => $"max(0, {input})",
            { Shape: Shape.Above } =>
                $"max(0, {input}{Sign(-factor.Knot, isFirst: false)}{Digits.Text(Math.Abs(factor.Knot))})",
            _ => $"max(0, {Digits.Text(factor.Knot)} - {input})",
        };
    }

    private string Factor(int input) =>
        Features[input].Kind switch
        {
            FeatureKind.Level => $"[{Column(input)} = {Level(input)}]",
            FeatureKind.Missing => $"[{Column(input)} is missing]",
            _ => IsDate(input) ? $"days({Column(input)})" : Column(input),
        };

    private string Clause(Turn[] turns) =>
        turns[0].Gate switch
        {
            ThresholdGate threshold => Interval(threshold.Input, turns),
            LevelGate set => Membership(set.Levels[0], turns),
            MarkovGate chain => Stay(chain, turns[0].Branch),
            _ => Contest(turns[0]),
        };

    private string Interval(int input, Turn[] turns)
    {
        double?[] Bounds(int branch) =>
            [.. turns.Where(turn => turn.Branch == branch).Select(turn => (double?)((ThresholdGate)turn.Gate).Value)];

        return (Bounds(0).Max(), Bounds(1).Min()) switch
        {
            ({ } least, { } limit) => $"{Value(input, least)} <= {Column(input)} < {Value(input, limit)}",
            ({ } least, null) => $"{Column(input)} >= {Value(input, least)}",
            (null, var limit) => $"{Column(input)} < {Value(input, limit!.Value)}",
        };
    }

    private string Membership(int input, Turn[] turns)
    {
        int[][] Sets(int branch) =>
            [.. turns.Where(turn => turn.Branch == branch).Select(turn => ((LevelGate)turn.Gate).Levels)];

        int[][] required = Sets(0);
        bool isInside = required.Length > 0;
        if (Features[input].Kind == FeatureKind.Missing)
            return isInside ? $"{Column(input)} is missing" : $"{Column(input)} is not missing";

        IEnumerable<int> excluded = Sets(1).SelectMany(set => set).Distinct().Order();
        IEnumerable<int> allowed = required.FirstOrDefault([]).Where(level => required.All(set => set.Contains(level)));
        string[] levels = [.. (isInside ? allowed.Except(excluded) : excluded).Select(Level)];
        string relation = (levels.Length, isInside) switch
        {
            (1, true) => "=",
            (1, false) => "!=",
            (_, true) => "in",
            (_, false) => "not in",
        };
        string operand = levels is [var only] ? only : "{" + string.Join(", ", levels) + "}";
        return $"{Column(input)} {relation} {operand}";
    }

    private string Contest(Turn turn)
    {
        Formula[] scores = ((ScoreGate)turn.Gate).Scores;
        if (scores.Length > 2)
        {
            int first = turn.FirstScore;
            return $"score {first + turn.Branch} is the highest of scores {first} to {first + scores.Length - 1}";
        }

        // The second score of two is 0.
        string relation = turn.Branch == 0 ? ">=" : "<";
        return $"{Sum(scores[0] with { Bias = 0 })} {relation} {Digits.Text(-scores[0].Bias)}";
    }
}

/// <summary>One step on the way to an expert.</summary>
/// <param name="Gate">The gate that is passed.</param>
/// <param name="Branch">The way taken.</param>
/// <param name="FirstScore">The number by which the first of the gate's scores is listed, if they are.</param>
internal sealed record Turn(Gate Gate, int Branch, int FirstScore);
