using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Samples made a few steps at a time, so that they leave the first-level cache to the weights.</summary>
internal sealed class GeneratedFeed : SampleFeed
{
    private const int ChunkFloats = 2048;

    private readonly SampleWriter write;
    private readonly int stepFloats;
    private readonly Memory<float> chunk;

    public GeneratedFeed(SampleWriter write, int width)
    {
        this.write = write;
        stepFloats = width * LaneNetwork.Lanes;

        int chunkSteps = Math.Max(1, ChunkFloats / stepFloats);
        chunk = AlignedFloats.Allocate(chunkSteps * stepFloats);
    }

    [MethodImpl(Jit.Hot)]
    public override void Teach(LaneNetwork network, long steps, double rate, bool scored)
    {
        Span<float> samples = chunk.Span;
        while (steps > 0)
        {
            int count = (int)Math.Min(steps, samples.Length / stepFloats);
            write(samples[..(count * stepFloats)]);
            network.Learn(Batch.PerLane(samples, count), rate, scored);
            steps -= count;
        }
    }
}

/// <summary>Samples made once, and read by every candidate of a search.</summary>
internal sealed class StoredFeed(float[] samples, int width) : SampleFeed
{
    private int position;

    public override void Teach(LaneNetwork network, long steps, double rate, bool scored)
    {
        int count = (int)steps;
        network.Learn(Batch.PerLane(samples.AsSpan(position), count), rate, scored);
        position += count * width * LaneNetwork.Lanes;
    }
}
