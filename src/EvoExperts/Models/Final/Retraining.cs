using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>Trains the parts of an earlier run's model again, each for as long as it was trained there.</summary>
internal sealed class Retraining(Problem problem, FinalTrainer trainer, IReadOnlyList<ProvenPart> parts)
{
    // More than this would leave successive halving and the refits too little.
    private const double ShareBesideHalving = 0.2;

    // The champion joins them, there are more rows now, and a few long trainings do not fill all threads.
    private const long RoomForEachPart = 3;

    // Brief trainings come first. They show how fast the long ones will be, which one generation does not.
    private const long Shortening = 6;
    private const double ShareOfBriefOnes = 0.4;

    private const int MostFurtherRounds = 4;
    private const int LengthenedInARound = 2;
    private const long Lengthening = 2;

    /// <summary>Whether its one pass had room for nothing but brief trainings.</summary>
    public bool IsCutShort { get; private set; }

    public static long WorkOf(Problem problem, IEnumerable<ProvenPart> parts) =>
        RoomForEachPart * parts.Sum(part => JobFor(problem, part).Work);

    /// <summary>As further entries for successive halving. None unless there is ample room.</summary>
    public TrainedFinalist[] AsEntries()
    {
        var request = new TrainingRequest([.. parts.Select(part => JobFor(problem, part))], ShareBesideHalving)
        {
            IsIndivisible = true,
        };
        return parts.Count == 0 ? [] : [.. trainer.Train(request, Stage.Final).OfType<TrainedFinalist>()];
    }

    /// <summary>
    /// In the place of halving and refits: the champion, the parts and then the other finalists are each trained once, on folds
    /// of all rows.
    /// </summary>
    public TrainedFinalist[] InOnePass(Genome[] finalists)
    {
        if (parts.Count == 0)
            return [];

        long usualSteps = parts.Select(part => part.Steps).Order().ElementAt((parts.Count - 1) / 2);
        ProvenPart PartOf(Genome genome) =>
            new(genome, parts.FirstOrDefault(part => part.Design.Hash == genome.Hash)?.Steps ?? usualSteps);
        ProvenPart[] first =
        [
            .. parts.Prepend(PartOf(finalists[0])).DistinctBy(part => (part.Design.Hash, part.Steps)),
        ];
        FinalistJob[] jobs =
        [
            .. first
                .UnionBy(finalists.Select(PartOf), part => (part.Design.Hash, part.Steps))
                .Select(part => new FinalistJob(part.Design, part.Steps, LaneNetwork.Lanes)),
        ];

        FinalistJob[] brief =
        [
            .. jobs[..first.Length].Select(job => job with { Steps = Math.Max(1, job.Steps / Shortening) }),
        ];
        TrainedFinalist?[] trials = trainer.Train(new TrainingRequest(brief, ShareOfBriefOnes), Stage.FoldsOfAllRows);

        // The parts may stretch to all the time. What that leaves goes to the others, and to longer trainings of the best.
        TrainedFinalist?[] round = TrainOnce(jobs[..first.Length]);
        IsCutShort = round.Length == 0;
        List<TrainedFinalist?> done = [.. trials, .. round];
        FinalistJob[] waiting = jobs[round.Length..];
        for (int further = 0; further < MostFurtherRounds && round.Length > 0; further++)
        {
            TrainedFinalist[] ranked = [.. round.OfType<TrainedFinalist>().OrderBy(trained => trained.Fit.Error)];
            FinalistJob[] wanted = [.. ranked.Take(LengthenedInARound).Select(Longer), .. waiting];
            round = TrainOnce(wanted);
            done.AddRange(round);
            waiting = [.. waiting.Except(wanted[..round.Length])];
        }

        return [.. done.OfType<TrainedFinalist>()];
    }

    private static FinalistJob Longer(TrainedFinalist trained) =>
        trained.Job with
        {
            Steps = Math.Min(Limits.Steps, Lengthening * trained.Job.Steps),
        };

    private static FinalistJob JobFor(Problem problem, ProvenPart part) => new(part.Design, part.Steps, problem.Trials);

    private TrainedFinalist?[] TrainOnce(FinalistJob[] jobs) =>
        trainer.Train(new TrainingRequest(jobs, Share: 1) { IsElastic = true }, Stage.FoldsOfAllRows);
}
