using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A fitness function of your own.</summary>
public interface IFitness
{
    /// <summary>The number of values that a network takes.</summary>
    int InputCount { get; }

    /// <summary>The number of values that it gives.</summary>
    int OutputCount { get; }

    /// <summary>Whether networks may have delayed links, and so remember earlier calls of theirs within one score.</summary>
    bool AllowsMemory => false;

    /// <summary>
    /// Scores a candidate; lower is better. If this only runs the network, an evolution strategy finds its weights, by
    /// many calls. If it lets the network learn, one call counts, and the weights are those that it leaves. It is called
    /// from several threads at once, and a search repeats exactly only if all chance comes from <paramref name="random"/>.
    /// </summary>
    double Score(Network network, SeededRandom random);
}
