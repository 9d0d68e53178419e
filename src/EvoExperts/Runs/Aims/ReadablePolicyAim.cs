using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>The whole search goes to readable policies, and the run's model is the one that explain prints.</summary>
internal sealed class ReadablePolicyAim(Run run, int threads, int vectorBits) : IAim
{
    public Evolver Evolver { get; } = PolicySpace.EvolverOf(run.ReadablePolicies, run.Settings, threads, vectorBits);

    public Population Next(Population last, CancellationToken stop) => Evolver.Next(last, stop);

    public FinalModel Conclude(Population population, ITrainingBudget budget, CancellationToken stop)
    {
        Population founded = Evolver.Until(work: 0, population, patience: 0, CancellationToken.None);
        var chosen = PolicyCandidate.ChosenOf(PolicyCandidate.AllOf(run.ReadablePolicies, founded, threads));
        return new FinalModel(chosen.Model.Build(), -chosen.Returns.Average(), HeldOut: [], SingleHeldOut: [])
        {
            Card = chosen.Estimate,
            IsNeverCut = true,
        };
    }
}
