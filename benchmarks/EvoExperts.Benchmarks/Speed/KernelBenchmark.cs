using BenchmarkDotNet.Attributes;
using EvoExperts.Studies;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Benchmarks;

/// <summary>The time for one sample of the paper's network, in the twin and in the lanes.</summary>
[MemoryDiagnoser]
public class KernelBenchmark : IDisposable
{
    private const int Steps = 256;
    private static readonly Genome Paper = PaperNetworks
        .TwoExperts()
        .WithRule(LearningRule.Gradient, WinnerSelection.Soft);
    private readonly LaneNetwork lanes = new(Paper, Loss.Squared, seed: 1);
    private readonly ReferenceNetwork twin = new(Paper, Loss.Squared, seed: 1);
    private readonly SampleFeed feed = new GeneratedProblem(BitTasks.BitSwitch(oneHot: false)).OpenFeed(1);
    private readonly (double[] Inputs, double[] Targets)[] samples =
    [
        .. Enumerable
            .Range(0, Steps)
            .Select(step => step * 37)
            .Select(bits => (Bits(bits), Bits(bits % 2 == 1 ? ~bits : bits))),
    ];

    /// <summary>One trial, in plain double-precision code.</summary>
    [Benchmark(Baseline = true, OperationsPerInvoke = Steps)]
    public void Twin()
    {
        foreach ((double[] inputs, double[] targets) in samples)
            twin.Learn(inputs, targets, 0.01);
    }

    /// <summary>Sixteen trials, with the making of their samples.</summary>
    [Benchmark(OperationsPerInvoke = Steps * LaneNetwork.Lanes)]
    public void Lanes() => feed.Teach(lanes, Steps, 0.01, scored: true);

    /// <inheritdoc/>
    public void Dispose()
    {
        lanes.Dispose();
        GC.SuppressFinalize(this);
    }

    private static double[] Bits(int bits) => [.. Enumerable.Range(0, 8).Select(bit => (double)((bits >> bit) & 1))];
}
