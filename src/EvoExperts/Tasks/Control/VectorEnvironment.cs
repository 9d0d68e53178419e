namespace EvoExperts.Tasks;

/// <summary>What follows an action: its reward, and a number above 0 where the episode has ended.</summary>
internal readonly record struct StepResult(LaneVector Reward, LaneVector Ended);

/// <summary>Sixteen episodes of a task side by side, for one thread.</summary>
internal abstract class VectorEnvironment(int observations)
{
    /// <summary>As of the last start or step.</summary>
    public LaneVector[] Observations { get; } = new LaneVector[observations];

    /// <summary>1 where the last step cut an episode off that could have gone on.</summary>
    public virtual LaneVector Truncated => 0;

    /// <summary>Lanes with the same seed start alike.</summary>
    public abstract void Start(ReadOnlySpan<long> seeds);

    /// <summary>
    /// The action is the number of a choice, or values within their bounds. What it gives for a lane whose episode has
    /// ended means nothing.
    /// </summary>
    public abstract StepResult Step(LaneVector[] action);

    /// <summary>Its thread is done with it.</summary>
    public virtual void Leave() { }
}
