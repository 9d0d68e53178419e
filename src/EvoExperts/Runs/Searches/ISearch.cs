using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>What a search ends with.</summary>
/// <param name="Final">The model that is served.</param>
/// <param name="Rules">Null where the run stores none.</param>
internal sealed record Conclusion(FinalModel Final, Explanation? Rules = null);

/// <summary>Makes a run's generations, and the model that it ends with. It knows nothing of the run.</summary>
internal interface ISearch
{
    /// <summary>Before the founders.</summary>
    Population Start();

    Population Next(Population last, CancellationToken stop);

    /// <summary>Of what has gone wrong since this was last asked, without ending the search.</summary>
    IEnumerable<string> TakeNotices();

    /// <summary>Does the part of a full conclusion that no budget counts, so that one can then plan with all the time left.</summary>
    Explanation? FinalRules(Population population, CancellationToken stop);

    /// <summary>What the time must allow for <see cref="FinalRules"/>.</summary>
    long WorkOfFinalRules(Population population) => 0;

    /// <summary>Whether the next generation is of rules that would catch up before the final training in any case.</summary>
    bool IsCatchingUp(Population population) => false;

    /// <summary>The best model that the budget gives. There is one even if the population is empty.</summary>
    /// <param name="population">The last.</param>
    /// <param name="rules">Its <see cref="FinalRules"/>. Without them, the rules are taken as they are.</param>
    /// <param name="budget">Says how much training each round gets.</param>
    /// <param name="stop">Ends the training early.</param>
    Conclusion Conclude(Population population, Explanation? rules, ITrainingBudget budget, CancellationToken stop);

    /// <summary>A model that takes about a second.</summary>
    Conclusion ConcludeQuickly(Population population) =>
        Conclude(population, rules: null, new WorkBudget(0), CancellationToken.None);
}

/// <summary>A search in which an <see cref="Evolution.Evolver"/> breeds whole genomes.</summary>
internal interface IEvolution : ISearch
{
    Evolver Evolver { get; }

    Population ISearch.Start() => Evolver.Start();

    Population ISearch.Next(Population last, CancellationToken stop) => Evolver.Next(last, stop);

    IEnumerable<string> ISearch.TakeNotices() => Evolver.Settings.Faults.TakeNotices();
}
