using System.Runtime.ExceptionServices;

namespace EvoExperts;

internal static class Cores
{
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

        int busyThreads = Math.Min(threads, count);
        Thread[] helpers = StartThreads(Math.Max(0, busyThreads - 1), Drain);
        Drain();
        foreach (Thread helper in helpers)
            helper.Join();

        failure?.Throw();
        return results;
    }

    // Threads of their own: long kernel runs would starve the pool that signals and the network rely on.
    private static Thread[] StartThreads(int count, ThreadStart work)
    {
        var threads = new Thread[count];
        for (int at = 0; at < count; at++)
        {
            threads[at] = new Thread(work) { IsBackground = true };
            threads[at].Start();
        }

        return threads;
    }
}
