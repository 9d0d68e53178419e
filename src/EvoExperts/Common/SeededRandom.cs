namespace EvoExperts;

/// <summary>
/// Random numbers that depend on their seed alone, on every machine and in every release (SplitMix64).
/// </summary>
public sealed class SeededRandom
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    // A double holds this many binary digits.
    private const int DoubleBits = 53;
    private const double DoubleStep = 1.0 / (1UL << DoubleBits);

    // Of the sum of eight random bytes.
    private const int ByteSumMean = 1020;
    private const double ByteSumDeviation = 209.0215;

    private ulong state;

    /// <summary>Starts the stream that belongs to <paramref name="seed"/>.</summary>
    public SeededRandom(long seed) => state = Mix((ulong)seed + Increment);

    /// <summary>A number from 0 up to, but not including, 1.</summary>
    public double NextDouble() => (NextBits() >> (64 - DoubleBits)) * DoubleStep;

    /// <summary>A whole number from 0 up to, but not including, <paramref name="count"/>.</summary>
    public int Next(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);

        // The upper half of the bits serves as a fraction of 2^32.
        ulong fraction = NextBits() >> 32;
        return (int)((fraction * (ulong)count) >> 32);
    }

    /// <summary>A bell-shaped number with mean 0 and standard deviation 1, never beyond 4.9.</summary>
    public double NextNormal() => Normal(NextBits());

    internal static long Derive(long seed, Purpose purpose, long first = 0, long second = 0)
    {
        ulong bits = Mix((ulong)seed + Increment);
        bits = Mix(bits + (ulong)purpose);
        bits = Mix(bits + (ulong)first);
        bits = Mix(bits + (ulong)second);
        return (long)bits;
    }

    internal static SeededRandom For(long seed, Purpose purpose, long first = 0, long second = 0) =>
        new(Derive(seed, purpose, first, second));

    internal ulong NextBits()
    {
        state += Increment;
        return Mix(state);
    }

    internal bool Chance(double probability) => NextDouble() < probability;

    internal int Between(int least, int most) => least + Next(most - least + 1);

    internal double LogUniform(double least, double most)
    {
        double logRange = PortableMath.Log(most / least);
        return least * PortableMath.Exp(NextDouble() * logRange);
    }

    internal T Pick<T>(IReadOnlyList<T> items) => items[Next(items.Count)];

    /// <summary>An index, each as likely as its weight.</summary>
    internal int PickByWeight(double[] weights)
    {
        double left = NextDouble() * weights.Sum();
        for (int at = 0; at < weights.Length; at++)
        {
            left -= weights[at];
            if (left < 0)
                return at;
        }

        // Only rounding leads here.
        return 0;
    }

    internal List<T> Sample<T>(IEnumerable<T> items, int count)
    {
        T[] all = [.. items];
        Shuffle<T>(all);
        return [.. all.Take(count)];
    }

    internal void Shuffle<T>(Span<T> items)
    {
        for (int last = items.Length - 1; last > 0; last--)
        {
            int other = Next(last + 1);
            (items[last], items[other]) = (items[other], items[last]);
        }
    }

    // The sum of eight random bytes: close to normal, and free of the platform's own log and cos.
    private static double Normal(ulong bits)
    {
        const ulong EvenBytes = 0x00FF00FF00FF00FF;
        const ulong OneInEachQuarter = 0x0001000100010001;

        // Each 16-bit quarter gets the sum of its two bytes, and the product adds all four up in the top quarter.
        ulong pairSums = (bits & EvenBytes) + ((bits >> 8) & EvenBytes);
        ulong sum = (pairSums * OneInEachQuarter) >> 48;

        return ((long)sum - ByteSumMean) * (1 / ByteSumDeviation);
    }

    // The shifts and multipliers are SplitMix64's own.
    internal static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}

/// <summary>Keeps the random streams of one seed apart. Stored runs depend on the numbers.</summary>
internal enum Purpose
{
    Weights = 1,
    Selection = 2,
    Samples = 3,
    Folds = 4,
    Breeding = 5,
    FinalModel = 6,
    Validation = 7,
    Noise = 8,
    Trials = 9,
    Evaluations = 10,
    HoldoutSplit = 11,
    Stability = 12,
    Distillation = 13,
    Horizon = 14,
    Intervals = 15,
    Reasons = 16,
    Importance = 17,
}
