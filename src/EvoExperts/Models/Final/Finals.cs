using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>
/// Chooses and trains the final model: successive halving trains the finalists, ensemble selection chooses among them, and on a table its parts
/// then learn all rows. An instance builds one model.
/// </summary>
/// <param name="problem">What is learned.</param>
/// <param name="search">The plan by which the search last trained its candidates.</param>
/// <param name="budget">Says how much training there is room for.</param>
/// <param name="hardware">Who trains the finalists, and how many at once.</param>
/// <param name="stop">Cuts the work short; the model is then made of what is done.</param>
internal sealed class Finals(
    Problem problem,
    TrainingPlan search,
    ITrainingBudget budget,
    Hardware hardware,
    CancellationToken stop
)
{
    /// <summary>About a second of one core: what a model costs at least, and at most when the user waits.</summary>
    public const long QuickWork = 2_000_000_000;

    private const int UsualFinalists = 20;
    private const int UsualPicks = 12;

    // A search that has stalled gets this many times the finalists and the picks.
    private const int Broadening = 2;

    private const int MostSpareRounds = 6;

    // Parts that there was no room to refit are left out, unless they hold more than this much of the weight.
    private const double MostWeightLeftOut = 0.7;

    private readonly FinalTrainer trainer = new(problem, search, budget, hardware, stop);

    private int picks = UsualPicks;

    /// <summary>How many live experts the single network must keep.</summary>
    public int LeastExperts { get; init; }

    /// <summary>Of an earlier run's model, to be trained again.</summary>
    public IReadOnlyList<ProvenPart> Parts { get; init; } = [];

    private FinalSettings Settings => problem.Strategy.Final;

    /// <summary>A share of the search's work, up to what the rounds can use. Unlike a time, it repeats.</summary>
    public static long Budget(Problem problem, Population population, long steps, bool isTimed)
    {
        FinalSettings settings = problem.Strategy.Final;
        long? onlySteps = settings.OnlySteps;
        double WorkOf(Genome genome) =>
            Workload.Of(genome, onlySteps ?? SuccessiveHalving.FirstLength(settings, steps), problem.Trials)
            * problem.StepCost(genome);
        double[] works = [.. Finalists(population).Select(WorkOf).DefaultIfEmpty()];
        double useful = onlySteps is null ? settings.UsefulTrainings * works.Average() : works.Sum();
        useful = settings.MostWork ?? useful;
        double earned = population.Work * ((isTimed ? settings.TimedWorkShare : null) ?? settings.WorkShare);
        return (long)Math.Max(QuickWork, Math.Min(useful, earned));
    }

    public FinalModel Build(Population population)
    {
        picks = UsualPicks * BreadthOf(population);
        return Build(Finalists(population));
    }

    /// <summary>The first finalist is the champion, and becomes the single network.</summary>
    public FinalModel Build(Genome[] finalists)
    {
        if (!problem.HasRows)
            return new PolicyFinals(problem, search, trainer).Build(finalists);

        var halving = new SuccessiveHalving(problem, trainer);
        var retraining = new Retraining(problem, trainer, Parts);
        TrainedFinalist[] retrained = retraining.AsEntries();
        if (retrained is [] && retraining.InOnePass(finalists) is [_, ..] entries)
        {
            halving.Skip(entries, finalists[0], search.Steps);
            var none = new Refits(problem, halving, trainer) { AreNeeded = false };
            return Assemble(SelectEnsemble(halving.Trained), halving, none) with
            {
                WithoutHoldout = null,
                IsCutShort = retraining.IsCutShort,
            };
        }

        var refits = new Refits(problem, halving, trainer);
        halving.Run(finalists, Settings.OnlySteps ?? search.Steps);
        halving.Trained.AddRange(retrained);
        EnsembleSelection ensemble = SelectEnsemble(halving.Trained);
        for (int round = 0; round < MostSpareRounds && halving.TryRepeat(ensemble, refits.JobsFor(ensemble)); round++)
            ensemble = SelectEnsemble(halving.Trained);

        refits.Run(ensemble);
        double weightOwed = ensemble.Parts.Where(part => refits.Lacks(part.TrainedFinalist)).Sum(part => part.Weight);
        if (weightOwed is > 0 and <= MostWeightLeftOut)
            ensemble = SelectEnsemble([.. halving.Trained.Where(trained => !refits.Lacks(trained))]);
        return Assemble(ensemble, halving, refits);
    }

    /// <summary>The champion and the ensemble that the search keeps, if any. Then the best of each species, their second best, and so on.</summary>
    public static Genome[] Finalists(Population population)
    {
        if (population.IsEmpty)
            return [];

        // Experts that take turns need the targets. A model whose champion does without them must not come to depend on them.
        IEnumerable<Individual> inTurns = population
            .Scored.Where(member => population.IsSwitching || !member.Genome.IsSwitching)
            .GroupBy(member => member.Species)
            .SelectMany(species => species.Index())
            .OrderBy(turn => (turn.Index, turn.Item.Fitness))
            .Select(turn => turn.Item);
        IEnumerable<Genome> genomes = population
            .Ensemble.Prepend(population.Champion)
            .Concat(inTurns)
            .Select(member => member.Genome);
        return [.. genomes.DistinctBy(genome => genome.Hash).Take(UsualFinalists * BreadthOf(population))];
    }

    private static int BreadthOf(Population population) => population.HasStalled ? Broadening : 1;

    private EnsembleSelection SelectEnsemble(List<TrainedFinalist> finalists) =>
        EnsembleSelection.Choose(problem, finalists, finalists.Count == 1 ? 1 : picks, hardware.Threads);

    private FinalModel Assemble(EnsembleSelection ensemble, SuccessiveHalving halving, Refits refits)
    {
        TrainedFinalist champion = halving.OfChampion();
        SingleNetwork lean = SingleNetwork.Of(
            problem,
            refits.BestFit(champion).Learner!,
            PlanToRetrain(champion),
            LeastExperts
        );
        Model ModelOf(Func<TrainedFinalist, Fit> fitOf) =>
            ModelAssembly.Assemble(
                problem,
                ensemble.Parts.Select(part => (fitOf(part.TrainedFinalist).Learner!, part.Weight)),
                lean.Learner
            );
        static Fit BeforeRefit(TrainedFinalist trained) => trained.Fit;
        static float[] OfAllTrials(Fit fit) => fit.Predictions;

        int unfitted = ensemble.Parts.Count(part => refits.Lacks(part.TrainedFinalist));
        return new FinalModel(
            ModelOf(refits.BestFit),
            ensemble.Error,
            HeldOut(ensemble.Parts, refits.BestFit, OfAllTrials),
            HeldOut([(champion, 1)], refits.BestFit, fit => fit.SinglePredictions)
        )
        {
            IsCutShort = !halving.HasRun || (unfitted > 0 && !refits.HadRoom),
            Notices = [.. Notices(halving, refits, unfitted, ensemble.Parts.Length)],
            WithoutHoldout = () => (ModelOf(BeforeRefit), HeldOut(ensemble.Parts, BeforeRefit, OfAllTrials)),
            Rounds = trainer.Rounds,
            Work = trainer.Work,
            DeadPartsRemoved = lean.PartsRemoved,
            LossWithoutDeadParts = lean.LossRatio,
        };
    }

    /// <summary>For search rows from successive halving, and for holdout rows from the very networks that the model holds.</summary>
    private float[] HeldOut(
        (TrainedFinalist TrainedFinalist, double Weight)[] parts,
        Func<TrainedFinalist, Fit> fitOf,
        Func<Fit, float[]> predictionsOf
    )
    {
        int outputs = problem.OutputCount;
        float[] heldOut = new float[problem.Scored.Truth.Length];
        void Add(int[] places, Fit fit, double weight)
        {
            float[] predictions = predictionsOf(fit);
            foreach (int at in places.SelectMany(place => Enumerable.Range(place * outputs, outputs)))
                heldOut[at] += (float)(weight * predictions[at]);
        }

        foreach ((TrainedFinalist trained, double weight) in parts)
        {
            Add(problem.Scored.SearchPlaces, trained.Fit, weight);
            Add(problem.Scored.Holdout, fitOf(trained), weight);
        }

        return heldOut;
    }

    private IEnumerable<string> Notices(SuccessiveHalving halving, Refits refits, int unfitted, int parts)
    {
        if (!halving.HasRun)
            yield return "No finalists were compared: the model is the champion alone, briefly trained.";
        if (trainer.FailureNotice is { } failures)
            yield return failures;
        if (trainer.RateCut > 1)
            yield return $"The champion diverged, so its rate was divided by {Words.Number(trainer.RateCut)}.";

        const string Unfitted = "not trained again on all rows, and learned only about 70% of them.";
        if (unfitted > 0)
            yield return $"Of the model's {Words.Count(parts, "design")}, {unfitted} {Were(unfitted)} {Unfitted}";
        else if (refits.Lacks(halving.OfChampion()))
            yield return $"The single network was {Unfitted}";

        static string Were(int count) => count == 1 ? "was" : "were";
    }

    private TrainingPlan PlanToRetrain(TrainedFinalist single)
    {
        long seed = SeededRandom.Derive(search.Seed, Purpose.FinalModel);
        Stage stage = Settings.RefitsOnAllRows ? Stage.AllRows : Stage.Final;
        return new TrainingPlan(seed, single.Job.Steps, stage) { VectorBits = search.VectorBits };
    }
}
