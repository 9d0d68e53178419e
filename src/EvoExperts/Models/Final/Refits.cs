using EvoExperts.Tasks;

namespace EvoExperts.Models;

/// <summary>Trains an ensemble's parts and the champion once more on all rows, where they were compared on folds.</summary>
internal sealed class Refits(Problem problem, SuccessiveHalving halving, FinalTrainer trainer)
{
    // All rows are about this many times those that a lane learns in successive halving.
    private const double UsualLengthening = 1.25;

    // The undertrained go first, for as long as their next round would have been. They leave some room for the rest.
    private const double UndertrainedShare = 0.75;

    private const int PartsBeforeChampion = 3;

    // A refit has seen the rows it is scored on, so one that scores this much worse has gone wrong.
    private const double Failed = 1.1;

    private readonly Dictionary<FinalistJob, Fit> fits = [];

    /// <summary>Whether every training that was wanted was also done.</summary>
    public bool HadRoom { get; private set; } = true;

    public bool AreNeeded { get; init; } = problem.Strategy.Final.RefitsOnAllRows;

    /// <summary>The trainings that the ensemble would take if there were room for all.</summary>
    public FinalistJob[] JobsFor(EnsembleSelection ensemble) =>
        [
            .. Wanted(ensemble)
                .Select(trained =>
                    JobFor(trained, halving.IsUndertrained(trained) ? SuccessiveHalving.Lengthening : UsualLengthening)
                ),
        ];

    public void Run(EnsembleSelection ensemble)
    {
        if (!AreNeeded)
            return;

        TrainedFinalist[] undertrained = [.. Wanted(ensemble).Where(halving.IsUndertrained)];
        Train(
            undertrained,
            SuccessiveHalving.Lengthening,
            undertrained.Length == Wanted(ensemble).Length ? 1 : UndertrainedShare
        );

        TrainedFinalist[] rest = [.. Wanted(ensemble).Where(Lacks)];
        HadRoom = Train(rest, UsualLengthening, share: 1) == rest.Length;
    }

    /// <summary>Whether the entry should have learned all rows, and has not.</summary>
    public bool Lacks(TrainedFinalist trained) => AreNeeded && !fits.ContainsKey(trained.Job);

    public Fit BestFit(TrainedFinalist trained) => fits.GetValueOrDefault(trained.Job, trained.Fit);

    private static FinalistJob JobFor(TrainedFinalist trained, double lengthening) =>
        new(trained.Genome, (long)(trained.Job.Steps * lengthening), trained.Job.Trials);

    private TrainedFinalist[] Wanted(EnsembleSelection ensemble)
    {
        TrainedFinalist[] parts = [.. ensemble.Parts.Select(part => part.TrainedFinalist)];
        return AreNeeded ? [.. parts.Take(PartsBeforeChampion).Append(halving.OfChampion()).Union(parts)] : [];
    }

    /// <summary>Returns how many of them there was room for.</summary>
    private int Train(TrainedFinalist[] finalists, double lengthening, double share)
    {
        var request = new TrainingRequest([.. finalists.Select(trained => JobFor(trained, lengthening))], share)
        {
            IsElastic = share == 1,
        };
        TrainedFinalist?[] done = trainer.Train(request, Stage.AllRows);
        foreach ((TrainedFinalist trained, TrainedFinalist? refit) in finalists.Zip(done))
        {
            if (refit?.Fit.Error <= Failed * trained.Fit.Error)
                fits[trained.Job] = refit.Fit;
        }

        return done.Length;
    }
}
