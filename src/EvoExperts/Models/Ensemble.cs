using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>A model's members at work on encoded samples. The single network has no vote, but is kept in step.</summary>
internal sealed class Ensemble(Member[] members, Member single, Loss loss, int outputCount)
{
    private readonly float[] memberOutputs = new float[outputCount];
    private readonly double[] losses = new double[members.Length];

    // In a model of one network the two are the same, and it must not take a row twice.
    private readonly Member? apart = members[0] == single ? null : single;

    /// <summary>For the last sample, the weighted mean of the members that have not diverged on it.</summary>
    public float[] Outputs { get; } = new float[outputCount];

    public double ShareLeftOut { get; private set; }

    /// <summary>Null where the weights are fixed.</summary>
    public Votes? Votes { get; set; }

    public bool HasMemory { get; } = members.Append(single).Any(member => member.HasMemory);

    public double WeightOf(int member) => members[member].Weight * (Votes?.ShareOf(member) ?? 1);

    public void Predict(ReadOnlySpan<float> sample, float bound, bool movesOn)
    {
        Weights weights = StartSum();
        for (int at = 0; at < members.Length; at++)
            Count(ref weights, at, members[at].TryPredict(sample, memberOutputs, bound, movesOn));

        ShareLeftOut = Finish(weights);
        if (movesOn)
            apart?.MoveOn(sample);
    }

    /// <summary>Leaves in <see cref="Outputs"/> what was predicted before.</summary>
    public void Learn(ReadOnlySpan<float> sample, float bound, double shareOfRate = 1)
    {
        Weights weights = StartSum();
        for (int at = 0; at < members.Length; at++)
        {
            Count(ref weights, at, members[at].TryLearn(sample, memberOutputs, bound, shareOfRate));
            if (Votes is not null)
                losses[at] = loss.Mean(memberOutputs, sample[^outputCount..], outputCount);
        }

        Finish(weights);
        Votes?.Note(losses);
        apart?.TryLearn(sample, memberOutputs, bound, shareOfRate);
    }

    public void MoveOn(ReadOnlySpan<float> sample)
    {
        foreach (Member member in members)
            member.MoveOn(sample);
        apart?.MoveOn(sample);
    }

    public void Forget()
    {
        foreach (Member member in members.Append(single).Where(member => member.HasMemory))
            member.Network.Forget();
    }

    /// <summary>What each member remembers of the present sequence, and then the single network. None if none has memory.</summary>
    public float[][] SaveMemories() =>
        HasMemory
            ? [.. members.Append(single).Select(member => member.HasMemory ? member.Network.SaveMemory() : [])]
            : [];

    public void RestoreMemories(float[][] memories)
    {
        foreach ((int at, Member member) in members.Append(single).Index().Where(one => one.Item.HasMemory))
            member.Network.RestoreMemory(memories.ElementAtOrDefault(at) ?? []);
    }

    private Weights StartSum()
    {
        Array.Clear(Outputs);
        return default;
    }

    private void Count(ref Weights weights, int member, bool isSound)
    {
        if (!isSound)
        {
            weights.LeftOut += WeightOf(member);
            return;
        }

        float weight = (float)WeightOf(member);
        weights.Counted += weight;
        for (int output = 0; output < Outputs.Length; output++)
            Outputs[output] += weight * memberOutputs[output];
    }

    /// <summary>Returns the share of the weight that was left out.</summary>
    private double Finish(Weights weights)
    {
        if (weights.Counted == 0)
            return 1;

        for (int output = 0; output < Outputs.Length; output++)
            Outputs[output] /= weights.Counted;
        return weights.LeftOut / (weights.LeftOut + weights.Counted);
    }

    private record struct Weights(float Counted, double LeftOut);
}
