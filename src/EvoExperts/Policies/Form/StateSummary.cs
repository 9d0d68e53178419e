using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Policies;

/// <summary>The mean, variance and range of each input over some states.</summary>
internal sealed class StateSummary(int inputs)
{
    // Sums are of distances from the first state, so that a large offset costs no digits.
    private readonly float[] origin = new float[inputs];
    private readonly double[] sums = new double[inputs];
    private readonly double[] squares = new double[inputs];
    private readonly double[] lows = new double[inputs];
    private readonly double[] highs = new double[inputs];

    public long Count { get; private set; }

    [MethodImpl(Jit.Hot)]
    public void Add(ReadOnlySpan<float> raw)
    {
        if (Count++ == 0)
            raw[..inputs].CopyTo(origin);

        for (int at = 0; at < inputs; at++)
        {
            double distance = (double)raw[at] - origin[at];
            sums[at] += distance;
            squares[at] += distance * distance;
            lows[at] = Math.Min(lows[at], distance);
            highs[at] = Math.Max(highs[at], distance);
        }
    }

    public (double Mean, double Variance, double Low, double High) Of(int input)
    {
        double mean = sums[input] / Count;
        double variance = Math.Max(0, (squares[input] / Count) - (mean * mean));
        return (origin[input] + mean, variance, origin[input] + lows[input], origin[input] + highs[input]);
    }
}
