using EvoExperts.Data;

namespace EvoExperts.Readable;

/// <summary>
/// Gates that read several columns. A mutation only says roughly where their borders lie, and makes them loose:
/// the child's training then finds the borders and the experts together.
/// </summary>
internal static class GateMutations
{
    private const int MostMembers = 8;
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
    public static Node? StartCompetition(Bench bench)
    {
        Place place = bench.Random.Chance(AllRowsChance) ? bench.Places[0] : bench.Random.Pick(bench.Places);
        int members = bench.Random.Chance(PairChance) ? 2 : bench.Random.Between(3, MostMembers);
        int[] inputs = NumbersFor(bench, place.Node);
        if (inputs.Length < 2 || place.Rows.Length < 2 * members * bench.LeastRows)
            return null;

        List<int> starts = bench.Random.Sample(place.Rows, members);
        Formula[] scores = [.. starts.Select(row => Nearness(bench, inputs, [row], place.Rows))];
        Leaf whole = place.Node as Leaf ?? bench.Merged(place);
        Node[] experts = [.. scores.Select(_ => Opened(bench, whole, inputs))];
        return Loosen(bench, place, scores, experts, Soft);
    }

    /// <summary>The experts below a gate compete in one group, each starting from the middle of its rows.</summary>
    public static Node? Flatten(Bench bench)
    {
        if (bench.AnyPlace(node => node is Fork && node.Leaves.Count() <= MostMembers) is not { } place)
            return null;

        int[] inputs = NumbersFor(bench, place.Node);
        if (inputs.Length < 2)
            return null;

        Place[] experts = [.. bench.Sheet.Places(place.Node, place.Rows).Where(own => own.Node is Leaf)];
        Formula[] scores = [.. experts.Select(expert => Nearness(bench, inputs, expert.Rows, place.Rows))];
        return Loosen(bench, place, scores, [.. experts.Select(expert => expert.Node)], Soft);
    }

    /// <summary>A threshold comes to read another column too, and so may turn.</summary>
    public static Node? Tilt(Bench bench)
    {
        if (bench.AnyPlace(node => node is Fork { Gate: ThresholdGate }) is not { Node: Fork fork } place)
            return null;

        var gate = (ThresholdGate)fork.Gate;
        var score = new Formula(-gate.Value, [new Term(gate.Input, 1)]);
        return Loosen(bench, place, [score.Reading(FurtherNumbers(bench)), Formula.Zero], fork.Branches, Firm);
    }

    /// <summary>Trains a gate on, as it is, with an input more or with its weakest weights gone.</summary>
    public static Node? Retrain(Bench bench)
    {
        if (bench.AnyPlace(node => node is Fork { Gate: ScoreGate }) is not { Node: Fork fork } place)
            return null;

        Formula[] scores = ((ScoreGate)fork.Gate).Scores;
        scores = bench.Random.Next(4) switch
        {
            0 => scores,
            1 => WithInputs(scores, FurtherNumbers(bench)),
            _ => WithoutWeakest(bench, scores, place.Rows),
        };

        var adapted = (Fork)bench.Adapted(fork, place.Rows);
        return Loosen(bench, place, scores, adapted.Branches, Firm);
    }

    /// <summary>A new member, which starts as a copy of one and is a little the better on one side of a row.</summary>
    public static Node? AddMember(Bench bench)
    {
        const double Difference = 0.3;
        bool HasRoom(Node node) => node is Fork { Gate: ScoreGate, Branches.Length: < MostMembers };
        if (bench.AnyPlace(HasRoom) is not { Node: Fork { Gate: ScoreGate gate } fork } place)
            return null;

        Formula[] scores = gate.Loosened(bench.Sheet, place.Rows).Scores;
        int worstRow = WorstOfSome(bench, place);
        int copied = gate.Choose(bench.Sheet[worstRow]);
        int[] inputs = [.. gate.Inputs];
        int[] rows = bench.Sheet.Deal(fork, place.Rows)[copied];
        Formula nudge = Nearness(bench, inputs, [worstRow], rows).Times(Difference);
        Formula added = scores[copied].Plus(nudge);

        Leaf expert = Opened(bench, fork.LeafFor(bench.Sheet[worstRow]), fork.Inputs);
        return Loosen(bench, place, [.. WithInputs(scores, inputs), added], [.. fork.Branches, expert], Soft);
    }

