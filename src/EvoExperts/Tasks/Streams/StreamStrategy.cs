namespace EvoExperts.Tasks;

/// <summary>A stream is searched as a table is, but each row may be learned only once.</summary>
internal static class StreamStrategy
{
    public static SearchStrategy For(int rows, int scoredRows, bool hasPeaks) =>
        TableStrategy.Default with
        {
            // Those designs are made for many passes at a falling rate.
            Founders = new FounderSettings(),

            // Noise would blur the very predictions that a stream is scored on. Clipped errors would leave the peaks out of a mean.
            Mutations = TableStrategy.Default.Mutations with
            {
                UnusedGenes = hasPeaks ? ["inputNoise", "swapNoise", "errorClip"] : ["inputNoise", "swapNoise"],
                RescaleInputs = 0,
            },

            // Readable models take rows in any order, which says little of a stream.
            ReadableShare = 0,
            Final = new FinalSettings
            {
                WorkShare = 0.15,
                OnlySteps = rows,

                // Enough for the scored rows, and as many before them to warm up on.
                BaselineSteps = 2 * scoredRows,

                // The rate never fell, so it still suits.
                RateAfterwards = 1,
            },
        };
}
