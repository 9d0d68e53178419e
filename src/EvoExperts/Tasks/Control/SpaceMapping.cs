using System.Runtime.CompilerServices;
using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Scales observations into a network's inputs, and its outputs into actions.</summary>
internal sealed class SpaceMapping(RowEncoder encoder)
{
    private readonly (float Mean, float Factor)[] scales =
    [
        .. encoder.Scales.Select(scale => ((float)scale.Mean, (float)(1 / scale.Spread))),
    ];

    private readonly (float Centre, float Reach)[] bounds =
    [
        .. encoder.TargetScales.Select(unit => ((float)unit.Mean, (float)unit.Spread)),
    ];

    private readonly LaneVector[] sample = new LaneVector[encoder.SampleWidth];

    /// <summary>It holds until the next call.</summary>
    [MethodImpl(Jit.Inline)]
    public Span<float> SampleOf(LaneVector[] observations)
    {
        for (int at = 0; at < scales.Length; at++)
            sample[at] = (observations[at] - scales[at].Mean) * scales[at].Factor;
        return LaneVector.Floats(sample);
    }

    [MethodImpl(Jit.Inline)]
    public LaneVector WithinBounds(int at, LaneVector output) =>
        bounds[at].Centre + (bounds[at].Reach * output.Clamp(-1, 1));
}
