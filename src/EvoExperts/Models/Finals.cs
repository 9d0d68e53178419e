using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>A model, with its held-out error and predictions and those of its single network.</summary>
internal sealed record FinalModel(Model Model, double Error, float[] HeldOut, float[] SingleHeldOut)
{
    /// <summary>Whether it is the same however little time or work there was for it.</summary>
    public bool IsNeverCut { get; init; }

    /// <summary>How many of the champion's members and gates the single network is without.</summary>
    public int DeadPartsRemoved { get; init; }

    /// <summary>The single network's loss on the training rows, over what it was with those parts.</summary>
    public double LossWithoutDeadParts { get; init; } = 1;
}

/// <summary>
/// Chooses and trains the final model. Finalists are scored again on fresh folds, in rounds of ever longer training
/// for those that still gain, and the model is the blend whose held-out predictions are best.
/// </summary>
/// <param name="problem">What is learned.</param>
/// <param name="search">The plan by which the search trained its candidates.</param>
/// <param name="threads">How many finalists train at once.</param>
/// <param name="stop">Cuts the work short; the model is then made of what is done.</param>
internal sealed class Finals(Problem problem, TrainingPlan search, int threads, CancellationToken stop)
{
    /// <summary>About a second of one core: what a model costs at least, and at most when the user waits.</summary>
    public const long QuickWork = 2_000_000_000;

    private const int MostFinalists = 20;

    // The rounds cannot use more work than this many of the search's trainings.
    private const double UsefulTrainings = 500;

    private const double ShareBeforeRefits = 2.0 / 3;

    // The first round gets one part in this many, which leaves the rest for the longer ones.
    private const int FirstRoundParts = 5;
    private const int Lengthening = 3;
    private const int LeastInARound = 2;

    // A finalist goes on while a longer training brings its error below this share, and there is error left.
    private const double ClearGain = 0.99;
    private const double NegligibleError = 1e-6;

    private readonly FinalTrainer trainer = new(problem, search, threads, stop);

    private FinalPolicy Policy => problem.Policy.Final;

    private long FirstSteps => Policy.OnlySteps ?? search.Steps;

    /// <summary>A share of the search's work, up to what the rounds can use. Unlike a time, it repeats.</summary>
    public static long Budget(Problem problem, Population population, long steps)
    {
        var workPerStep = population.Members.Select(member => (double)LaneNetwork.WorkPerStep(member.Genome));
        double useful = UsefulTrainings * steps * workPerStep.DefaultIfEmpty().Average();
        double earned = population.Work * problem.Policy.Final.WorkShare;
        return (long)Math.Max(QuickWork, Math.Min(useful, earned));
    }

    /// <summary>The champion, then the best of each species, then their second best, and so on.</summary>
    public static Genome[] Finalists(Population population)
    {
        IEnumerable<Genome> inTurns = population
            .Members.Where(member => double.IsFinite(member.Error))
            .GroupBy(member => member.Species)
            .SelectMany(species => species.Index())
            .OrderBy(turn => (turn.Index, turn.Item.Fitness))
            .Select(turn => turn.Item.Genome);
        return [.. inTurns.DistinctBy(genome => genome.Hash).Take(MostFinalists)];
    }

    /// <summary>The first finalist is the champion, and becomes the single network.</summary>
    public FinalModel Build(Genome[] finalists, long budget)
    {
        Genome champion = finalists[0];
        Entry quick = TrainQuickly(champion);
        long forRounds = Policy.RefitsOnAllRows ? (long)(budget * ShareBeforeRefits) : budget;
        List<Entry> entries = [.. TrainInRounds(finalists, forRounds), quick];

        Blend blend = Blend.Choose(problem, entries);
        Entry bestOfChampion = entries.Where(entry => entry.Genome == champion).MinBy(entry => entry.Fit.Error)
            ?? quick;

        List<Entry> refits = Refit(
            [bestOfChampion, .. blend.Parts.Select(part => part.Entry)],
            budget - WorkOf(entries)
        );
        var members = blend.Parts.Select(part => (BestLearner(part.Entry, refits), part.Weight));
        SingleNetwork lean = SingleNetwork.Of(
            problem,
            BestLearner(bestOfChampion, refits),
            PlanToRetrain(bestOfChampion)
        );
        Model model = ModelAssembly.Assemble(problem, members, lean.Learner);
        return new FinalModel(model, blend.Error, blend.Predictions, bestOfChampion.Fit.Predictions)
        {
            DeadPartsRemoved = lean.PartsRemoved,
            LossWithoutDeadParts = lean.LossRatio,
        };
    }

    private static long WorkOf(List<Entry> entries) => entries.Sum(entry => entry.Fit.Work);

    // A refit has seen the rows it is scored on, so one that scores worse has gone wrong.
    private static Learner BestLearner(Entry entry, List<Entry> refits)
    {
        Entry? refit = refits.Find(refit => refit.Job == entry.Job && refit.Fit.Error <= entry.Fit.Error);
        return (refit ?? entry).Fit.Learner!;
    }

    /// <summary>The champion and the better two thirds of the round, as far as they still gain.</summary>
    private static IEnumerable<Job> NextRound(List<Entry> round, List<Entry> soFar, Genome champion) =>
        round
            .Where(entry => StillGains(entry, soFar))
            .OrderBy(entry => (entry.Genome != champion, entry.Fit.Error))
            .Take(Math.Max(LeastInARound, round.Count * 2 / 3))
            .Select(entry => new Job(entry.Genome, entry.Steps * Lengthening));

    private static bool StillGains(Entry entry, List<Entry> soFar)
    {
        var shorter = soFar.Where(earlier => earlier.Genome == entry.Genome && earlier.Steps < entry.Steps);
        double error = entry.Fit.Error;
        return error > NegligibleError && shorter.All(earlier => error < ClearGain * earlier.Fit.Error);
    }

    private TrainingPlan PlanToRetrain(Entry single)
    {
        long seed = SeededRandom.Derive(search.Seed, Purpose.FinalModel, first: 0, second: 1);
        Stage stage = Policy.RefitsOnAllRows ? Stage.AllRows : Stage.Final;
        return new TrainingPlan(seed, single.Steps, stage) { VectorBits = search.VectorBits };
    }

    // Short enough not to need stopping, so there is always a model.
    private Entry TrainQuickly(Genome genome)
    {
        long steps = Math.Clamp(QuickWork / LaneNetwork.WorkPerStep(genome), 1, FirstSteps);
        return trainer.TrainSurely(new Job(genome, steps));
    }

    private List<Entry> TrainInRounds(Genome[] finalists, long work)
    {
        IEnumerable<Job> first = finalists.Select(genome => new Job(genome, FirstSteps));
        if (Policy.OnlySteps is not null)
            return trainer.Train(first, work, Stage.Final);

        List<Entry> entries = [];
        List<Entry> round = trainer.Train(first, work / FirstRoundParts, Stage.Final);
        while (round.Count > 0)
        {
            entries.AddRange(round);
            round = trainer.Train(NextRound(round, entries, finalists[0]), work - WorkOf(entries), Stage.Final);
        }

        return entries;
    }

    /// <summary>The chosen architectures again, on all rows.</summary>
    private List<Entry> Refit(Entry[] chosen, long work) =>
        Policy.RefitsOnAllRows ? trainer.Train(chosen.Select(entry => entry.Job).Distinct(), work, Stage.AllRows) : [];
}
