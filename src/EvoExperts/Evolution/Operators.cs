using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>A mutation of your own, used beside the built-in ones. It is called from several threads at once.</summary>
public interface IMutation
{
    /// <summary>
    /// Returns a changed genome with the same inputs and outputs, or null if the mutation does not apply.
    /// </summary>
    Genome? Mutate(Genome parent, MutationContext context);
}

/// <summary>A way to cross two genomes, in place of the built-in ones. It is called from several threads at once.</summary>
public interface ICrossover
{
    /// <summary>
    /// Returns a child with the parents' inputs and outputs, or null if they cannot be crossed. Neurons with the same id
    /// descend from the same one.
    /// </summary>
    Genome? Cross(Genome fitter, Genome other, MutationContext context);
}

/// <summary>A way to choose parents, in place of the built-in tournament.</summary>
public interface ISelection
{
    /// <summary>
    /// Returns an index into <paramref name="fitness"/>, which is sorted with the lowest, and so best, first.
    /// </summary>
    int SelectParent(IReadOnlyList<double> fitness, SeededRandom random);
}

/// <summary>A stopping rule of your own, checked beside the built-in ones after each generation.</summary>
public interface ITermination
{
    /// <summary>True ends the search.</summary>
    bool ShouldStop(SearchProgress progress);
}

/// <summary>The only sources of chance and of new identities that keep a search repeatable.</summary>
public sealed class MutationContext
{
    private readonly long stride;

    // The children of a generation take turns in one sequence of ids, so they can be bred in any order.
    internal MutationContext(SeededRandom random, long firstId, long stride)
    {
        Random = random;
        NextId = firstId;
        this.stride = stride;
    }

    /// <summary>This child's own random numbers.</summary>
    public SeededRandom Random { get; }

    internal long NextId { get; private set; }

    /// <summary>An id that no neuron of this search has had.</summary>
    public long NewNeuronId()
    {
        long id = NextId;
        NextId += stride;
        return id;
    }
}
