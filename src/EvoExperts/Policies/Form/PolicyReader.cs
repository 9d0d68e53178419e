namespace EvoExperts.Policies;

/// <summary>Works out a policy's sums for one state at a time.</summary>
internal sealed class PolicyReader(PolicyShape shape)
{
    private readonly Matrix features = Matrix.Zeros(1, shape.Rows);
    private readonly Matrix sums = Matrix.Zeros(1, shape.Stride);

    /// <summary>They hold until the next call.</summary>
    public ReadOnlySpan<float> SumsOf(Policy policy, ReadOnlySpan<float> raw)
    {
        policy.Scales.Standardise(raw, features[0]);
        policy.Forward(features, sums, states: 1);
        return sums[0];
    }
}
