using EvoExperts.Data;

namespace EvoExperts.Readable;

/// <summary>Changes to a policy's rules. New parts are random, and left for the training to put right.</summary>
internal sealed class PolicyMutations(RowEncoder encoder, SeededRandom random)
{
    private const int MostNewInputs = 8;
    private const double SizeOfNewBiases = 0.5;

    public static readonly (string Name, double Weight, Func<PolicyMutations, Node, Node?> Apply)[] All =
    [
        ("train on", 4, (_, rules) => rules),
        ("split expert", 4, (mutations, rules) => mutations.Split(rules, [.. rules.Leaves])),
        ("split above", 2, (mutations, rules) => mutations.Split(rules, [.. rules.Nodes])),
        ("remove branch", 2, (mutations, rules) => mutations.RemoveBranch(rules)),
        ("renew expert", 1, (mutations, rules) => mutations.RenewExpert(rules)),
        ("renew gate", 1, (mutations, rules) => mutations.RenewGate(rules)),
        ("add input", 2, (mutations, rules) => mutations.AddInput(rules)),
        ("drop input", 4, (mutations, rules) => mutations.DropInput(rules)),
    ];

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

    private Node Split(Node rules, Node[] places)
    {
        Node old = random.Pick(places);
        bool startsAlike = !encoder.Schema.ChoosesActions && random.Chance(0.5);
        Leaf added = startsAlike ? new Leaf(old.Leaves.First().Formulas) : NewExpert();
        return rules.Replacing(old, new Fork(NewGate(), [added, old]));
    }

    private Node? RemoveBranch(Node rules)
    {
        Fork[] forks = [.. rules.Nodes.OfType<Fork>()];
        if (forks.Length == 0)
            return null;

        Fork fork = random.Pick(forks);
        return rules.Replacing(fork, random.Pick(fork.Branches));
    }

    private Node RenewExpert(Node rules) => rules.Replacing(random.Pick(rules.Leaves.ToArray()), NewExpert());

    private Node? RenewGate(Node rules)
    {
        Fork[] forks = [.. rules.Nodes.OfType<Fork>()];
        if (forks.Length == 0)
            return null;

        Fork fork = random.Pick(forks);
        return rules.Replacing(fork, new Fork(NewGate(), fork.Branches));
    }

    // Not quite 0, since a gate forgets the inputs that have no weight.
    private Node? AddInput(Node rules) =>
        ChangeFormula(rules, formula =>
            formula.Plus(new Formula(0, [new Term(random.Next(InputCount), 0.01 * random.NextNormal())]))
        );

    private Node? DropInput(Node rules) =>
        ChangeFormula(rules, formula =>
            formula.Terms.Length == 0
                ? formula
                : formula.Without(formula.Terms.MinBy(term => Math.Abs(term.Weight) * random.NextDouble()).Input)
        );

    private Node? ChangeFormula(Node rules, Func<Formula, Formula> change)
    {
        Node[] places = [.. rules.Nodes.Where(node => node is Fork || !encoder.Schema.ChoosesActions)];
        if (places.Length == 0)
            return null;

        Node place = random.Pick(places);
        Formula[] formulas = [.. FormulasOf(place)];
        int at = random.Next(formulas.Length);
        formulas[at] = change(formulas[at]);

        bool isBlindGate = place is Fork && formulas[at].Terms.Length == 0;
        return isBlindGate ? null : rules.Replacing(place, With(place, formulas));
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
