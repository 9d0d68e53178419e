using EvoExperts.Data;
using EvoExperts.Evolution;

namespace EvoExperts.Readable;

/// <summary>Changes to a policy's rules. New parts are random, and left for the training to put right.</summary>
internal sealed class PolicyMutations(RowEncoder encoder, SeededRandom random)
{
    private const int MostNewInputs = 8;
    private const double SizeOfNewBiases = 0.5;

    public static readonly MutationTable<PolicyMutations, Node> Table = new(
        new("train on", parent => parent.Rules, 4),
        new("split expert", parent => parent.Split([.. parent.Rules.Leaves]), 4),
        new("split above", parent => parent.Split([.. parent.Rules.Nodes]), 2),
        new("remove branch", parent => parent.ChangeFork(fork => parent.Random.Pick(fork.Branches)), 2),
        new("renew expert", parent => parent.RenewExpert(), 1),
        new("renew gate", parent => parent.ChangeFork(fork => new Fork(parent.NewGate(), fork.Branches)), 1),
        new("add input", parent => parent.AddInput(), 2),
        new("drop input", parent => parent.DropInput(), 4)
    );

    /// <summary>The parent's; a founder needs none.</summary>
    public Node Rules { get; init; } = new Leaf([]);

    private SeededRandom Random => random;

    private int InputCount => encoder.Features.Length;

    public Node Founder(int experts)
    {
        Node rules = NewExpert();
        for (int count = 1; count < experts; count++)
            rules = new Fork(NewGate(), [NewExpert(), rules]);
        return rules;
    }

    private static Formula[] FormulasOf(Node node) =>
        node is Fork fork ? [((ScoreGate)fork.Gate).Scores[0]] : ((Leaf)node).Formulas;

    private static Node With(Node node, Formula[] formulas) =>
        node is Fork fork ? new Fork(new ScoreGate([formulas[0], Formula.Zero]), fork.Branches) : new Leaf(formulas);

    private Node Split(Node[] places)
    {
        Node old = random.Pick(places);
        bool startsAlike = !encoder.Schema.ChoosesActions && random.Chance(0.5);
        Leaf added = startsAlike ? new Leaf(old.Leaves.First().Formulas) : NewExpert();
        return Rules.Replacing(old, new Fork(NewGate(), [added, old]));
    }

    private Node? ChangeFork(Func<Fork, Node> change)
    {
        Fork[] forks = [.. Rules.Nodes.OfType<Fork>()];
        if (forks.Length == 0)
            return null;

        Fork fork = random.Pick(forks);
        return Rules.Replacing(fork, change(fork));
    }

    private Node RenewExpert() => Rules.Replacing(random.Pick(Rules.Leaves.ToArray()), NewExpert());

    // Not quite 0, since a gate forgets the inputs that have no weight.
    private Node? AddInput() =>
        ChangeFormula(formula =>
            formula.Plus(new Formula(0, [new Term(random.Next(InputCount), 0.01 * random.NextNormal())]))
        );

    private Node? DropInput() =>
        ChangeFormula(formula =>
            formula.Terms.Length == 0
                ? formula
                : formula.Without(formula.Terms.MinBy(term => Math.Abs(term.Weight) * random.NextDouble()).Input)
        );

    private Node? ChangeFormula(Func<Formula, Formula> change)
    {
        Node[] places = [.. Rules.Nodes.Where(node => node is Fork || !encoder.Schema.ChoosesActions)];
        if (places.Length == 0)
            return null;

        Node place = random.Pick(places);
        Formula[] formulas = [.. FormulasOf(place)];
        int at = random.Next(formulas.Length);
        formulas[at] = change(formulas[at]);

        bool isBlindGate = place is Fork && formulas[at].Terms.Length == 0;
        return isBlindGate ? null : Rules.Replacing(place, With(place, formulas));
    }

    private ScoreGate NewGate() => new([NewFormula(random.Chance(0.5) ? 1 : MostNewInputs), Formula.Zero]);

    private Leaf NewExpert()
    {
        Schema schema = encoder.Schema;
        return schema.ChoosesActions
            ? Choices.Expert(random.Next(schema.Targets[0].Levels.Length), schema.OutputCount)
            : new Leaf([.. Enumerable.Range(0, schema.OutputCount).Select(_ => NewFormula(MostNewInputs))]);
    }

    private Formula NewFormula(int mostInputs)
    {
        int[] inputs = [.. Enumerable.Range(0, InputCount).OrderBy(_ => random.NextBits()).Take(mostInputs).Order()];
        Term[] terms = [.. inputs.Select(input => new Term(input, random.NextNormal() / Math.Sqrt(inputs.Length)))];
        return new Formula(SizeOfNewBiases * random.NextNormal(), terms);
    }
}
