using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A network with an eligibility trace for each weight. Its lanes start alike, and are pooled now and then.</summary>
internal sealed class TracedNetwork : IDisposable
{
    private const int Lanes = LaneNetwork.Lanes;

    private readonly LaneNetwork network;
    private readonly LaneVector[] traces;
    private readonly float[] weights;

    public TracedNetwork(Genome genome, Loss loss, TrainingPlan plan)
    {
        network = new LaneNetwork(genome, loss, plan.Seed, plan.VectorBits);
        traces = new LaneVector[genome.ParameterCount];
        Outputs = new LaneVector[genome.Topology.Outputs.Length];
        weights = new float[traces.Length * Lanes];

        network.GetWeights(weights);
        ForAllLanes(lanes => lanes[0]);
    }

    /// <summary>Of the sample last considered; probabilities under a log loss.</summary>
    public LaneVector[] Outputs { get; }

    /// <summary>As of the last pooling, in parameter order.</summary>
    public float[] Weights => [.. weights.Where((_, at) => at % Lanes == 0)];

    /// <summary>The sum of the squares of its traces.</summary>
    public LaneVector Energy
    {
        [MethodImpl(Jit.Hot)]
        get
        {
            LaneVector sum = 0;
            foreach (LaneVector trace in traces)
                sum += trace * trace;
            return sum;
        }
    }

    public void StartEpisode()
    {
        Array.Clear(traces);
        network.Forget();
    }

    public void Consider(ReadOnlySpan<float> sample)
    {
        network.Consider(sample);
        network.CopyPredictions(LaneVector.Floats(Outputs));
    }

    public void Credit(Span<LaneVector> byOutput, float kept) =>
        network.Credit(LaneVector.Floats(byOutput), LaneVector.Floats(traces), kept);

    public void Reinforce(LaneVector factor) =>
        network.Reinforce(LaneVector.Floats(traces), LaneVector.Floats([factor]));

    /// <summary>Every lane goes on from the mean of what all have learned.</summary>
    public void Pool()
    {
        network.GetWeights(weights);
        ForAllLanes(lanes => (float)(lanes.Sum / Lanes));
    }

    public void Dispose() => network.Dispose();

    private void ForAllLanes(Func<LaneVector, float> choose)
    {
        foreach (ref LaneVector lanes in MemoryMarshal.Cast<float, LaneVector>(weights.AsSpan()))
            lanes = choose(lanes);
        network.SetWeights(weights);
    }
}
