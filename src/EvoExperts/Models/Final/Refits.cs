using EvoExperts.Tasks;

namespace EvoExperts.Models;

/// <summary>Trains a blend's parts and the champion once more on all rows, where they were compared on folds.</summary>
internal sealed class Refits(Problem problem, Race race, FinalTrainer trainer)
{
    // All rows are about this many times those that a lane learns in the race.
    private const double UsualLengthening = 1.25;

    // The undertrained go first, for as long as their next round would have been. They leave some room for the rest.
    private const double UndertrainedShare = 0.75;

    private const int PartsBeforeChampion = 3;

    // A refit has seen the rows it is scored on, so one that scores this much worse has gone wrong.
    private const double Failed = 1.1;

    private readonly Dictionary<Job, Fit> fits = [];

    /// <summary>Whether every training that was wanted was also done.</summary>
    public bool HadRoom { get; private set; } = true;

    private bool AreNeeded => problem.Policy.Final.RefitsOnAllRows;

    /// <summary>The trainings that the blend would take if there were room for all.</summary>
    public Job[] JobsFor(Blend blend) =>
        [
            .. Wanted(blend)
                .Select(entry => JobFor(entry, race.IsUndertrained(entry) ? Race.Lengthening : UsualLengthening)),
        ];

    public void Run(Blend blend)
    {
        if (!AreNeeded)
            return;

        Entry[] undertrained = [.. Wanted(blend).Where(race.IsUndertrained)];
        Train(undertrained, Race.Lengthening, undertrained.Length == Wanted(blend).Length ? 1 : UndertrainedShare);

        Entry[] rest = [.. Wanted(blend).Where(Lacks)];
        HadRoom = Train(rest, UsualLengthening, share: 1) == rest.Length;
    }

    /// <summary>Whether the entry should have learned all rows, and has not.</summary>
    public bool Lacks(Entry entry) => AreNeeded && !fits.ContainsKey(entry.Job);

    public Fit BestFit(Entry entry) => fits.GetValueOrDefault(entry.Job, entry.Fit);

    private static Job JobFor(Entry entry, double lengthening) =>
        new(entry.Genome, (long)(entry.Job.Steps * lengthening), entry.Job.Trials);

    private Entry[] Wanted(Blend blend)
    {
        Entry[] parts = [.. blend.Parts.Select(part => part.Entry)];
        return AreNeeded ? [.. parts.Take(PartsBeforeChampion).Append(race.OfChampion()).Union(parts)] : [];
    }

    /// <summary>Returns how many of them there was room for.</summary>
    private int Train(Entry[] entries, double lengthening, double share)
    {
        var wish = new Wish([.. entries.Select(entry => JobFor(entry, lengthening))], share) { IsElastic = share == 1 };
        Entry?[] done = trainer.Train(wish, Stage.AllRows);
        foreach ((Entry entry, Entry? refit) in entries.Zip(done))
        {
            if (refit?.Fit.Error <= Failed * entry.Fit.Error)
                fits[entry.Job] = refit.Fit;
        }

        return done.Length;
    }
}
