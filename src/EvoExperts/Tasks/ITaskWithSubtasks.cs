namespace EvoExperts.Tasks;

/// <summary>A task that can say which of several subtasks a sample is of, so that a study can tell whether experts separate them.</summary>
public interface ITaskWithSubtasks : ITask
{
    /// <summary>From 2 to 16.</summary>
    int SubtaskCount { get; }

    /// <summary>From 0 up to <see cref="SubtaskCount"/>, for a sample that <see cref="ITask.Sample"/> has made. No network is told.</summary>
    int SubtaskOf(long stepNumber, ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets);
}
