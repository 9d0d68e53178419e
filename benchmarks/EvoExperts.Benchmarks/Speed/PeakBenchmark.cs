using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Benchmarks;

/// <summary>How much of the core's peak of multiply-adds the kernel reaches on the champions of real searches.</summary>
internal static class PeakBenchmark
{
    // A shared machine changes its speed from second to second, so all champions and the peak take many short turns.
    private const int Turns = 200;
    private const long Steps = 16_384;
    private const int RepeatsOfThePeak = 1_000_000;

    public static void Run(string[] arguments)
    {
        TableSearch[] searches = [.. TableSearch.OfTables(arguments[0], wanted: arguments[1..])];
        LaneNetwork[] networks = Array.ConvertAll(searches, search => search.NetworkOf(search.Champion));
        RowFeed[] feeds = Array.ConvertAll(searches, search => search.OpenFeed());
        double[] multiplyAdds = Array.ConvertAll(searches, MultiplyAddsOfATurn);
        List<double>[] shares = Array.ConvertAll(searches, _ => new List<double>());
        for (int turn = 0; turn < Turns; turn++)
        {
            for (int at = 0; at < searches.Length; at++)
            {
                double seconds = Measure.Seconds(() =>
                    feeds[at].Teach(networks[at], Steps, TableSearch.Rate, scored: false)
                );
                shares[at].Add(multiplyAdds[at] / seconds / Peak.Timed(RepeatsOfThePeak));
            }
        }

        Array.ForEach(networks, network => network.Dispose());
        Measure.Header("champion", "parameters", "median share of the peak", "lowest decile", "highest decile");
        foreach ((TableSearch search, List<double> own) in searches.Zip(shares))
        {
            own.Sort();
            Measure.Row(
                search.Name,
                search.Champion.ParameterCount,
                Words.Percent(Measure.Median(own)),
                Words.Percent(own[Turns / 10]),
                Words.Percent(own[^(Turns / 10)])
            );
        }

        Console.WriteLine($"\nThe mean of the medians is {Words.Percent(shares.Average(Measure.Median))}.");
    }

    /// <summary>For each weight a sum and an update, and one more to pass the error signal to any source but an input.</summary>
    private static double MultiplyAddsOfATurn(TableSearch search)
    {
        IEnumerable<Operation> tiles = new LaneProgram(search.Champion).Operations.Where(operation => operation.IsTile);
        double ofASample = tiles.Sum(tile => tile.Count * ((3 * tile.SourceCount) - tile.FixedSources));
        return ofASample * Steps * search.Problem.Trials;
    }
}
