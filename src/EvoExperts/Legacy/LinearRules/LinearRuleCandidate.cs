using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>The best rules with some number of experts, and how they do on rows that their numbers never saw.</summary>
internal sealed class LinearRuleCandidate : Candidate
{
    // Gates and columns were chosen on all the rows. Each further number so flatters the held-out error by about this
    // share of it, divided by the number of rows.
    private const double OptimismOfANumber = 2;

    // However many rows there are, a smaller gain is not worth another expert to a reader.
    private const double LeastGain = 0.01;

    // Below this, a difference in error is a matter of rounding or of how sure the classes are.
    private const double NegligibleLoss = 1e-5;
    private const double NegligibleLogLoss = 2e-3;

    // Gates with scores are softened this far, and trained this long, so that a lane forgets its held-out rows.
    private const double ForgettingSharpness = 4;
    private const long ForgettingSteps = 2500;

    private readonly LinearRuleSpace space;
    private readonly int complexity;

    private LinearRuleCandidate(LinearRuleSpace space, TrainingPlan plan, Node rules)
    {
        this.space = space;
        HeldOut = new float[Problem.Scored.Truth.Length];
        Losses = new double[Problem.Scored.Rows.Length];
        rules = WithoutOutlierEffects(rules);
        complexity = LinearRuleLimits.ComplexityOf(rules);
        List<Node> ofFolds = CrossValidate(rules, plan with { Steps = ForgettingSteps });
        Model = ReadableModel.Of(Problem, FinalRules(rules, ofFolds), Refit);
    }

    public override ReadableModel Model { get; }

    public override double[] Losses { get; }

    public override Scores Estimate => field ??= Scorecard.Of(Problem, HeldOut);

    private LinearRuleProblem Problem => space.Problem;

    private int LeastRows => Problem.LeastRows;

    public static Explanation Explain(LinearRuleSpace space, Population population, TrainingPlan plan, int threads)
    {
        Node[] all = [.. population.Members.Select(space.RulesOf)];
        int room = Math.Max(space.Limits.MostNumbers, all.Min(rules => rules.Numbers));
        Node[] fittest = [.. all.Where(rules => rules.Numbers <= room).DistinctBy(rules => rules.Leaves.Count())];
        LinearRuleCandidate[] candidates = BestOfEachCount(
            Cores.Map(fittest.Length, threads, at => new LinearRuleCandidate(space, plan, fittest[at]))
        );
        LinearRuleCandidate best = candidates.MinBy(candidate => candidate.Error)!;
        return new Explanation(candidates, candidates.First(candidate => !candidate.IsClearlyWorse(best)));
    }

    private Leaf Refit(Leaf leaf, int[] rows) => LinearFitter.Refit(Problem.Data, leaf, rows, Polish.PassesForClasses);

    private bool IsClearlyWorse(LinearRuleCandidate best)
    {
        double negligible = Problem.Data.Classifies ? NegligibleLogLoss : NegligibleLoss;
        double optimism = OptimismOfANumber * Math.Max(0, best.complexity - complexity) / Losses.Length;
        return IsClearlyWorse(best.Losses, ((optimism + LeastGain) * best.Error) + negligible);
    }

    /// <summary>The longer training of the folds may have found better borders than the search did.</summary>
    private Node FinalRules(Node evolved, List<Node> ofFolds)
    {
        int[] rows = Problem.Scored.Rows;
        bool hasScores = evolved.Gates.Any(gate => gate is ScoreGate);
        Node[] versions = hasScores ? [evolved, .. ofFolds] : [evolved];
        Node best = versions.MinBy(rules => Problem.Data.Losses(rules, rows).Sum())!;
        Node polished = Polish.Of(Problem.Data, best, rows, LeastRows, Refit);
        return Pruning.WithoutIdleBranches(Problem.Data, polished, rows, leastRows: 1);
    }

    /// <summary>Records each row's held-out prediction, and returns the rules of each fold.</summary>
    private List<Node> CrossValidate(Node rules, TrainingPlan plan)
    {
        EncodedRows data = Problem.Data;

        Folds folds = Problem.FoldsFor(SeededRandom.Derive(plan.Seed, Purpose.Validation));
        Genome genome = space.GenomeOf(Loosened(rules, Problem.SearchRows), ForgettingSharpness);
        Genome trained = Problem.TrainLanes(genome, folds, plan).Trained;

        List<Node> ofFolds = [];
        for (int fold = 0; fold < Problem.Trials; fold++)
        {
            ILookup<bool, int> isHeldOut = Problem.Scored.Rows.ToLookup(row => folds.LaneHolding(row, 0) == fold);
            float[] weights = trained.WeightsOfTrial(fold);
            Node learned = weights.All(float.IsFinite) ? new GenomeReader(data, genome, weights).Read() : rules;
            ofFolds.Add(Polish.Of(data, learned, [.. isHeldOut[false]], LeastRows, Refit));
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
        Leaf Prune(Leaf leaf, int[] rows) => LinearFitter.WithoutOutlierEffects(data, leaf, rows);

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
