using EvoExperts.Models;
using EvoExperts.Studies;
using EvoExperts.Tasks;
using EvoExperts.Testing;
using EvoExperts.Training;

namespace EvoExperts.Benchmarks;

/// <summary>Training speed on evolved, irregular networks of several sizes, and the latency of a prediction.</summary>
internal static class ChampionBenchmark
{
    public static void Run(string[] files)
    {
        using var folder = new Scratch();
        string table = folder.Write("table.csv", Synthetic.Regression(rows: 4000, inputs: 12, seed: 1));
        SearchResult Evolve(int most, int generations) =>
            Search.Run(
                new SearchOptions
                {
                    Data = table,
                    MaxParameters = most,
                    SizePrice = 0,
                    Steps = 4000,
                    Generations = generations,
                    Out = folder[$"run-{most}"],
                }
            );
        Genome paper = PaperNetworks.TwoExperts().WithRule(LearningRule.Gradient, WinnerSelection.Soft);
        Genome[] genomes =
            files.Length > 0
                ? [.. files.Select(Genome.Load)]
                : [Evolve(115, 60).Champion, Evolve(1050, 40).Champion, Evolve(11_000, 30).Champion];
        Measure.Header(
            "network",
            "links",
            "neurons",
            "billion weight updates/s",
            "share of the paper's network's",
            "the same at 256 bits",
            "in a long training",
            "share of the paper's then"
        );
        (double reference, double longReference) = (
            UpdatesPerSecond(paper, 0),
            UpdatesPerSecond(paper, 0, isLong: true)
        );
        foreach (Genome genome in genomes.Prepend(paper))
        {
            (double speed, double longSpeed) =
                genome == paper
                    ? (reference, longReference)
                    : (UpdatesPerSecond(genome, 0), UpdatesPerSecond(genome, 0, isLong: true));
            Measure.Row(
                genome == paper ? "the paper's" : "champion",
                genome.Links.Length,
                genome.Topology.Order.Count,
                speed / 1e9,
                speed / reference,
                UpdatesPerSecond(genome, 256) / reference,
                longSpeed / 1e9,
                longSpeed / longReference
            );
        }

        if (files.Length > 0)
            return;
        Model model = Evolve(520, 20).Model;
        Measure.Header("predicting one row", "networks", "parameters", "microseconds", "bytes allocated");
        Latency("single network", model.ToSingleNetwork());
        Latency("ensemble", model);
    }

    private static double UpdatesPerSecond(Genome genome, int bits, bool isLong = false)
    {
        const int Rows = 256;
        var random = new SeededRandom(1);
        float[] samples =
        [
            .. Enumerable
                .Range(0, Rows * (genome.Topology.Inputs.Length + genome.Topology.Outputs.Length))
                .Select(_ => (float)(0.5 * random.NextNormal())),
        ];
        var feed = new RowFeed(samples, [.. Enumerable.Range(0, Rows)]);
        using var network = new LaneNetwork(genome.WithoutWeights(), Loss.Squared, 1, bits);
        network.PrepareFor(isLong ? int.MaxValue : 0, scored: false);
        long steps = 100_000_000 / Workload.PerStep(genome);
        return (double)steps
            * LaneNetwork.Lanes
            * genome.ParameterCount
            / Measure.MedianSeconds(() => feed.Teach(network, steps, 0.001, scored: false));
    }

    private static void Latency(string name, Model model)
    {
        const int Repeats = 20_000;
        double[] inputs = [.. model.Inputs.Select((_, at) => 0.05 * at)],
            answers = new double[model.Outputs.Count];
        void PredictMany()
        {
            for (int repeat = 0; repeat < Repeats; repeat++)
                model.PredictInto(inputs, answers);
        }

        for (var warming = System.Diagnostics.Stopwatch.StartNew(); warming.ElapsedMilliseconds < 500; )
            PredictMany();
        double seconds = Measure.MedianSeconds(PredictMany);
        long before = GC.GetAllocatedBytesForCurrentThread();
        PredictMany();
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Measure.Row(
            name,
            model.Members.Sum(member => member.Trials),
            model.Members.Sum(member => member.Trials * member.Learner.Genome.ParameterCount),
            seconds / Repeats * 1e6,
            allocated
        );
    }
}
