using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>The champion as one trained network, with no dead parts.</summary>
/// <param name="Learner">One trial, with its weights in the graph.</param>
/// <param name="PartsRemoved">How many members and gates it has lost.</param>
/// <param name="LossRatio">Its loss on the scored rows, over what that was with them.</param>
internal sealed record SingleNetwork(Learner Learner, int PartsRemoved, double LossRatio)
{
    private const int RowsThatRankTrials = 4096;
    private const double NegligibleLoss = 1e-4;

    // One from the better half: not a trial that got stuck, nor the one that fits the rows most closely.
    private const int TypicalRank = Genome.Trials / 4;

    // What is left takes over from what was removed in a short and gentle training, in which more parts may die.
    private const int MostRetrainings = 4;
    private const long WorkOfARetraining = Finals.QuickWork / 6;
    private const double ShareOfRate = 0.3;

    /// <param name="problem">What it learned.</param>
    /// <param name="trials">All the trials of its training.</param>
    /// <param name="plan">For trainings after a removal: their seed, their stage and their greatest length.</param>
    /// <param name="leastExperts">How many live experts it must keep.</param>
    public static SingleNetwork Of(Problem problem, Learner trials, TrainingPlan plan, int leastExperts = 0)
    {
        // Training it again without its dead parts could cost it further experts.
        if (leastExperts > 0)
            return new SingleNetwork(Typical(problem, trials, leastExperts), PartsRemoved: 0, LossRatio: 1);

        Learner whole = Typical(problem, trials);

        // A part of a loop can be idle for long and still matter, and a new training would lose the memory.
        if (whole.Genome.HasMemory)
            return new SingleNetwork(whole, PartsRemoved: 0, LossRatio: 1);

        Learner learner = whole;
        int removed = 0;
        for (int round = 0; ; round++)
        {
            var dead = new DeadParts(problem, learner.Genome);
            if (dead.Count == 0)
                return new SingleNetwork(
                    learner,
                    removed,
                    removed == 0 ? 1 : LossOf(problem, learner) / LossOf(problem, whole)
                );

            removed += dead.Count;
            Genome lean = dead.Removed();
            Learner? retrained = round < MostRetrainings ? TryRetrain(problem, lean, plan) : null;
            learner = retrained ?? Learner.Untrained(lean, problem.Loss, learner.Seed);
        }
    }

    private static Learner? TryRetrain(Problem problem, Genome genome, TrainingPlan plan)
    {
        LearningGenes genes = genome.Learning;
        Genome gentle = genome.With(genes with { Rate = genes.Rate * ShareOfRate });
        long steps = Math.Clamp(WorkOfARetraining / Workload.PerStep(genome), 1, plan.Steps);
        if (problem.TryTrain(gentle, plan with { Steps = steps })?.Learner is not { } trials)
            return null;
        return Typical(problem, trials with { Genome = trials.Genome.With(genes) });
    }

    private static double LossOf(Problem problem, Learner learner)
    {
        using var network = new LaneNetwork(learner.Genome, problem.Loss, seed: 0, trials: 1);
        Batch rows = LatestRows(problem);
        network.Predict(rows, scored: true);
        return Math.Max(NegligibleLoss, network.TakeLoss(0) / rows.Count);
    }

    private static Batch LatestRows(Problem problem)
    {
        int[] rows = problem.Scored.Rows;
        return Batch.OfRows(problem.Scored.Samples, rows.AsSpan(Math.Max(0, rows.Length - RowsThatRankTrials)));
    }

    private static Learner Typical(Problem problem, Learner trials, int leastExperts = 0)
    {
        using var network = new LaneNetwork(trials.Genome, problem.Loss, seed: 0);
        network.Watch(LatestRows(problem), scored: true);

        int[] ranked = [.. Enumerable.Range(0, Genome.Trials).OrderBy(network.TakeLoss)];
        if (leastExperts == 0)
            return Member.OneTrial(trials, ranked[TypicalRank]);

        int[] live = LiveExperts.ByTrial(problem, trials.Genome);
        IEnumerable<int> typicalFirst = ranked[..(TypicalRank + 1)].Reverse().Union(ranked);
        return Member.OneTrial(trials, typicalFirst.MaxBy(trial => Math.Min(leastExperts, live[trial])));
    }
}
