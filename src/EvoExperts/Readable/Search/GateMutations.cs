using EvoExperts.Data;

namespace EvoExperts.Readable;

/// <summary>
/// Gates that read several columns. A mutation only says roughly where their borders lie, and makes them loose:
/// the child's training then finds the borders and the experts together.
/// </summary>
internal static class GateMutations
{
    public const int MostMembers = 8;
    private const int MostInputs = 10;
    private const int MostInputsAdded = 3;

    // A new competition is often for all the rows, between just two, or on as many inputs as may be.
    private const double AllRowsChance = 0.5;
    private const double PairChance = 0.4;
    private const double WideChance = 0.5;

    // The sharpnesses to start from, for a gate that is new and for one that was changed a little.
    private static readonly double[] Soft = [1];
    private static readonly double[] Firm = [2, 4, 8];

    /// <summary>Copies of one expert compete for its rows, each starting from a row of its own.</summary>
    public static Node? StartCompetition(RuleEditor editor)
    {
        Place place = editor.Random.Chance(AllRowsChance) ? editor.Places[0] : editor.Random.Pick(editor.Places);
        int members = editor.Random.Chance(PairChance) ? 2 : editor.Random.Between(3, MostMembers);
        int[] inputs = NumbersFor(editor, place.Node);
        if (inputs.Length < 2 || place.Rows.Length < 2 * members * editor.LeastRows)
            return null;

        List<int> starts = editor.Random.Sample(place.Rows, members);
        Formula[] scores = [.. starts.Select(row => Nearness(editor, inputs, [row], place.Rows))];
        Leaf whole = place.Node as Leaf ?? editor.Merged(place);
        Node[] experts = [.. scores.Select(_ => Opened(editor, whole, inputs))];
        return Loosen(editor, place, scores, experts, Soft);
    }

    /// <summary>The experts below a gate compete in one group, each starting from the middle of its rows.</summary>
    public static Node? Flatten(RuleEditor editor, Fork fork, Place place)
    {
        int[] inputs = NumbersFor(editor, place.Node);
        if (inputs.Length < 2)
            return null;

        Place[] experts = [.. editor.Data.Places(place.Node, place.Rows).Where(own => own.Node is Leaf)];
        Formula[] scores = [.. experts.Select(expert => Nearness(editor, inputs, expert.Rows, place.Rows))];
        return Loosen(editor, place, scores, [.. experts.Select(expert => expert.Node)], Soft);
    }

    /// <summary>New experts compete for all rows, each starting from the middle of a part that something else has found.</summary>
    public static Node? Follow(RuleEditor editor, int[][] parts)
    {
        Place place = editor.Places[0];
        int[][] large =
        [
            .. parts
                .Where(part => part.Length >= editor.LeastRows)
                .OrderByDescending(part => part.Length)
                .Take(MostMembers),
        ];
        int[] inputs = NumbersFor(editor, place.Node);
        if (inputs.Length < 2 || large.Length < 2)
            return null;

        Leaf whole = Opened(editor, editor.Merged(place).Straight, inputs);
        Formula[] scores = [.. large.Select(part => Nearness(editor, inputs, part, place.Rows))];
        return Loosen(editor, place, scores, [.. large.Select(part => editor.Refitted(whole, part))], Soft);
    }

    /// <summary>A threshold comes to read another column too, and so may turn.</summary>
    public static Node? Tilt(RuleEditor editor, Fork fork, Place place)
    {
        var gate = (ThresholdGate)fork.Gate;
        var score = new Formula(-gate.Value, [new Term(gate.Input, 1)]);
        return Loosen(editor, place, [score.Reading(FurtherNumbers(editor)), Formula.Zero], fork.Branches, Firm);
    }

    /// <summary>Trains a gate on, as it is, with an input more or with its weakest weights gone.</summary>
    public static Node? Retrain(RuleEditor editor, Fork fork, Place place)
    {
        Formula[] scores = ((ScoreGate)fork.Gate).Scores;
        scores = editor.Random.Next(4) switch
        {
            0 => scores,
            1 => WithInputs(scores, FurtherNumbers(editor)),
            _ => WithoutWeakest(editor, scores, place.Rows),
        };

        var adapted = (Fork)editor.Adapted(fork, place.Rows);
        return Loosen(editor, place, scores, adapted.Branches, Firm);
    }

