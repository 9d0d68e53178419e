using System.Runtime.ExceptionServices;

namespace EvoExperts;

internal static class Cores
{
    /// <summary>Hands out the indices one at a time, in order, so that work sorted by size balances itself.</summary>
    public static T[] Map<T>(int count, int threads, Func<int, T> work)
    {
        var results = new T[count];
        int next = -1;
        ExceptionDispatchInfo? failure = null;
        void Drain()
        {
            try
            {
                for (int index; failure is null && (index = Interlocked.Increment(ref next)) < count;)
                    results[index] = work(index);
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }

        // Threads of their own: long kernel runs would starve the pool that signals and the network rely on.
        Thread[] helpers = [.. Enumerable.Range(0, Math.Max(0, Math.Min(threads, count) - 1)).Select(_ => new Thread(Drain) { IsBackground = true })];
        Array.ForEach(helpers, helper => helper.Start());
        Drain();
        Array.ForEach(helpers, helper => helper.Join());
        failure?.Throw();
        return results;
    }
}
