namespace EvoExperts.Policies;

/// <summary>Several passes through some states, each in another order.</summary>
/// <param name="States">Their rows.</param>
/// <param name="Passes">How often each is learned.</param>
/// <param name="Seed">Decides the orders.</param>
internal sealed record Minibatches(int[] States, int Passes, long Seed)
{
    public const int Size = 128;

    /// <summary>Each holds until the next.</summary>
    public IEnumerable<ArraySegment<int>> All()
    {
        var random = new SeededRandom(Seed);
        int[] order = [.. States];
        int batches = (order.Length + Size - 1) / Size;
        for (int pass = 0; pass < Passes; pass++)
        {
            random.Shuffle<int>(order);
            for (int batch = 0; batch < batches; batch++)
            {
                int first = (int)((long)order.Length * batch / batches);
                int end = (int)((long)order.Length * (batch + 1) / batches);
                yield return new ArraySegment<int>(order, first, end - first);
            }
        }
    }
}
