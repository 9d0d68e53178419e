using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>Successive halving: scores the finalists on fresh folds, in rounds of ever longer training for those that still gain.</summary>
internal sealed class SuccessiveHalving(Problem problem, FinalTrainer trainer)
{
    // Of what is left. A round leaves enough for its own winners to learn all rows afterwards.
    private const double FirstRoundShare = 0.2;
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

    public List<TrainedFinalist> Trained { get; } = [];

    /// <summary>False if there was no room for a single training.</summary>
    public bool HasRun { get; private set; }

    private FinalSettings Settings => problem.Strategy.Final;

    /// <summary>The search has compared them at its own length, so that is skipped where a longer one is surely better.</summary>
    public static long FirstLength(FinalSettings settings, long ofSearch) =>
        Math.Clamp(settings.SafeSteps, ofSearch, Lengthening * ofSearch);

    /// <summary>The first finalist is the champion, which gets an entry however little is allowed.</summary>
    public void Run(Genome[] finalists, long steps)
    {
        Genome champion = finalists[0];
        double firstShare = Settings.OnlySteps is null ? FirstRoundShare : 1;
        TrainedFinalist[] TrainAll(long length) =>
            Train(finalists.Select(genome => new FinalistJob(genome, length, problem.Trials)), firstShare);

        long safeSteps = FirstLength(Settings, steps);
        TrainedFinalist[] round = TrainAll(safeSteps);
        if (round.Length == 0 && safeSteps > steps)
            round = TrainAll(steps);

        HasRun = round.Length > 0;
        EnsureEntry(champion, safeSteps);

        double laterShare = Settings.RefitsOnAllRows ? LaterRoundShare : ShareWithoutRefits;
        while (Settings.OnlySteps is null && round.Length > 0)
            round = Train(Longer(round, champion), laterShare);
    }

    /// <summary>Takes entries that were trained otherwise in the place of its rounds.</summary>
    public void Skip(TrainedFinalist[] entries, Genome champion, long steps)
    {
        Trained.AddRange(entries.OrderBy(trained => trained.Genome != champion));
        HasRun = true;
        EnsureEntry(champion, steps);
    }

    /// <summary>The best entry of the champion, whose first one always leads the list.</summary>
    public TrainedFinalist OfChampion() =>
        Trained.Where(trained => trained.Genome == Trained[0].Genome).MinBy(trained => trained.Fit.Error)!;

    /// <summary>Trains the best entries again, if there is time to spare, so that less luck is left in them.</summary>
    public bool TryRepeat(EnsembleSelection ensemble, FinalistJob[] reserved)
    {
        IEnumerable<TrainedFinalist> bestFirst = Trained.OrderBy(trained => trained.Fit.Error);
        FinalistJob[] best =
        [
            .. ensemble.Parts.Select(part => part.TrainedFinalist).Union(bestFirst).Select(trained => trained.Job),
        ];
        int count = Math.Min(best.Length, Math.Max(MostRepeated, ensemble.Parts.Length));
        long floatsEach = problem.Scored.Truth.Length + best.Max(job => (long)job.Genome.ParameterCount * job.Trials);
        long repeatCount = Math.Clamp(MostFloatsInARound / floatsEach, LeastInARound, MostRepeatsInARound);
        FinalistJob[] inTurns = [.. Enumerable.Range(0, (int)repeatCount).Select(at => best[at % count])];

        var request = new TrainingRequest(inTurns, SpareShare) { Reserved = reserved, IsSpare = true };
        TrainedFinalist?[] repeats = trainer.Train(request, Stage.Final, keepsWeights: !Settings.RefitsOnAllRows);
        foreach (TrainedFinalist repeat in repeats.OfType<TrainedFinalist>())
        {
            int at = Trained.FindIndex(trained => trained.Job == repeat.Job);
            Trained[at] = Merge(Trained[at], repeat);
        }

        return repeats.Length > 0;
    }

    /// <summary>Whether it gained much from its last lengthening, and there was no room to try another.</summary>
    public bool IsUndertrained(TrainedFinalist trained) =>
        GainsSteeply(trained)
        && !Trained.Exists(other => other.Genome == trained.Genome && other.Job.Steps > trained.Job.Steps);

    private static bool GainsSteeply(TrainedFinalist trained) =>
        double.IsFinite(trained.Job.ErrorBefore) && trained.Fit.Error < SteepGain * trained.Job.ErrorBefore;

    // Genes that were bred for short trainings often overfit in longer ones, unless those are still gaining much.
    private static Genome Variant(TrainedFinalist trained)
    {
        LearningGenes genes = trained.Genome.Learning;
        return trained.Genome.With(
            GainsSteeply(trained) ? LearningMutations.Looser(genes) : LearningMutations.Steadier(genes)
        );
    }

    private static bool StillGains(TrainedFinalist trained) =>
        trained.Fit.Error > NegligibleError && trained.Fit.Error < ClearGain * trained.Job.ErrorBefore;

    private void EnsureEntry(Genome champion, long mostSteps)
    {
        if (Trained.Exists(trained => trained.Genome == champion))
            return;

        long quickSteps = Math.Clamp(Finals.QuickWork / Workload.PerStep(champion), 1, mostSteps);
        Trained.Insert(0, trainer.TrainSurely(new FinalistJob(champion, quickSteps, problem.Trials)));
    }

    private TrainedFinalist[] Train(IEnumerable<FinalistJob> jobs, double share)
    {
        TrainedFinalist[] round =
        [
            .. trainer.Train(new TrainingRequest([.. jobs], share), Stage.Final).OfType<TrainedFinalist>(),
        ];
        Trained.AddRange(round);
        return round;
    }

    /// <summary>The better half of a round and the champion, as far as they still gain.</summary>
    private IEnumerable<FinalistJob> Longer(TrainedFinalist[] round, Genome champion)
    {
        int count = Math.Max(LeastInARound, round.Length / 2);
        TrainedFinalist[] ranked = [.. round.Where(StillGains).OrderBy(trained => trained.Fit.Error)];
        foreach ((int rank, TrainedFinalist trained) in ranked.Index())
        {
            FinalistJob job = trained.Job with
            {
                Steps = trained.Job.Steps * Lengthening,
                ErrorBefore = trained.Fit.Error,
            };
            if (job.Steps > Limits.Steps || (rank >= count && trained.Genome != champion))
                continue;

            yield return job;

            if (
                Settings.RefitsOnAllRows
                && rank < count / 2
                && Variant(trained) is var variant
                && variant.Hash != trained.Genome.Hash
            )
                yield return job with
                {
                    Genome = variant,
                };
        }
    }

    // Where the networks are not trained once more, the predictions must stay those of the weights that are kept.
    private TrainedFinalist Merge(TrainedFinalist trained, TrainedFinalist repeat)
    {
        if (!Settings.RefitsOnAllRows)
            return repeat.Fit.Error < trained.Fit.Error ? repeat : trained;

        float[] mean = EnsembleArchive.MeanWith(trained.Fit.Predictions, trained.Trainings, repeat.Fit.Predictions);
        Fit fit = trained.Fit with { Predictions = mean, Error = problem.SearchError(mean) };
        return trained with { Fit = fit, Trainings = trained.Trainings + 1 };
    }
}
