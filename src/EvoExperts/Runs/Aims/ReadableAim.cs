using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>The whole search goes to readable models, and the run's model is the one that explain prints.</summary>
internal sealed class ReadableAim(Run run, int threads, int vectorBits) : IAim
{
    /// <summary>Children are so cheap that a generation of the usual size would be stored too often.</summary>
    public const int ChildrenPerSeat = 4;

    public ReadableSearch Search { get; } = new(run.Readable, run.Settings, threads, vectorBits);

    public Evolver Evolver => Search.Evolver;

    public Population Next(Population last, CancellationToken stop) => Evolver.Next(last, stop);

    public FinalModel Conclude(Population population, ITrainingBudget budget, CancellationToken stop)
    {
        Population founded = Search.Until(work: 0, population, CancellationToken.None);
        Candidate chosen = new Explanation(Search, founded, threads).Chosen;
        return new FinalModel(chosen.Model.Build(), chosen.Error, chosen.HeldOut, chosen.HeldOut) { IsNeverCut = true };
    }
}
