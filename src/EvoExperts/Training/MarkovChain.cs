namespace EvoExperts.Training;

/// <summary>What one trial of a group under the markov rule has learned and remembers. Each array has an entry for each member.</summary>
/// <param name="Beliefs">The chance that it was in charge of the last sample.</param>
/// <param name="Variances">Of its expert's errors, for each output.</param>
/// <param name="Counts">How often each member has followed it, itself included.</param>
internal sealed record MarkovChain(float[] Beliefs, float[] Variances, float[][] Counts)
{
    /// <summary>A new expert counts as having stayed so often, and left once.</summary>
    public const float FirstStays = 20;

    /// <summary>Errors are taken to follow Student's t with so many degrees of freedom, so that one large one proves little.</summary>
    public const float Freedom = 6;

    /// <summary>A variance is that of about so many of its expert's last samples, and of these few at first.</summary>
    public const float RecentSamples = 50;
    public const float FirstSamples = 4;

    /// <summary>No sample counts for more than so many times the variance.</summary>
    public const float LargestError = 9;
    public const float LeastVariance = 1e-6f;

    /// <summary>Counts fade by this share at each stay, so that they follow about the last 10,000, down to a floor.</summary>
    public const float Fading = 1e-4f;
    public const float LeastCount = 1e-4f;

    /// <summary>A new expert among old ones learns faster by this many times the rate, and by half as many after so many stays.</summary>
    public const float YouthfulPace = 9;
    public const float StaysOfYouth = 30;

    // A spare expert is unlikely enough that it takes two samples which no other can explain to give it a turn.
    private const float ChanceOfASpare = 1e-5f;

    public int Members => Beliefs.Length;

    /// <summary>The member that was most likely in charge of the last sample.</summary>
    public int InCharge => Array.IndexOf(Beliefs, Beliefs.Max());

    /// <summary>In the order of the group's traces, in which the last winner follows the variances.</summary>
    public float[] Traces => [.. Beliefs, .. Variances, .. new float[Members], .. Counts.SelectMany(row => row)];

    public static int TraceCount(int members) => members * (3 + members);

    public static MarkovChain OfTraces(float[] traces, int members) =>
        new(traces[..members], traces[members..(2 * members)], [.. traces[(3 * members)..].Chunk(members)]);

    /// <summary>Before the first sample.</summary>
    public static MarkovChain Untaught(int members) =>
        new(
            [.. Enumerable.Repeat(1f / members, members)],
            [.. Enumerable.Repeat(1f, members)],
            [.. Enumerable.Range(0, members).Select(member => FirstCounts(member, members))]
        );

    public static float[] FirstCounts(int member, int members) =>
        [.. Enumerable.Range(0, members).Select(next => next == member ? FirstStays : 1f / Math.Max(1, members - 1))];

    /// <summary>Whether the member has been in charge for long enough to stand for a law of its own.</summary>
    public bool IsEstablished(int member) => Counts[member][member] >= 2 * FirstStays;

    public bool HasSpare => !Enumerable.Range(0, Members).All(IsEstablished);

    /// <summary>The chance of each member to follow one.</summary>
    public double[] Transitions(int member)
    {
        double total = Counts[member].Sum(count => (double)count);
        return Array.ConvertAll(Counts[member], count => count / total);
    }

    /// <summary>The beliefs at the start of a sequence: each member's share of the samples so far.</summary>
    public float[] UsualBeliefs()
    {
        float[] totals = Array.ConvertAll(Counts, row => row.Sum());
        float all = totals.Sum();
        return Array.ConvertAll(totals, total => total / all);
    }

    /// <summary>With one more member, whose wide variance gives it the samples that no other can explain.</summary>
    public MarkovChain WithASpare()
    {
        // The spare before it has a law by now, and may follow any other.
        float[] Widened(float[] row) =>
            [.. row.Select(count => Math.Max(count, 1f / Members)), Math.Max(LeastCount, ChanceOfASpare * row.Sum())];
        float variance = Math.Max(1, Variances.Max());
        return new(
            [.. Beliefs, 0],
            [.. Variances, variance],
            [.. Counts.Select(Widened), FirstCounts(Members, Members + 1)]
        );
    }
}