    /// <summary>A new member, which starts as a copy of one and is a little the better on one side of a row.</summary>
    public static Node? AddMember(RuleEditor editor, Fork fork, Place place)
    {
        const double Difference = 0.3;
        var gate = (ScoreGate)fork.Gate;
        Formula[] scores = gate.Loosened(editor.Data, place.Rows).Scores;
        int worstRow = WorstOfSome(editor, place);
        int copied = gate.Choose(editor.Data[worstRow]);
        int[] inputs = [.. gate.Inputs];
        int[] rows = editor.Data.Partition(fork, place.Rows)[copied];
        Formula nudge = Nearness(editor, inputs, [worstRow], rows).Times(Difference);
        Formula added = scores[copied].Plus(nudge);

        Leaf expert = Opened(editor, fork.LeafFor(editor.Data[worstRow]), fork.Inputs);
        return Loosen(editor, place, [.. WithInputs(scores, inputs), added], [.. fork.Branches, expert], Soft);
    }

    private static Node Loosen(RuleEditor editor, Place place, Formula[] scores, Node[] branches, double[] sharpnesses)
    {
        editor.Sharpness = editor.Random.Pick(sharpnesses);
        ScoreGate gate = new ScoreGate(scores).Loosened(editor.Data, RuleEditor.FewOf(place.Rows));
        return editor.Root.Replacing(place.Node, new Fork(gate, branches));
    }

    /// <summary>A copy that may learn from more inputs. With several outputs that would be too many numbers.</summary>
    private static Leaf Opened(RuleEditor editor, Leaf expert, int[] inputs) =>
        expert.Reading(editor.Data.OutputCount == 1 ? inputs : []);

    private static List<int> FurtherNumbers(RuleEditor editor) =>
        editor.Random.Sample(NumbersFor(editor, editor.Root), editor.Random.Between(1, MostInputsAdded));

    /// <summary>Numbers for a gate to read: those that the node reads, and now and then others.</summary>
    private static int[] NumbersFor(RuleEditor editor, Node node)
    {
        int count = editor.Random.Chance(WideChance) ? MostInputs : editor.Random.Between(2, MostInputs);
        IEnumerable<int> inUse = editor.Random.Sample(node.Inputs, node.Inputs.Length);
        IEnumerable<int> numbers = Enumerable.Range(0, editor.Data.InputCount).Where(editor.Data.IsNumber);
        IEnumerable<int> any = editor.Random.Sample(numbers, MostInputs);
        return [.. inUse.Union(any).Where(editor.Data.IsNumber).Take(count).Order()];
    }

    /// <summary>A score that rises from the middle of all the rows towards the middle of the chosen ones.</summary>
    private static Formula Nearness(RuleEditor editor, int[] inputs, int[] chosen, int[] all)
    {
        int[] few = RuleEditor.FewOf(all);
        double bias = 0;
        List<Term> terms = [];
        foreach (int input in inputs)
        {
            Moments moments = editor.Data.MomentsOf(input, few);
            double own = chosen.Average(row => (double)editor.Data.Input(row, input));
            double weight = moments.Standardise(own) / moments.Spread;
            terms.Add(new Term(input, weight));
            bias -= weight * moments.Mean;
        }

        return new Formula(bias, [.. terms]);
    }

    private static int WorstOfSome(RuleEditor editor, Place place)
    {
        const int Drawn = 30;
        int[] rows = [.. Enumerable.Range(0, Drawn).Select(_ => editor.Random.Pick(place.Rows))];
        return rows[editor.Data.Losses(place.Node, rows).Index().MaxBy(loss => loss.Item).Index];
    }

    private static Formula[] WithInputs(Formula[] scores, IEnumerable<int> inputs) =>
        [.. scores.Select(score => score.Reading(inputs))];

    private static Formula[] WithoutWeakest(RuleEditor editor, Formula[] scores, int[] rows)
    {
        int[] few = RuleEditor.FewOf(rows);
        Dictionary<int, Moments> moments = new ScoreGate(scores).Inputs.ToDictionary(
            input => input,
            input => editor.Data.MomentsOf(input, few)
        );
        var weakestFirst = scores
            .SelectMany((score, member) => score.Terms.Select(term => (Member: member, Term: term)))
            .OrderBy(weight => Math.Abs(weight.Term.Weight) * moments[weight.Term.Input].Spread)
            .ToArray();

        Formula[] leaner = [.. scores];
        int count = (int)editor.Random.LogUniform(1, Math.Max(2, weakestFirst.Length / 2));
        foreach ((int member, Term term) in weakestFirst.Take(count))
        {
            double bias = leaner[member].Bias + (term.Weight * moments[term.Input].Mean);
            leaner[member] = leaner[member].Without(term.Input) with { Bias = bias };
        }

        return leaner;
    }
}
