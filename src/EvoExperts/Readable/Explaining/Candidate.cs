using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>The best rules with some number of experts, and how they do on rows that their numbers never saw.</summary>
internal sealed class Candidate
{
    // Gates with scores are softened this far, and trained this long, so that a lane forgets its held-out rows.
    private const double ForgettingSharpness = 4;
    private const long ForgettingSteps = 2500;

    private readonly ReadableSearch search;

    private Candidate(ReadableSearch search, Node rules)
    {
        this.search = search;
        HeldOut = new float[Problem.Scored.Truth.Length];
        Losses = new double[Problem.Scored.Rows.Length];
        rules = WithoutOutlierEffects(rules);
        Complexity = RuleLimits.ComplexityOf(rules);
        List<Node> ofFolds = CrossValidate(rules);
        Error = Losses.Average();
        Model = ReadableModel.Of(Problem, FinalRules(rules, ofFolds));
    }

    public ReadableModel Model { get; }

    /// <summary>Laid out as [scored row][output].</summary>
    public float[] HeldOut { get; }

    /// <summary>The held-out loss of each scored row.</summary>
    public double[] Losses { get; }

    public double Error { get; }

    /// <summary>See <see cref="RuleLimits.ComplexityOf"/>.</summary>
    public int Complexity { get; }

    private ReadableProblem Problem => search.Problem;

    private int LeastRows => search.Space.Limits.LeastRows;

    /// <summary>One for each number of experts that the population has, the fewest first.</summary>
    public static Candidate[] AllOf(ReadableSearch search, Population population, int threads)
    {
        int mostNumbers = search.Space.Limits.MostNumbers;
        Node[] all = [.. population.Members.Select(search.Space.RulesOf)];
        int room = Math.Max(mostNumbers, all.Min(rules => rules.Numbers));
        IEnumerable<Node> fitting = all.Where(rules => rules.Numbers <= room);
        Node[] fittest = [.. fitting.DistinctBy(rules => rules.Leaves.Count())];

        Candidate[] candidates = Cores.Map(fittest.Length, threads, at => new Candidate(search, fittest[at]));

        // Rounding may have cost one of them an expert.
        IEnumerable<Candidate> ordered = candidates.OrderBy(one => (one.Model.Experts.Length, one.Error));
        return [.. ordered.DistinctBy(one => one.Model.Experts.Length)];
    }

    /// <summary>The longer training of the folds may have found better borders than the search did.</summary>
    private Node FinalRules(Node evolved, List<Node> ofFolds)
    {
        int[] rows = Problem.Scored.Rows;
        bool hasScores = evolved.Gates.Any(gate => gate is ScoreGate);
        Node[] versions = hasScores ? [evolved, .. ofFolds] : [evolved];
        Node best = versions.MinBy(rules => Problem.Data.Losses(rules, rows).Sum())!;
        Node polished = Polish.Of(Problem.Data, best, rows, LeastRows);
        return Pruning.WithoutIdleBranches(Problem.Data, polished, rows, leastRows: 1);
    }

    /// <summary>Records each row's held-out prediction, and returns the rules of each fold.</summary>
    private List<Node> CrossValidate(Node rules)
    {
        EncodedRows data = Problem.Data;
        TrainingPlan plan = search.Evolver.Plan with { Steps = ForgettingSteps };
        Folds folds = Problem.FoldsFor(SeededRandom.Derive(plan.Seed, Purpose.Validation));
        Genome genome = search.Space.GenomeOf(Loosened(rules, Problem.SearchRows), ForgettingSharpness);
        Genome trained = Problem.TrainLanes(genome, folds, plan).Trained;

        List<Node> ofFolds = [];
        for (int fold = 0; fold < Problem.Trials; fold++)
        {
            ILookup<bool, int> isHeldOut = Problem.Scored.Rows.ToLookup(row => folds.LaneHolding(row, 0) == fold);
            float[] weights = trained.WeightsOfTrial(fold);
            Node learned = weights.All(float.IsFinite) ? new GenomeReader(data, genome, weights).Read() : rules;
            ofFolds.Add(Polish.Of(data, learned, [.. isHeldOut[false]], LeastRows));
            Record(ofFolds[fold], [.. isHeldOut[true]]);
        }

        return ofFolds;
    }

    private void Record(Node own, int[] rows)
    {
        double[] outputs = new double[Problem.OutputCount];
        foreach ((int row, double loss) in rows.Zip(Problem.Data.Losses(own, rows)))
        {
            Losses[row] = loss;
            Problem.Data.Predict(own, row, outputs);
            for (int output = 0; output < outputs.Length; output++)
                HeldOut[(row * outputs.Length) + output] = (float)outputs[output];
        }
    }

    private Node WithoutOutlierEffects(Node rules)
    {
        EncodedRows data = Problem.Data;
        Leaf Prune(Leaf leaf, int[] rows) => Pruning.WithoutOutlierEffects(data, leaf, rows);

        return data.Classifies ? rules : data.ChangeLeaves(rules, Problem.Scored.Rows, Prune);
    }

    private Node Loosened(Node node, int[] rows)
    {
        if (node is not Fork fork)
            return node;

        Gate gate = fork.Gate is ScoreGate scores ? scores.Loosened(Problem.Data, rows) : fork.Gate;
        return new Fork(gate, [.. fork.Branches.Zip(Problem.Data.Partition(fork, rows), Loosened)]);
    }
}
