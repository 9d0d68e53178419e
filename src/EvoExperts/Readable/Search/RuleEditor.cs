using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>
/// One parent that is being mutated: its trained rules, their rows, and the tools that its mutations share.
/// </summary>
internal sealed class RuleEditor(RuleProblem problem, IExpertFitter fitter, Node root, SeededRandom random)
{
    // Looking at more rows would make a proposal a little better, and much slower.
    private const int MostRowsLookedAt = 1500;

    // Any mutation reads each row several times, at about this much work for each output.
    private const long WorkPerRow = 600;

    /// <summary>What making the child costs, in the units of a training's work.</summary>
    public long Work => (WorkPerRow * problem.SearchRows.Length * problem.OutputCount) + fitter.Work;

    public EncodedRows Data => problem.Data;

    public SeededRandom Random => random;

    public Node Root => root;

    public int LeastRows => problem.LeastRows;

    public List<Place> Places => field ??= Data.Places(root, problem.SearchRows);

    /// <summary>The sharpness at which the child's loose gates start. The lower, the further they can move.</summary>
    public double Sharpness { get; set; } = Sharpening.Sharpest;

    public static int[] FewOf(int[] rows) => ScoredRows.SpreadOver(rows, MostRowsLookedAt);

    public Place? AnyPlace(Func<Node, bool> suits)
    {
        Place[] suitable = [.. Places.Where(place => suits(place.Node))];
        return suitable.Length == 0 ? null : random.Pick(suitable);
    }

    /// <summary>The worse of two experts drawn by chance, by their summed loss.</summary>
    public Place PoorExpert()
    {
        List<Place> two = random.Sample(Places.Where(place => place.Node is Leaf), random.Between(1, 2));
        return two.Count == 1 ? two[0] : two.MaxBy(place => Data.Losses(place.Node, place.Rows).Sum());
    }

    /// <summary>Up to so many inputs: first some of those that are in use, then any.</summary>
    public int[] SomeInputs(int[] inUse, int fromThose, int count)
    {
        IEnumerable<int> others = random.Sample(Enumerable.Range(0, Data.InputCount), count);
        return [.. random.Sample(inUse, fromThose).Union(others).Take(count).Order()];
    }

    /// <summary>One expert for the rows of a node, which starts from the one that had the most of them.</summary>
    public Leaf Merged(Place place)
    {
        Place largest = Data.Places(place.Node, place.Rows)
            .Where(own => own.Node is Leaf)
            .MaxBy(own => own.Rows.Length);
        int[] inputs = Data.OutputCount == 1 ? place.Node.Inputs : [];
        return fitter.Refit(((Leaf)largest.Node).Reading(inputs), place.Rows);
    }

    /// <summary>
    /// The node's experts, corrected for the rows that they now get, on the terms that are worth it.
    /// </summary>
    public Node Adapted(Node node, int[] rows) => Data.ChangeLeaves(node, rows, fitter.Adapt);

    /// <summary>The same for their weights alone.</summary>
    public Node Refitted(Node node, int[] rows) => Data.ChangeLeaves(node, rows, fitter.Refit);

    /// <summary>Without the branches that take too few rows, and so without any member that never leads.</summary>
    public Node Pruned(Node node, int[] rows) => Pruning.WithoutIdleBranches(Data, node, rows, LeastRows);
}
