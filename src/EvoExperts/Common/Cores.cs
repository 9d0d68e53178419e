using System.Runtime.ExceptionServices;

namespace EvoExperts;

internal static class Cores
{
    // Within Together: a seat for each thread that may work. This thread then holds one whenever it does not wait.
    [ThreadStatic]
    private static SemaphoreSlim? seats;

    /// <summary>Hands out the indices one at a time, in order, so that work sorted by size balances itself.</summary>
    public static T[] Map<T>(int count, int threads, Func<int, T> work)
    {
        var results = new T[count];
        int lastTaken = -1;
        ExceptionDispatchInfo? failure = null;

        void Drain()
        {
            try
            {
                while (failure is null)
                {
                    int index = Interlocked.Increment(ref lastTaken);
                    if (index >= count)
                        return;

                    results[index] = work(index);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }

        RunWithHelpers(Math.Min(threads, count) - 1, Drain);
        failure?.Throw();
        return results;
    }

    /// <summary>
    /// Runs jobs side by side that each call <see cref="Map"/> themselves. No more than so many threads work at once in
    /// all, and a core that one job leaves idle goes to another.
    /// </summary>
    public static T[] Together<T>(int threads, params Func<T>[] jobs)
    {
        if (seats is not null)
            return Map(jobs.Length, threads, at => jobs[at]());

        using var shared = new SemaphoreSlim(threads - 1);
        seats = shared;
        try
        {
            return Map(jobs.Length, threads, at => jobs[at]());
        }
        finally
        {
            seats = null;
        }
    }

    // Threads of their own: long kernel runs would starve the pool that signals and the network rely on.
    private static void RunWithHelpers(int count, Action drain)
    {
        SemaphoreSlim? shared = seats;
        using var drained = new CancellationTokenSource();
        void Help()
        {
            if (!TrySit(shared, drained.Token))
                return;

            seats = shared;
            drain();
            shared?.Release();
        }

        Thread[] helpers =
        [
            .. Enumerable.Range(0, Math.Max(0, count)).Select(_ => new Thread(Help) { IsBackground = true }),
        ];
        Array.ForEach(helpers, helper => helper.Start());
        drain();
        drained.Cancel();
        if (helpers.Length == 0)
            return;

        shared?.Release();
        Array.ForEach(helpers, helper => helper.Join());
        shared?.Wait();
    }

    private static bool TrySit(SemaphoreSlim? shared, CancellationToken drained)
    {
        try
        {
            shared?.Wait(drained);
            return true;
        }
        catch (OperationCanceledException)
        {
            return false;
        }
    }
}
