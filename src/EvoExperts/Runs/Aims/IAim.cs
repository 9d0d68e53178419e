using EvoExperts.Evolution;
using EvoExperts.Models;

namespace EvoExperts.Runs;

/// <summary>What a run is after: how it makes its generations, and the model that it ends with.</summary>
internal interface IAim
{
    Evolver Evolver { get; }

    Population Next(Population last, CancellationToken stop);

    /// <summary>The best model that the allowance gives. There is one even if the population is empty.</summary>
    FinalModel Conclude(Population population, ITrainingBudget budget, CancellationToken stop);

    /// <summary>A model that takes about a second.</summary>
    FinalModel ConcludeQuickly(Population population) =>
        Conclude(population, new WorkBudget(0), CancellationToken.None);
}
