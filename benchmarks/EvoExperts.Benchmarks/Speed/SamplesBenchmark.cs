using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Benchmarks;

/// <summary>Today's kernel beside an earlier one, on the genomes that searches of the shared tables evaluate.</summary>
internal static class SamplesBenchmark
{
    private const long Steps = 2048;
    private const int Turns = 3;

    public static void Run(string[] arguments)
    {
        var earlier = new EarlierKernel(arguments[1]);
        Measure.Header("table", "genomes", "mean parameters", "times the earlier");

        List<double> ratios = [];
        foreach (TableSearch search in TableSearch.OfTables(arguments[0], wanted: arguments[2..]))
        {
            var times = search.Genomes.ConvertAll(genome => Seconds(genome, search, earlier));
            ratios.Add(times.Sum(time => time.Earlier) / times.Sum(time => time.Today));
            double size = search.Genomes.Average(genome => genome.ParameterCount);
            Measure.Row(search.Name, search.Genomes.Count, (int)size, ratios[^1]);
        }

        Console.WriteLine($"\nGeometric mean: {Words.Number(Measure.GeometricMean(ratios), 3)}.");
    }

    /// <summary>Both learn the table's own rows, in turns.</summary>
    private static (double Today, double Earlier) Seconds(Genome genome, TableSearch search, EarlierKernel kernel)
    {
        using LaneNetwork network = search.NetworkOf(genome);
        RowFeed feed = search.OpenFeed();
        Problem problem = search.Problem;
        Action<long, double> teachEarlier = kernel.Teacher(
            genome,
            problem.Trials,
            problem.Scored.Samples,
            search.Order
        );
        List<double> today = [];
        List<double> earlier = [];
        for (int turn = 0; turn < Turns; turn++)
        {
            today.Add(Measure.Seconds(() => feed.Teach(network, Steps, TableSearch.Rate, scored: false)));
            earlier.Add(Measure.Seconds(() => teachEarlier(Steps, TableSearch.Rate)));
        }

        return (Measure.Median(today), Measure.Median(earlier));
    }
}
