using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Whether an episode is over after a step.</summary>
internal enum EpisodeEnd
{
    None,

    /// <summary>Nothing could have followed.</summary>
    Terminated,

    /// <summary>It was cut off, and could have gone on.</summary>
    Truncated,
}

/// <summary>Sixteen copies of an environment, each of which starts and steps when it is told to. One thread drives them.</summary>
internal abstract class EnvironmentSlots(int observations, int actionWidth) : IDisposable
{
    public const int Count = LaneNetwork.Lanes;

    /// <summary>By slot, as of its last start or step.</summary>
    public float[][] Observations { get; } = Rows(observations);

    /// <summary>By slot, for its next step, in the environment's own values.</summary>
    public float[][] Actions { get; } = Rows(actionWidth);

    /// <summary>By slot, of its last step.</summary>
    public (float Reward, EpisodeEnd End)[] Outcomes { get; } = new (float, EpisodeEnd)[Count];

    /// <summary>Hears from a <see cref="Relay"/> how many slots have just moved.</summary>
    public Action<int>? OnSteps { get; set; }

    /// <summary>Starts an episode in each slot that has a seed.</summary>
    public abstract void Reset(long?[] seeds, CancellationToken stop);

    /// <summary>Takes the action of each slot that moves.</summary>
    public abstract void Step(bool[] moves, CancellationToken stop);

    public abstract void Dispose();

    private static float[][] Rows(int width) => [.. Enumerable.Range(0, Count).Select(_ => new float[width])];
}
