using EvoExperts.Training;

namespace EvoExperts.Benchmarks;

/// <summary>
/// The other way to give credit through time (Williams and Zipser 1989): each remembered state carries its derivative
/// by every weight forwards. It is exact, and costs a backward pass and a copy of the weights for each such state.
/// </summary>
internal sealed class ForwardTraces(Genome genome, ReferenceNetwork network)
{
    private readonly Topology topology = genome.Topology;

    // For each neuron that is remembered, its traces from the latest step back.
    private readonly Dictionary<int, List<double[]>> traces = genome
        .Topology.Taps.Where(tap => genome.Topology.Level[tap.Neuron] > 0)
        .DistinctBy(tap => tap.Neuron)
        .ToDictionary(tap => tap.Neuron, _ => new List<double[]>());

    /// <summary>The gradient of the loss for the sample that was last predicted.</summary>
    public double[] Step(double[] targets)
    {
        double[] gradient = ThroughTime(network.OutputErrorSignals(targets));
        double[][] latest = [.. traces.Keys.Select(TraceOf)];
        foreach ((List<double[]> line, double[] trace) in traces.Values.Zip(latest))
        {
            line.Insert(0, trace);
            if (line.Count > Limits.Delay)
                line.RemoveAt(Limits.Delay);
        }

        return gradient;
    }

    private double[] TraceOf(int neuron)
    {
        double[] errorSignal = new double[topology.SourceCount];
        errorSignal[neuron] = 1;
        return ThroughTime(errorSignal);
    }

    private double[] ThroughTime(double[] errorSignal)
    {
        double[] gradient = network.Gradient(errorSignal);
        foreach (int source in topology.TapSources)
        {
            Tap tap = topology.TapOf(source);
            double[] trace = traces.GetValueOrDefault(tap.Neuron)?.ElementAtOrDefault(tap.Delay - 1) ?? [];
            for (int weight = 0; weight < trace.Length; weight++)
                gradient[weight] += errorSignal[source] * trace[weight];
        }

        return gradient;
    }
}
