using System.Collections.Concurrent;

namespace EvoExperts.Evolution;

/// <summary>Faults that a search survives, and that its user must hear of. Any thread may report one.</summary>
internal sealed class FaultLog
{
    private readonly ConcurrentDictionary<string, bool> reported = [];
    private readonly ConcurrentQueue<string> untold = [];

    /// <summary>Only the first of a kind is kept, since a fault may recur in every generation.</summary>
    public void Report(string kind, string details)
    {
        if (reported.TryAdd(kind, true))
            untold.Enqueue($"{kind}{details}");
    }

    public void Report(string culprit, Exception error, string consequence) =>
        Report($"{culprit} threw {error.GetType().Name}", $": {Words.Reason(error)}. {consequence}");

    public IEnumerable<string> TakeNotices()
    {
        while (untold.TryDequeue(out string? notice))
            yield return notice;
    }
}
