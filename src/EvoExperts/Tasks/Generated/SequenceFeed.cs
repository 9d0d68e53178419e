using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A task's sequences, one after another.</summary>
internal sealed class SequenceSource(ISequenceTask task, SeededRandom random)
{
    private readonly int inputs = task.InputCount;
    private ISequence? sequence;

    /// <summary>Returns whether the sample is the first of its sequence.</summary>
    public bool Fill(Span<float> sample)
    {
        bool starts = sequence is null;
        sequence ??= task.Start(random);
        sample.Clear();
        if (!sequence.Fill(sample[..inputs], sample[inputs..]))
            sequence = null;
        return starts;
    }
}

/// <summary>Each lane has sequences of its own, which start at steps of their own.</summary>
internal sealed class SequenceFeed(ISequenceTask task, RowEncoder encoder, long seed) : SampleFeed
{
    private const int Lanes = LaneNetwork.Lanes;

    private readonly SequenceSource[] sources =
    [
        .. Enumerable
            .Range(0, Lanes)
            .Select(lane => new SequenceSource(task, SeededRandom.For(seed, Purpose.Samples, lane))),
    ];

    private readonly float[] sample = new float[encoder.SampleWidth];
    private readonly float[] step = new float[encoder.SampleWidth * Lanes];

    public override void Teach(LaneNetwork network, long steps, double rate, bool scored)
    {
        for (; steps > 0; steps--)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                if (sources[lane].Fill(sample))
                    network.Forget(lane);

                TaskAsTable.Standardise(sample, encoder);
                for (int column = 0; column < sample.Length; column++)
                    step[(column * Lanes) + lane] = sample[column];
            }

            network.Learn(Batch.PerLane(step, steps: 1), rate, scored);
        }
    }
}
