using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>
/// One parent that is being mutated: its trained rules, their rows, and the tools that its mutations share.
/// </summary>
internal sealed class RuleEditor(RuleProblem problem, RuleLimits limits, Node root, double error, SeededRandom random)
{
    // Looking at more rows or inputs would make a proposal a little better, and much slower.
    private const int MostRowsLookedAt = 1500;
    private const int MostInputsScreened = 48;
    private const int InputsOffered = 8;

    // Any mutation reads each row several times, at about this much work for each output.
    private const long WorkPerRow = 600;

    // Each child pays a penalty of its own, so that lean and rich experts are both tried.
    private readonly double penalty = limits.PenaltyOfInput(error) * random.LogUniform(least: 0.4, most: 2.5);

    /// <summary>What making the child costs, in the units of a training's work.</summary>
    public long Work => WorkPerRow * problem.SearchRows.Length * problem.OutputCount;

    public EncodedRows Data => problem.Data;

    public SeededRandom Random => random;

    public Node Root => root;

    public int LeastRows => limits.LeastRows;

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
        return ExpertFit.Refit(Data, ((Leaf)largest.Node).Reading(inputs), place.Rows);
    }

    /// <summary>
    /// The node's experts, corrected for the rows that they now get, on the inputs that are worth it.
    /// </summary>
    public Node Adapted(Node node, int[] rows) => Data.ChangeLeaves(node, rows, ChooseInputs);

    /// <summary>The same for their weights alone.</summary>
    public Node Refitted(Node node, int[] rows) =>
        Data.ChangeLeaves(node, rows, (leaf, own) => ExpertFit.Refit(Data, leaf, own));

    /// <summary>Without the branches that take too few rows, and so without any member that never leads.</summary>
    public Node Pruned(Node node, int[] rows) => Pruning.WithoutIdleBranches(Data, node, rows, LeastRows);

    private Leaf ChooseInputs(Leaf leaf, int[] rows)
    {
        int[] few = FewOf(rows);
        double[] residuals = Data.InputCount > InputsOffered ? Data.Residuals(leaf, few) : [];
        var fit = new ExpertFit(Data, leaf, rows);
        for (int output = 0; output < Data.OutputCount; output++)
        {
            Regression regression = fit.Regress(output, Promising(leaf.Formulas[output], output, few, residuals));
            regression.Select(penalty);
            fit.Set(output, regression.Formula);
        }

        return fit.Leaf;
    }

    /// <summary>The inputs that an output's residuals follow most closely.</summary>
    private int[] Promising(Formula formula, int output, int[] rows, double[] residuals)
    {
        int[] unused = [.. Enumerable.Range(0, Data.InputCount).Except(formula.Inputs)];
        if (unused.Length <= InputsOffered)
            return unused;

        double Agreement(int input)
        {
            double sum = 0;
            double squares = 0;
            double products = 0;
            double residualSum = 0;
            for (int at = 0; at < rows.Length; at++)
            {
                double value = Data.Input(rows[at], input);
                double residual = residuals[(at * Data.OutputCount) + output];
                sum += value;
                squares += value * value;
                products += value * residual;
                residualSum += residual;
            }

            double covariance = products - (sum * residualSum / rows.Length);
            return covariance * covariance / (squares - (sum * sum / rows.Length) + 1);
        }

        return [.. random.Sample(unused, MostInputsScreened).OrderByDescending(Agreement).Take(InputsOffered)];
    }
}
