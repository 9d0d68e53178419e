using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A source of samples of your own. Inputs and targets learn best at sizes around 1.</summary>
public interface ITask
{
    /// <summary>The number of input values in a sample.</summary>
    int InputCount { get; }

    /// <summary>The number of target values in a sample.</summary>
    int OutputCount { get; }

    /// <summary>How predictions are compared with targets.</summary>
    LossKind Loss => LossKind.SquaredError;

    /// <summary>
    /// Fills in the sample for one step of a trial. It is called from several threads at once, and a search
    /// repeats exactly only if the sample depends on <paramref name="random"/> and <paramref name="stepNumber"/> alone.
    /// </summary>
    void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets);
}
