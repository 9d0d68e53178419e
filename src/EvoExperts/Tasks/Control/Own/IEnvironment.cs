using System.Diagnostics.CodeAnalysis;

namespace EvoExperts.Tasks;

/// <summary>
/// A control task of your own. An instance plays one episode at a time, on one thread. A search repeats exactly only if
/// an episode depends on its generator and its actions alone.
/// </summary>
public interface IEnvironment
{
    /// <summary>The number of values in an observation. They may be of any size.</summary>
    int ObservationCount { get; }

    /// <summary>After so many steps, an episode is cut off.</summary>
    int MaxSteps { get; }

    /// <summary>How many actions there are to choose from. Give either this or <see cref="Bounds"/>.</summary>
    int ChoiceCount => 0;

    /// <summary>The range of each number in an action that is no choice.</summary>
    IReadOnlyList<(float Low, float High)> Bounds => [];

    /// <summary>Starts an episode, and fills in its first observation. The generator may be kept for its steps.</summary>
    void Reset(SeededRandom random, Span<float> observation);

    /// <summary>Takes an action, and fills in the next observation. A choice comes as its number, from 0.</summary>
    [SuppressMessage("Naming", "CA1716", Justification = "It is the word that all environments use.")]
    (float Reward, bool Ended) Step(ReadOnlySpan<float> action, Span<float> observation);
}
