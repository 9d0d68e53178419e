using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>A finalist, trained for some number of steps.</summary>
internal sealed record Entry(Genome Genome, long Steps, Fit Fit);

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
    /// <summary>About a second of one core: what a model costs at least, and at most when the user is waiting.</summary>
    public const long QuickWork = 2_000_000_000;

    private const int MostFinalists = 20;
    private const int Lengthening = 3;
    private const double UsefulTrainings = 500;
    private readonly List<Entry> entries = [];
    private int trainings;

    /// <summary>A share of the search's work, up to what the rounds can use. Being no measure of time, it repeats exactly.</summary>
    public static long Budget(Problem problem, Population population, long steps)
    {
        double useful = UsefulTrainings * steps * population.Members.Select(member => (double)LaneNetwork.WorkPerStep(member.Genome)).DefaultIfEmpty().Average();
        return (long)Math.Max(QuickWork, Math.Min(useful, population.Work * (problem is TableProblem ? 1 : 0.15)));
    }

    /// <summary>The champion, then the best of each species, then the rest.</summary>
    public static Genome[] Finalists(Population population)
    {
        Individual[] scored = [.. population.Members.Where(member => double.IsFinite(member.Error))];
        IEnumerable<Individual> inTurns = scored.GroupBy(member => member.Species).SelectMany(species => species.Index()).OrderBy(turn => (turn.Index, turn.Item.Fitness)).Select(turn => turn.Item);
        return [.. inTurns.Select(member => member.Genome).DistinctBy(genome => genome.Hash).Take(MostFinalists)];
    }

    /// <summary>The first finalist is the champion, and becomes the single network.</summary>
    public FinalModel Build(Genome[] finalists, long budget)
    {
        Genome champion = finalists[0];
        Entry quick = TrainSurely(champion);
        long steps = problem is StreamProblem ? problem.Scored.Rows[^1] + 1 : search.Steps;
        long left = problem is TableProblem ? budget * 2 / 3 : budget;
        List<Entry> round = Train(Affordable(finalists.Select(genome => (genome, steps)), problem is StreamProblem ? left : left / 5), Stage.Final);
        while (round.Count > 0)
        {
            entries.AddRange(round);
            left -= round.Sum(entry => entry.Fit.Work);
            IEnumerable<Entry> gaining = round.Where(StillGains).OrderBy(entry => (entry.Genome != champion, entry.Fit.Error)).Take(Math.Max(2, round.Count * 2 / 3));
            round = problem is StreamProblem ? [] : Train(Affordable(gaining.Select(entry => (entry.Genome, entry.Steps * Lengthening)), left), Stage.Final);
        }

        entries.Add(quick);
        Blend blend = Blend.Choose(problem, entries);
        Entry single = entries.Where(entry => entry.Genome == champion).MinBy(entry => entry.Fit.Error) ?? quick;
        List<Entry> refits = problem is TableProblem ? Refit(single, blend, budget - entries.Sum(entry => entry.Fit.Work)) : [];

        // A refit has seen the rows it is scored on, so one that scores worse has gone wrong.
        Learner Best(Entry entry) => (refits.Find(refit => (refit.Genome, refit.Steps) == (entry.Genome, entry.Steps) && refit.Fit.Error <= entry.Fit.Error) ?? entry).Fit.Learner!;
        return new FinalModel(ModelAssembly.Assemble(problem, blend.Parts.Select(part => (Best(part.Entry), part.Weight)), Best(single)), blend.Error, blend.Predictions, single.Fit.Predictions);
    }

    private static List<(Genome Genome, long Steps)> Affordable(IEnumerable<(Genome Genome, long Steps)> jobs, long work)
    {
        List<(Genome, long)> chosen = [];
        foreach ((Genome genome, long steps) in jobs)
        {
            long cost = steps * LaneNetwork.WorkPerStep(genome);
            if (cost > work || steps > Limits.Steps)
                continue;
            chosen.Add((genome, steps));
            work -= cost;
        }

        return chosen;
    }

    private bool StillGains(Entry entry) =>
        entry.Fit.Error > 1e-6 && entries.TrueForAll(earlier => earlier.Genome != entry.Genome || earlier.Steps >= entry.Steps || entry.Fit.Error < 0.99 * earlier.Fit.Error);

    /// <summary>The chosen architectures again, on all rows.</summary>
    private List<Entry> Refit(Entry single, Blend blend, long work)
    {
        IEnumerable<(Genome, long)> parts = blend.Parts.Select(part => (part.Entry.Genome, part.Entry.Steps));
        return Train(Affordable(parts.Prepend((single.Genome, single.Steps)).Distinct(), work), Stage.AllRows);
    }

    // Short enough not to need stopping, so there is always a model.
    private Entry TrainSurely(Genome genome)
    {
        long steps = Math.Clamp(QuickWork / LaneNetwork.WorkPerStep(genome), 1, problem is StreamProblem ? long.MaxValue : search.Steps);
        for (int attempt = 0; ; attempt++, genome = genome.With(genome.Learning with { Rate = genome.Learning.Rate / 3 }))
        {
            if (problem.TryTrain(genome, PlanFor(genome, steps, Stage.Final, trainings++)) is { } fit)
                return new Entry(genome, steps, fit);
            if (attempt == 8)
                throw new SearchFailedException("the champion fails when it is trained again, even on other seeds and at a far lower rate.");
        }
    }

    private List<Entry> Train(List<(Genome Genome, long Steps)> jobs, Stage stage)
    {
        int first = trainings;
        trainings += jobs.Count;
        jobs = [.. jobs.OrderByDescending(job => job.Steps * LaneNetwork.WorkPerStep(job.Genome))];
        return [.. Cores.Map(jobs.Count, threads, at => TryTrain(jobs[at].Genome, jobs[at].Steps, stage, first + at)).OfType<Entry>()];
    }

    private Entry? TryTrain(Genome genome, long steps, Stage stage, int number) =>
        problem.TryTrain(genome, PlanFor(genome, steps, stage, number) with { Stop = stop }) is { } fit ? new Entry(genome, steps, fit) : null;

    private TrainingPlan PlanFor(Genome genome, long steps, Stage stage, int number)
    {
        // Inherited weights have seen all but their own folds, so those must stay the same.
        long seed = SeededRandom.Derive(search.Seed, Purpose.FinalModel, number);
        return new TrainingPlan(seed, steps, stage) { SearchSeed = genome.TrialWeights is null ? seed : search.SearchSeed, VectorBits = search.VectorBits };
    }
}

/// <summary>A model, with its held-out error and predictions and those of its single network.</summary>
internal sealed record FinalModel(Model Model, double Error, float[] HeldOut, float[] SingleHeldOut);
