using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Benchmarks;

/// <summary>What one core can do at most, in a loop of nothing but multiply-adds on its widest vectors.</summary>
internal static class Peak
{
    private const int Repeats = 50_000_000;
    private const int Timings = 5;

    // So many independent chains hide the instruction's latency.
    private const int Chains = 10;

    public static double MultiplyAddsPerSecond() =>
        Measure.Median(Enumerable.Range(0, Timings).Select(_ => Timed(Repeats)));

    /// <summary>The multiply-adds per second in one loop of this length.</summary>
    public static double Timed(int repeats) =>
        LaneNetwork.WidestBits switch
        {
            512 => With<Lanes512>(repeats),
            256 => With<Lanes256>(repeats),
            _ => With<Lanes128>(repeats),
        };

    private static unsafe double With<T>(int repeats)
        where T : unmanaged, ILanes<T>
    {
        double count = (double)repeats * Chains * sizeof(T) / sizeof(float);
        return count / Measure.Seconds(() => Loop(T.All(0.5f), repeats));
    }

    [MethodImpl(Jit.Hot)]
    private static T Loop<T>(T x, int repeats)
        where T : unmanaged, ILanes<T>
    {
        (T a, T b, T c, T d, T e) = (x, T.All(1), T.All(2), T.All(3), T.All(4));
        (T f, T g, T h, T i, T j) = (a + x, b + x, c + x, d + x, e + x);
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            (a, b, c, d, e) = (Step(a, x), Step(b, x), Step(c, x), Step(d, x), Step(e, x));
            (f, g, h, i, j) = (Step(f, x), Step(g, x), Step(h, x), Step(i, x), Step(j, x));
        }

        return a + b + c + d + e + f + g + h + i + j;
    }

    [MethodImpl(Jit.Inline)]
    private static T Step<T>(T sum, T x)
        where T : unmanaged, ILanes<T> => T.MultiplyAdd(x, x, sum);
}