    private static Node Loosen(Bench bench, Place place, Formula[] scores, Node[] branches, double[] sharpnesses)
    {
        bench.Sharpness = bench.Random.Pick(sharpnesses);
        ScoreGate gate = new ScoreGate(scores).Loosened(bench.Sheet, Bench.FewOf(place.Rows));
        return bench.Root.Replacing(place.Node, new Fork(gate, branches));
    }

    /// <summary>A copy that may learn from more inputs. With several outputs that would be too many numbers.</summary>
    private static Leaf Opened(Bench bench, Leaf expert, int[] inputs) =>
        expert.Reading(bench.Sheet.OutputCount == 1 ? inputs : []);

    private static List<int> FurtherNumbers(Bench bench) =>
        bench.Random.Sample(NumbersFor(bench, bench.Root), bench.Random.Between(1, MostInputsAdded));

    /// <summary>Numbers for a gate to read: those that the node reads, and now and then others.</summary>
    private static int[] NumbersFor(Bench bench, Node node)
    {
        int count = bench.Random.Chance(WideChance) ? MostInputs : bench.Random.Between(2, MostInputs);
        IEnumerable<int> inUse = bench.Random.Sample(node.Inputs, node.Inputs.Length);
        IEnumerable<int> numbers = Enumerable.Range(0, bench.Sheet.InputCount).Where(bench.Sheet.IsNumber);
        IEnumerable<int> any = bench.Random.Sample(numbers, MostInputs);
        return [.. inUse.Union(any).Where(bench.Sheet.IsNumber).Take(count).Order()];
    }

    /// <summary>A score that rises from the middle of all the rows towards the middle of the chosen ones.</summary>
    private static Formula Nearness(Bench bench, int[] inputs, int[] chosen, int[] all)
    {
        int[] few = Bench.FewOf(all);
        double bias = 0;
        List<Term> terms = [];
        foreach (int input in inputs)
        {
            Moments moments = bench.Sheet.MomentsOf(input, few);
            double own = chosen.Average(row => (double)bench.Sheet.Input(row, input));
            double weight = moments.Standardise(own) / moments.Spread;
            terms.Add(new Term(input, weight));
            bias -= weight * moments.Mean;
        }

        return new Formula(bias, [.. terms]);
    }

    private static int WorstOfSome(Bench bench, Place place)
    {
        const int Drawn = 30;
        int[] rows = [.. Enumerable.Range(0, Drawn).Select(_ => bench.Random.Pick(place.Rows))];
        return rows[bench.Sheet.Losses(place.Node, rows).Index().MaxBy(loss => loss.Item).Index];
    }

    private static Formula[] WithInputs(Formula[] scores, IEnumerable<int> inputs) =>
        [.. scores.Select(score => score.Reading(inputs))];

    private static Formula[] WithoutWeakest(Bench bench, Formula[] scores, int[] rows)
    {
        int[] few = Bench.FewOf(rows);
        Dictionary<int, Moments> moments = new ScoreGate(scores).Inputs.ToDictionary(
            input => input,
            input => bench.Sheet.MomentsOf(input, few)
        );
        var weakestFirst = scores
            .SelectMany((score, member) => score.Terms.Select(term => (Member: member, Term: term)))
            .OrderBy(weight => Math.Abs(weight.Term.Weight) * moments[weight.Term.Input].Spread)
            .ToArray();

        Formula[] leaner = [.. scores];
        int count = (int)bench.Random.LogUniform(1, Math.Max(2, weakestFirst.Length / 2));
        foreach ((int member, Term term) in weakestFirst.Take(count))
        {
            double bias = leaner[member].Bias + (term.Weight * moments[term.Input].Mean);
            leaner[member] = leaner[member].Without(term.Input) with { Bias = bias };
        }

        return leaner;
    }
}
