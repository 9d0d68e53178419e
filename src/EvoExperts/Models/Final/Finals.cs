using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>
/// Chooses and trains the final model: the finalists race, the best blend of them is chosen, and on a table its parts
/// then learn all rows. An instance builds one model.
/// </summary>
/// <param name="problem">What is learned.</param>
/// <param name="search">The plan by which the search last trained its candidates.</param>
/// <param name="allowance">Says how much training there is room for.</param>
/// <param name="threads">How many finalists train at once.</param>
/// <param name="stop">Cuts the work short; the model is then made of what is done.</param>
/// <param name="cluster">Shares the trainings with workers, if there are any.</param>
internal sealed class Finals(
    Problem problem,
    TrainingPlan search,
    IAllowance allowance,
    int threads,
    CancellationToken stop,
    IEvaluator? cluster = null
)
{
    /// <summary>About a second of one core: what a model costs at least, and at most when the user waits.</summary>
    public const long QuickWork = 2_000_000_000;

    private const int UsualFinalists = 20;
    private const int UsualPicks = 12;

    // A search that has stalled gets this many times the finalists and the picks.
    private const int Broadening = 2;

    // The rounds cannot use more work than this many of the search's trainings.
    private const double UsefulTrainings = 400;

    private const int MostSpareRounds = 6;

    // Parts that there was no room to refit are left out, unless they hold more than this much of the weight.
    private const double MostWeightLeftOut = 0.7;

    private readonly FinalTrainer trainer = new(problem, search, allowance, threads, stop)
    {
        Evaluator = cluster ?? new LocalEvaluator(problem, threads),
    };

    private int picks = UsualPicks;

    private FinalPolicy Policy => problem.Policy.Final;

    /// <summary>A share of the search's work, up to what the rounds can use. Unlike a time, it repeats.</summary>
    public static long Budget(Problem problem, Population population, long steps, bool isTimed)
    {
        long? onlySteps = problem.Policy.Final.OnlySteps;
        double WorkOf(Genome genome) =>
            Workload.Of(genome, onlySteps ?? steps, problem.Trials) * problem.Dearness(genome);
        double[] works = [.. Finalists(population).Select(WorkOf).DefaultIfEmpty()];
        double useful = onlySteps is null ? UsefulTrainings * works.Average() : works.Sum();
        FinalPolicy policy = problem.Policy.Final;
        double earned = population.Work * ((isTimed ? policy.TimedWorkShare : null) ?? policy.WorkShare);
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

        var race = new Race(problem, trainer);
        var refits = new Refits(problem, race, trainer);
        race.Run(finalists, Policy.OnlySteps ?? search.Steps);
        Blend blend = BlendOf(race.Entries);
        for (int round = 0; round < MostSpareRounds && race.TryRepeat(blend, refits.JobsFor(blend)); round++)
            blend = BlendOf(race.Entries);

        refits.Run(blend);
        double weightOwed = blend.Parts.Where(part => refits.Lacks(part.Entry)).Sum(part => part.Weight);
        if (weightOwed is > 0 and <= MostWeightLeftOut)
            blend = BlendOf([.. race.Entries.Where(entry => !refits.Lacks(entry))]);
        return Assemble(blend, race, refits);
    }

    /// <summary>The champion, then the best of each species, then their second best, and so on.</summary>
    public static Genome[] Finalists(Population population)
    {
        if (population.IsEmpty)
            return [];

        IEnumerable<Individual> inTurns = population
            .Scored.GroupBy(member => member.Species)
            .SelectMany(species => species.Index())
            .OrderBy(turn => (turn.Index, turn.Item.Fitness))
            .Select(turn => turn.Item);
        IEnumerable<Genome> genomes = inTurns.Prepend(population.Champion).Select(member => member.Genome);
        return [.. genomes.DistinctBy(genome => genome.Hash).Take(UsualFinalists * BreadthOf(population))];
    }

    private static int BreadthOf(Population population) => population.HasStalled ? Broadening : 1;

    private Blend BlendOf(List<Entry> entries) =>
        Blend.Choose(problem, entries, entries.Count == 1 ? 1 : picks, threads);

    private FinalModel Assemble(Blend blend, Race race, Refits refits)
    {
        Entry champion = race.OfChampion();
        SingleNetwork lean = SingleNetwork.Of(problem, refits.BestFit(champion).Learner!, PlanToRetrain(champion));
        var members = blend.Parts.Select(part => (refits.BestFit(part.Entry).Learner!, part.Weight));
        Model model = ModelAssembly.Assemble(problem, members, lean.Learner);

        int unfitted = blend.Parts.Count(part => refits.Lacks(part.Entry));
        return new FinalModel(model, blend.Error, HeldOut(blend.Parts, refits), HeldOut([(champion, 1)], refits))
        {
            IsCutShort = !race.HasRun || (unfitted > 0 && !refits.HadRoom),
            Notices = [.. Notices(race, refits, unfitted, blend.Parts.Length)],
            Rounds = trainer.Rounds,
            Work = trainer.Work,
            DeadPartsRemoved = lean.PartsRemoved,
            LossWithoutDeadParts = lean.LossRatio,
        };
    }

    /// <summary>For open rows from the race, and for sealed rows from the very networks that the model holds.</summary>
    private float[] HeldOut((Entry Entry, double Weight)[] parts, Refits refits)
    {
        int outputs = problem.OutputCount;
        float[] heldOut = new float[problem.Scored.Truth.Length];
        void Add(int[] places, Fit fit, double weight)
        {
            foreach (int at in places.SelectMany(place => Enumerable.Range(place * outputs, outputs)))
                heldOut[at] += (float)(weight * fit.Predictions[at]);
        }

        foreach ((Entry entry, double weight) in parts)
        {
            Add(problem.Scored.Open, entry.Fit, weight);
            Add(problem.Scored.Sealed, refits.BestFit(entry), weight);
        }

        return heldOut;
    }

    private IEnumerable<string> Notices(Race race, Refits refits, int unfitted, int parts)
    {
        if (!race.HasRun)
            yield return "No finalists were compared: the model is the champion alone, briefly trained.";
        if (trainer.Failures > 0)
            yield return $"{Words.Count(trainer.Failures, "training")} of finalists diverged and had to be left out.";
        if (trainer.RateCut > 1)
            yield return $"The champion diverged, so its rate was divided by {Words.Number(trainer.RateCut)}.";

        const string Unfitted = "not trained again on all rows, and learned only about 70% of them.";
        if (unfitted > 0)
            yield return $"Of the model's {Words.Count(parts, "design")}, {unfitted} {Were(unfitted)} {Unfitted}";
        else if (refits.Lacks(race.OfChampion()))
            yield return $"The single network was {Unfitted}";

        static string Were(int count) => count == 1 ? "was" : "were";
    }

    private TrainingPlan PlanToRetrain(Entry single)
    {
        long seed = SeededRandom.Derive(search.Seed, Purpose.FinalModel);
        Stage stage = Policy.RefitsOnAllRows ? Stage.AllRows : Stage.Final;
        return new TrainingPlan(seed, single.Job.Steps, stage) { VectorBits = search.VectorBits };
    }
}
