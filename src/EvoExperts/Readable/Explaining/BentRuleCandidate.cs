using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>The fittest rules with some number of experts, fitted to all rows and rounded.</summary>
internal sealed class BentRuleCandidate : Candidate
{
    // However many rows there are, a smaller gain is not worth another expert to a reader.
    private const double LeastGain = 0.01;

    // Below this, a difference in error is a matter of rounding or of how sure the classes are.
    private const double NegligibleLoss = 1e-5;
    private const double NegligibleLogLoss = 2e-3;

    private readonly BentRuleProblem problem;

    /// <param name="problem">On which the member was scored.</param>
    /// <param name="member">Holds the rules.</param>
    /// <param name="plan">By which it was scored.</param>
    /// <param name="teaching">Null unless the problem has made-up rows.</param>
    public BentRuleCandidate(BentRuleProblem problem, Individual member, TrainingPlan plan, Teaching? teaching = null)
    {
        this.problem = problem;
        Member = member;
        HeldOut = problem.Train(member.Genome, plan).Predictions;
        Losses = problem.Data.Losses(HeldOut, problem.SearchRows);
        PredictHoldout(problem.RulesOf(member.Genome), problem.RidgeOf(member.Genome), plan.Seed);

        Model = teaching?.FinalModel(member) ?? FinalModel(problem, member);
        if (teaching is null)
            return;

        // This also drops the made-up rows, which follow the real ones.
        HeldOut = [.. HeldOut.Zip(teaching.Shift, (own, shift) => own + shift)];
        ErrorOfTeacher = teaching.Error;
    }

    public Individual Member { get; }

    public override ReadableModel Model { get; }

    /// <summary>Of the search rows, cross-validated. They flatter, since the same rows chose its terms.</summary>
    public override double[] Losses { get; }

    public override Scores Estimate => field ??= new Estimator(problem, reference: null).Of(HeldOut);

    /// <summary>The error of the predictions that it was fitted to, if those stood in for the targets.</summary>
    private double ErrorOfTeacher { get; }

    public override double ExpectedError => Member.Fitness + ErrorOfTeacher;

    public override double Optimism => problem.Optimism(Member.Genome, Member.Error);

    private double Penalty => Member.Fitness - Member.Error;

    /// <summary>A member's rules, fitted to all the problem's rows and rounded.</summary>
    public static ReadableModel FinalModel(BentRuleProblem problem, Individual member)
    {
        Ridge ridge = problem.RidgeOf(member.Genome);
        Leaf Refit(Leaf leaf, int[] rows) => BentFitter.Refit(ridge, leaf, rows, Polish.PassesForClasses);

        Node polished = Polish.Of(
            problem.Data,
            problem.RulesOf(member.Genome),
            problem.Scored.Rows,
            problem.LeastRows,
            Refit
        );
        return ReadableModel.Of(problem, polished, Refit);
    }

    public static Explanation Explain(
        Population population,
        Evolver evolver,
        Func<Individual, BentRuleCandidate> candidateOf
    )
    {
        Individual[] fittest = population.FittestByExperts;
        BentRuleCandidate[] all = Cores.Map(fittest.Length, evolver.Hardware.Threads, at => candidateOf(fittest[at]));

        // Rounding may have cost some of them an expert, and a founder may never have had enough.
        int least = Math.Min(evolver.Settings.LeastExperts, all.Max(candidate => candidate.Experts));
        all = [.. all.Where(candidate => candidate.Experts >= least)];
        BentRuleCandidate[] candidates =
        [
            .. all.DistinctBy(candidate => candidate.Experts).OrderBy(candidate => candidate.Experts),
        ];

        // One expert can mimic several by products with a level, but is then longer to read than they are.
        BentRuleCandidate simplest = candidates
            .Where(candidate => candidate.Model.Numbers <= all[0].Model.Numbers && !candidate.IsClearlyWorse(all[0]))
            .MinBy(candidate => BentRuleProblem.ComplexityOf(candidate.Model.Raw))!;
        return new Explanation(candidates, simplest)
        {
            Best = all[0],
            IsBrief = Explanation.IsBriefSearch(population),
            Work = population.Work,
        };
    }

    private bool IsClearlyWorse(BentRuleCandidate best)
    {
        double negligible = problem.Data.Classifies ? NegligibleLogLoss : NegligibleLoss;
        return IsClearlyWorse(
            best.Losses,
            best.Penalty - Penalty + (LeastGain * (best.Error + ErrorOfTeacher)) + negligible
        );
    }

    /// <summary>As a network's refit does: each quarter of them by weights that have learned all the other rows.</summary>
    private void PredictHoldout(Node rules, Ridge ridge, long seed)
    {
        ScoredRows scored = problem.Scored;
        var folds = Folds.HoldingOutOnly(scored.Holdout, scored.Rows.Length, problem.Trials, seed, scored.Raw.Groups);
        int[] foldOfRow = [.. scored.Rows.Select(_ => CrossValidation.NoFold)];
        foreach (int row in scored.Holdout)
            foldOfRow[row] = scored.IsSequence ? 0 : folds.LaneHolding(row, repeat: 0);

        float[] predictions = new CrossValidation(ridge, foldOfRow).Run(rules, scored.Rows).Predictions;
        foreach (int row in scored.Holdout)
            Array.Copy(predictions, row * problem.OutputCount, HeldOut, row * problem.OutputCount, problem.OutputCount);
    }
}
