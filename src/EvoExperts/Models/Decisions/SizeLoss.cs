using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>
/// The pinball loss on a logarithmic scale. Each output learns the logarithm of the size that its target exceeds in one row of
/// twenty, so quiet rows are fitted as well as noisy ones. An error to the other side is a target below 0.
/// </summary>
internal sealed class SizeLoss : ILoss
{
    private const float Tail = 0.05f;

    // Where errors never go to one side, its size would fall for ever.
    private const float LeastLog = -9;

    public float Evaluate(ReadOnlySpan<float> outputs, ReadOnlySpan<float> targets, Span<float> gradient)
    {
        float loss = 0;
        for (int side = 0; side < outputs.Length; side++)
        {
            float logarithm = targets[side] > 0 ? Math.Max(LeastLog, (float)PortableMath.Log(targets[side])) : LeastLog;
            float excess = logarithm - outputs[side];
            gradient[side] = excess > 0 ? Tail - 1 : Tail;
            loss -= gradient[side] * excess;
        }

        return loss;
    }
}
