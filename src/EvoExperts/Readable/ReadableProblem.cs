using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>Another problem, to be solved by a few readable experts under hard gates.</summary>
internal abstract class ReadableProblem(RowEncoder encoder, Loss loss) : Problem(encoder, loss)
{
    /// <summary>How many times the population it breeds in a generation, where it has the whole search.</summary>
    public virtual int ChildrenPerMember => 1;

    /// <summary>Whether a run stores its final rules, which are then also finalists for its model.</summary>
    public virtual bool StoresRules => false;

    /// <summary>Whether its scored rows, holdout and targets' units are those of its source.</summary>
    public virtual bool SharesRows => false;

    public Evolver EvolverWith(EvolutionSettings settings, Hardware hardware) =>
        new(this, settings, hardware with { Cluster = null }) { Space = SpaceFor(settings) };

    /// <summary>The one that runs beside another search, most of whose settings are meant for large networks.</summary>
    public Evolver EvolverBeside(EvolutionSettings other, Hardware hardware) =>
        EvolverWith(
            new EvolutionSettings(other.Seed, FirstSteps, Strategy.Breeding) { LeastExperts = other.LeastExperts },
            hardware
        );

    /// <summary>As <see cref="Explain"/>, with what takes further searches to know.</summary>
    public virtual Explanation Conclude(Population population, Evolver evolver, CancellationToken stop) =>
        Explain(population, evolver);

    public abstract ISearchSpace SpaceFor(EvolutionSettings settings);

    /// <summary>The best of each number of experts in a population that this evolver has bred.</summary>
    public abstract Explanation Explain(Population population, Evolver evolver);
}
