using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>Scores the finalists on fresh folds, in rounds of ever longer training for those that still gain.</summary>
internal sealed class Race(Problem problem, FinalTrainer trainer)
{
    // Of what is left. A round leaves enough for its own winners to learn all rows afterwards.
    private const double FirstRoundShare = 0.15;
    private const double LaterRoundShare = 0.4;
    private const double ShareWithoutRefits = 0.9;
    private const double SpareShare = 0.7;

    public const int Lengthening = 3;
    private const int LeastInARound = 2;
    private const int MostRepeated = 16;

    // A round of repeats holds all its predictions, and maybe weights, at once.
    private const long MostRepeatsInARound = 256;
    private const long MostFloatsInARound = 25_000_000;

    // A finalist goes on while a longer training brings its error below this share, and there is error left.
    private const double ClearGain = 0.995;
    private const double SteepGain = 0.93;
    private const double NegligibleError = 1e-6;

    public List<Entry> Entries { get; } = [];

    /// <summary>False if there was no room for a single training.</summary>
    public bool HasRun { get; private set; }

    private FinalPolicy Policy => problem.Policy.Final;

    /// <summary>The first finalist is the champion, which gets an entry however little is allowed.</summary>
    public void Run(Genome[] finalists, long steps)
    {
        Genome champion = finalists[0];
        double firstShare = Policy.OnlySteps is null ? FirstRoundShare : 1;
        Entry[] TrainAll(long length) =>
            Train(finalists.Select(genome => new Job(genome, length, problem.Trials)), firstShare);

        // The search has compared them at its own length, so the race skips that where a longer one is surely better.
        long safeSteps = Math.Clamp(Policy.SafeSteps, steps, Lengthening * steps);
        Entry[] round = TrainAll(safeSteps);
        if (round.Length == 0 && safeSteps > steps)
            round = TrainAll(steps);

        HasRun = round.Length > 0;
        if (!round.Any(entry => entry.Genome == champion))
        {
            long quickSteps = Math.Clamp(Finals.QuickWork / Workload.PerStep(champion), 1, safeSteps);
            Entries.Insert(0, trainer.TrainSurely(new Job(champion, quickSteps, problem.Trials)));
        }

        double laterShare = Policy.RefitsOnAllRows ? LaterRoundShare : ShareWithoutRefits;
        while (Policy.OnlySteps is null && round.Length > 0)
            round = Train(Longer(round, champion), laterShare);
    }

    /// <summary>The best entry of the champion, whose first one always leads the list.</summary>
    public Entry OfChampion() =>
        Entries.Where(entry => entry.Genome == Entries[0].Genome).MinBy(entry => entry.Fit.Error)!;

    /// <summary>Trains the best entries again, if there is time to spare, so that less luck is left in them.</summary>
    public bool TryRepeat(Blend blend, Job[] reserved)
    {
        IEnumerable<Entry> bestFirst = Entries.OrderBy(entry => entry.Fit.Error);
        Job[] best = [.. blend.Parts.Select(part => part.Entry).Union(bestFirst).Select(entry => entry.Job)];
        int count = Math.Min(best.Length, Math.Max(MostRepeated, blend.Parts.Length));
        long floatsEach = problem.Scored.Truth.Length + best.Max(job => (long)job.Genome.ParameterCount * job.Trials);
        long repeatCount = Math.Clamp(MostFloatsInARound / floatsEach, LeastInARound, MostRepeatsInARound);
        Job[] inTurns = [.. Enumerable.Range(0, (int)repeatCount).Select(at => best[at % count])];

        var wish = new Wish(inTurns, SpareShare) { Reserved = reserved, IsSpare = true };
        Entry?[] repeats = trainer.Train(wish, Stage.Final, keepsWeights: !Policy.RefitsOnAllRows);
        foreach (Entry repeat in repeats.OfType<Entry>())
        {
            int at = Entries.FindIndex(entry => entry.Job == repeat.Job);
            Entries[at] = Merge(Entries[at], repeat);
        }

        return repeats.Length > 0;
    }

    /// <summary>Whether it gained much from its last lengthening, and there was no room to try another.</summary>
    public bool IsUndertrained(Entry entry) =>
        GainsSteeply(entry)
        && !Entries.Exists(other => other.Genome == entry.Genome && other.Job.Steps > entry.Job.Steps);

    private static bool GainsSteeply(Entry entry) =>
        double.IsFinite(entry.Job.ErrorBefore) && entry.Fit.Error < SteepGain * entry.Job.ErrorBefore;

    // Genes that were bred for short trainings often overfit in longer ones, unless those are still gaining much.
    private static Genome Variant(Entry entry)
    {
        LearningGenes genes = entry.Genome.Learning;
        return entry.Genome.With(
            GainsSteeply(entry) ? LearningMutations.Looser(genes) : LearningMutations.Steadier(genes)
        );
    }

    private static bool StillGains(Entry entry) =>
        entry.Fit.Error > NegligibleError && entry.Fit.Error < ClearGain * entry.Job.ErrorBefore;

    private Entry[] Train(IEnumerable<Job> jobs, double share)
    {
        Entry[] round = [.. trainer.Train(new Wish([.. jobs], share), Stage.Final).OfType<Entry>()];
        Entries.AddRange(round);
        return round;
    }

    /// <summary>The better half of a round and the champion, as far as they still gain.</summary>
    private IEnumerable<Job> Longer(Entry[] round, Genome champion)
    {
        int count = Math.Max(LeastInARound, round.Length / 2);
        Entry[] ranked = [.. round.Where(StillGains).OrderBy(entry => entry.Fit.Error)];
        foreach ((int rank, Entry entry) in ranked.Index())
        {
            Job job = entry.Job with { Steps = entry.Job.Steps * Lengthening, ErrorBefore = entry.Fit.Error };
            if (job.Steps > Limits.Steps || (rank >= count && entry.Genome != champion))
                continue;

            yield return job;

            if (
                Policy.RefitsOnAllRows
                && rank < count / 2
                && Variant(entry) is var variant
                && variant.Hash != entry.Genome.Hash
            )
                yield return job with
                {
                    Genome = variant,
                };
        }
    }

    // Where the networks are not trained once more, the predictions must stay those of the weights that are kept.
    private Entry Merge(Entry entry, Entry repeat)
    {
        if (!Policy.RefitsOnAllRows)
            return repeat.Fit.Error < entry.Fit.Error ? repeat : entry;

        float[] mean = Blend.MeanWith(entry.Fit.Predictions, entry.Trainings, repeat.Fit.Predictions);
        Fit fit = entry.Fit with { Predictions = mean, Error = problem.OpenError(mean) };
        return entry with { Fit = fit, Trainings = entry.Trainings + 1 };
    }
}
