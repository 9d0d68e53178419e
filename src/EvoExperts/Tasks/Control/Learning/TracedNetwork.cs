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
    private readonly Sixteen[] traces;
    private readonly float[] weights;

    public TracedNetwork(Genome genome, Loss loss, TrainingPlan plan)
    {
        network = new LaneNetwork(genome, loss, plan.Seed, plan.VectorBits);
        traces = new Sixteen[genome.ParameterCount];
        Outputs = new Sixteen[genome.Topology.Outputs.Length];
        weights = new float[traces.Length * Lanes];

        network.GetWeights(weights);
        ForAllLanes(lanes => lanes[0]);
    }

    /// <summary>Of the sample last considered; probabilities under a log loss.</summary>
    public Sixteen[] Outputs { get; }

    /// <summary>As of the last pooling, in parameter order.</summary>
    public float[] Weights => [.. weights.Where((_, at) => at % Lanes == 0)];

    /// <summary>The sum of the squares of its traces.</summary>
    public Sixteen Energy
    {
        [MethodImpl(Jit.Hot)]
        get
        {
            Sixteen sum = 0;
            foreach (Sixteen trace in traces)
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
        network.CopyPredictions(Sixteen.Floats(Outputs));
    }

    public void Credit(Span<Sixteen> byOutput, float kept) =>
        network.Credit(Sixteen.Floats(byOutput), Sixteen.Floats(traces), kept);

    public void Reinforce(Sixteen factor) => network.Reinforce(Sixteen.Floats(traces), Sixteen.Floats([factor]));

    /// <summary>Every lane goes on from the mean of what all have learned.</summary>
    public void Pool()
    {
        network.GetWeights(weights);
        ForAllLanes(lanes => (float)(lanes.Sum / Lanes));
    }

    public void Dispose() => network.Dispose();

    private void ForAllLanes(Func<Sixteen, float> choose)
    {
        foreach (ref Sixteen lanes in MemoryMarshal.Cast<float, Sixteen>(weights.AsSpan()))
            lanes = choose(lanes);
        network.SetWeights(weights);
    }
}
