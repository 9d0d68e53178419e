using System.Runtime.CompilerServices;
using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Policies;

/// <summary>A policy's passes through one batch, up the clipped objective.</summary>
/// <param name="learner">Has the noises, and takes the steps.</param>
/// <param name="policy">Its weights change.</param>
/// <param name="actions">What its outputs mean.</param>
/// <param name="batch">What it has played.</param>
/// <param name="states">The batch's inputs, standardised.</param>
internal sealed class ActorUpdate(
    ActorCritic learner,
    Policy policy,
    ActionSpace actions,
    Experience batch,
    Matrix states
)
{
    // An action whose likelihood has changed by this share in its advantage's direction teaches no more.
    private const float Clip = 0.2f;

    // One that has become far likelier against it counts no more than this.
    private const double MostRatio = 3;

    // The whole step is halved while it is beyond so many times the divergence that is wanted.
    private const double MostOvershoot = 2;
    private const int MostHalvings = 6;

    private readonly PolicyShape shape = policy.Shape;
    private readonly StochasticPolicy explorer = new(policy.Shape, actions, learner.Noises);
    private readonly Matrix features = Matrix.Zeros(Minibatches.Size, policy.Shape.Rows);
    private readonly Matrix sums = Matrix.Zeros(Minibatches.Size, policy.Shape.Stride);
    private readonly Matrix bySum = Matrix.Zeros(Minibatches.Size, policy.Shape.Stride);
    private readonly Matrix byNeuron = Matrix.Zeros(Minibatches.Size, Matrix.Padded(policy.Shape.Neurons));
    private readonly Matrix backward = Matrix.Zeros(policy.Shape.Stride, Matrix.Padded(policy.Shape.Neurons));
    private readonly Matrix byWeight = Matrix.Zeros(policy.Shape.Rows, policy.Shape.Stride);
    private readonly float[] byNoise = new float[learner.Noises.Length];

    /// <summary>Returns the divergence that the passes gave, before any halving.</summary>
    public double Run(float[] advantages, Minibatches batches, double wantedDivergence)
    {
        Moments all = Moments.Of(batches.States.Select(row => (double)advantages[row]));
        float[] standardised = Array.ConvertAll(advantages, advantage => (float)all.Standardise(advantage));
        double[] before = Likelihoods(batches.States);
        float[] weights = policy.Weights.Cells;
        float[] start = [.. weights];
        foreach (ArraySegment<int> rows in batches.All())
            Learn(rows, standardised, before);

        // The clip does not bind what other states' gradients do to a state, so a step can still go much too far.
        double first = DivergenceFrom(before, batches.States);
        double divergence = first;
        for (int halving = 0; halving < MostHalvings && divergence > MostOvershoot * wantedDivergence; halving++)
        {
            for (int at = 0; at < weights.Length; at++)
                weights[at] = (weights[at] + start[at]) / 2;
            divergence = DivergenceFrom(before, batches.States);
        }

        return first;
    }

    // Twice the squared distance of Hellinger is close to the divergence of Kullback and Leibler, and needs no log.
    private double DivergenceFrom(double[] before, int[] steps)
    {
        double[] after = Likelihoods(steps);
        IEnumerable<double> distances = steps.Select(row => Math.Sqrt(after[row] / before[row]) - 1);
        return distances.Average(distance => 2 * Math.Min(1, distance * distance));
    }

    private double[] Likelihoods(int[] steps)
    {
        double[] likelihoods = new double[batch.Rows];
        foreach (int[] rows in steps.Chunk(Minibatches.Size))
        {
            Forward(rows);
            for (int at = 0; at < rows.Length; at++)
                likelihoods[rows[at]] = explorer.Likelihood(sums[at], batch.ActionOf(rows[at]));
        }

        return likelihoods;
    }

    private void Forward(ReadOnlySpan<int> rows)
    {
        for (int at = 0; at < rows.Length; at++)
            states[rows[at]].CopyTo(features[at]);
        policy.Forward(features, sums, rows.Length);
    }

    [MethodImpl(Jit.Hot)]
    private void Learn(ReadOnlySpan<int> rows, float[] advantages, double[] before)
    {
        Forward(rows);
        bySum.Clear(rows.Length);
        Array.Clear(byNoise);
        for (int at = 0; at < rows.Length; at++)
        {
            float advantage = advantages[rows[at]];
            double ratio = explorer.Likelihood(sums[at], batch.ActionOf(rows[at])) / before[rows[at]];
            bool hasGoneFarEnough = advantage > 0 ? ratio > 1 + Clip : ratio < 1 - Clip;
            if (!hasGoneFarEnough)
                explorer.Slopes(-advantage * (float)Math.Min(ratio, MostRatio) / rows.Length, bySum[at], byNoise);
        }

        PassToNeurons(rows.Length);
        byWeight.Clear(shape.Rows);
        byWeight.AddProduct(features.Transposed, bySum, shape.Rows, rows.Length);

        // Neurons and gates read no neuron.
        for (int neuron = 0; neuron < shape.Neurons; neuron++)
            byWeight[shape.Inputs + neuron][..shape.FirstOutput].Clear();
        learner.Descend(policy, byWeight.Cells, byNoise);
    }

    [MethodImpl(Jit.Hot)]
    private void PassToNeurons(int count)
    {
        if (shape.Neurons == 0)
            return;

        backward.Transpose(policy.Weights.From(shape.Inputs), shape.Neurons, shape.Stride);
        byNeuron.Clear(count);
        byNeuron.AddProduct(bySum, backward, count, shape.Stride);
        for (int at = 0; at < count; at++)
        {
            for (int neuron = 0; neuron < shape.Neurons; neuron++)
                bySum[at][neuron] = sums[at][neuron] > 0 ? byNeuron[at][neuron] : 0;
        }
    }
}
