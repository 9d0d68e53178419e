using EvoExperts.Evolution;

namespace EvoExperts.Models;

/// <summary>Makes a run's generations, and the model that it ends with. It knows nothing of the run.</summary>
internal interface ISearch
{
    Evolver Evolver { get; }

    Population Next(Population last, CancellationToken stop) => Evolver.Next(last, stop);

    /// <summary>The best model that the budget gives. There is one even if the population is empty.</summary>
    FinalModel Conclude(Population population, ITrainingBudget budget, CancellationToken stop);

    /// <summary>A model that takes about a second.</summary>
    FinalModel ConcludeQuickly(Population population) =>
        Conclude(population, new WorkBudget(0), CancellationToken.None);
}
