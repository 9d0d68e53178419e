namespace EvoExperts.Models;

/// <summary>The order in which a round's trainings start. It changes how long they take together, and nothing else.</summary>
internal static class Schedule
{
    private const int LastJobsOfAThread = 3;

    /// <summary>
    /// The most wanted go first, in case the time runs out. Of the last few the longest do, so that the threads end together.
    /// </summary>
    public static int[] Of(FinalistJob[] jobs, int threads)
    {
        int[] all = [.. Enumerable.Range(0, jobs.Length)];
        int last = threads == 1 ? 0 : LastJobsOfAThread * threads;
        return [.. all.SkipLast(last), .. all.TakeLast(last).OrderByDescending(at => jobs[at].Work)];
    }
}
