using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Policies;

/// <summary>
/// Estimates the discounted return that follows a state, by two rectified layers. It only teaches the policy, and is no
/// part of the model. The first neuron of each layer is held at 1, and so carries the next one's biases.
/// </summary>
internal sealed class Critic
{
    private const int Width = 64;

    // So much of the scale of its outputs comes from each new batch.
    private const double ShareOfABatch = 0.2;

    private readonly float[] weights;
    private readonly Adam optimiser;
    private readonly int inputs;

    // Its network gives a value's distance from this centre, in these spreads. A spread of 0 is unknown.
    private (double Centre, double Spread) unit;
    private Scratch? scratch;

    private Critic(float[] weights, Adam optimiser, (double, double) unit)
    {
        this.weights = weights;
        this.optimiser = optimiser;
        this.unit = unit;
        inputs = (weights.Length / Width) - Width - 1;
    }

    /// <summary>The weights that read the inputs.</summary>
    public Matrix First => LayersIn(weights).First;

    public static Critic Random(int inputs, SeededRandom random)
    {
        // The last layer comes first in the array, so that further inputs go at its end.
        float Draw(int fanIn) => (float)(random.NextNormal() * Math.Sqrt(2.0 / fanIn));
        float[] weights =
        [
            .. new float[Width],
            .. Enumerable.Range(0, Width * Width).Select(_ => Draw(Width)),
            .. Enumerable.Range(0, inputs * Width).Select(_ => Draw(inputs)),
        ];
        return new Critic(weights, Adam.For(weights.Length), unit: default);
    }

    public static Critic Read(BinaryReader reader) =>
        new(reader.ReadArray<float>(), Adam.Read(reader), (reader.ReadDouble(), reader.ReadDouble()));

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(weights);
        optimiser.Write(writer);
        writer.Write(unit.Centre);
        writer.Write(unit.Spread);
    }

    /// <summary>The same values, from more inputs.</summary>
    public Critic Widened(int allInputs)
    {
        IEnumerable<int> added = Enumerable.Repeat(StoredArrays.New, (allInputs - inputs) * Width);
        int[] sources = [.. Enumerable.Range(0, weights.Length), .. added];
        return new Critic(weights.Carried(sources, 0), optimiser.Grown(sources), unit);
    }

    /// <summary>Of so many states, given as standardised inputs.</summary>
    public float[] ValuesOf(Matrix states, int count)
    {
        float[] values = new float[count];
        for (int first = 0; first < count; first += Minibatches.Size)
        {
            int some = Math.Min(Minibatches.Size, count - first);
            Scratch own = Forward(states.From(first), some);
            for (int state = 0; state < some; state++)
                values[first + state] = (float)(unit.Centre + (unit.Spread * OutputOf(own.Upper[state])));
        }

        return values;
    }

    /// <summary>Learns the targets of some states.</summary>
    public void Fit(Matrix states, float[] targets, Minibatches batches, float rate)
    {
        FollowScaleOf(Moments.Of(batches.States.Select(state => (double)targets[state])));
        Matrix gathered = Matrix.Zeros(Minibatches.Size, inputs);
        float[] wanted = new float[Minibatches.Size];
        foreach (ArraySegment<int> batch in batches.All())
        {
            for (int row = 0; row < batch.Count; row++)
            {
                states[batch[row]][..inputs].CopyTo(gathered[row]);
                wanted[row] = (float)((targets[batch[row]] - unit.Centre) / unit.Spread);
            }

            Learn(gathered, wanted.AsSpan(0, batch.Count), rate);
        }
    }

    private static (Matrix First, Matrix Second, Matrix Last) LayersIn(float[] all) =>
        (new(all, Width + (Width * Width), Width), new(all, Width, Width), new(all, 0, Width));

    [MethodImpl(Jit.Hot)]
    private static void Rectify(Matrix layer, int states)
    {
        foreach (ref Vector256<float> sums in Vectors(layer.Cells.AsSpan(0, states * Width)))
            sums &= Vector256.GreaterThan(sums, Vector256<float>.Zero);
        for (int state = 0; state < states; state++)
            layer[state][0] = 1;
    }

    /// <summary>An error signal passes only through the neurons that were active.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Mask(Matrix signals, Matrix layer, int states)
    {
        Span<Vector256<float>> passed = Vectors(signals.Cells.AsSpan(0, states * Width));
        Span<Vector256<float>> active = Vectors(layer.Cells);
        for (int at = 0; at < passed.Length; at++)
            passed[at] &= Vector256.GreaterThan(active[at], Vector256<float>.Zero);
        for (int state = 0; state < states; state++)
            signals[state][0] = 0;
    }

    private static Span<Vector256<float>> Vectors(Span<float> cells) =>
        MemoryMarshal.Cast<float, Vector256<float>>(cells);

    // The last layer changes with the scale, so that the values stay (van Hasselt et al. 2016).
    private void FollowScaleOf(Moments targets)
    {
        double share = unit.Spread == 0 ? 1 : ShareOfABatch;
        double centre = unit.Centre + (share * (targets.Mean - unit.Centre));
        double distance = targets.Mean - centre;
        double variance = (targets.Spread * targets.Spread) + (distance * distance);
        double spread = Math.Sqrt(((1 - share) * unit.Spread * unit.Spread) + (share * variance));
        if (unit.Spread > 0)
        {
            foreach (ref float weight in weights.AsSpan(0, Width))
                weight *= (float)(unit.Spread / spread);
            weights[0] += (float)((unit.Centre - centre) / spread);
        }

        unit = (centre, spread);
    }

    private Scratch Forward(Matrix states, int count)
    {
        Scratch own = scratch ??= new Scratch(weights.Length);
        (Matrix first, Matrix second, _) = LayersIn(weights);
        own.Lower.Clear(count);
        own.Lower.AddProduct(states, first, count, inputs);
        Rectify(own.Lower, count);
        own.Upper.Clear(count);
        own.Upper.AddProduct(own.Lower, second, count, Width);
        Rectify(own.Upper, count);
        return own;
    }

    // Eight running sums, and then those in their order: the same bits on every processor.
    [MethodImpl(Jit.Hot)]
    private float OutputOf(Span<float> upper)
    {
        Span<Vector256<float>> states = Vectors(upper);
        Span<Vector256<float>> last = Vectors(weights);
        Vector256<float> sums = Vector256<float>.Zero;
        for (int at = 0; at < states.Length; at++)
            sums = Vector256.FusedMultiplyAdd(states[at], last[at], sums);

        float output = 0;
        for (int at = 0; at < Vector256<float>.Count; at++)
            output += sums[at];
        return output;
    }

    [MethodImpl(Jit.Hot)]
    private void Learn(Matrix states, ReadOnlySpan<float> wanted, float rate)
    {
        int count = wanted.Length;
        Scratch own = Forward(states, count);
        for (int state = 0; state < count; state++)
            own.Errors[state][0] = (OutputOf(own.Upper[state]) - wanted[state]) / count;

        (_, Matrix second, Matrix last) = LayersIn(weights);
        own.OfUpper.Clear(count);
        own.OfUpper.AddProduct(own.Errors, last, count, terms: 1);
        Mask(own.OfUpper, own.Upper, count);
        own.Backward.Transpose(second, Width, Width);
        own.OfLower.Clear(count);
        own.OfLower.AddProduct(own.OfUpper, own.Backward, count, Width);
        Mask(own.OfLower, own.Lower, count);

        Array.Clear(own.Gradient);
        (Matrix ofFirst, Matrix ofSecond, Matrix ofLast) = LayersIn(own.Gradient);
        ofLast.AddProduct(own.Errors.Transposed, own.Upper, rows: 1, count);
        ofSecond.AddProduct(own.Lower.Transposed, own.OfUpper, Width, count);
        ofFirst.AddProduct(states.Transposed, own.OfLower, inputs, count);
        optimiser.Descend(weights, own.Gradient, rate);
    }

    /// <summary>The states of both layers for one minibatch, and the error signals of each.</summary>
    private sealed class Scratch(int weights)
    {
        public Matrix Lower { get; } = Matrix.Zeros(Minibatches.Size, Width);

        public Matrix Upper { get; } = Matrix.Zeros(Minibatches.Size, Width);

        public Matrix OfLower { get; } = Matrix.Zeros(Minibatches.Size, Width);

        public Matrix OfUpper { get; } = Matrix.Zeros(Minibatches.Size, Width);

        public Matrix Errors { get; } = Matrix.Zeros(Minibatches.Size, 1);

        /// <summary>The second layer's weights, transposed.</summary>
        public Matrix Backward { get; } = Matrix.Zeros(Width, Width);

        public float[] Gradient { get; } = new float[weights];
    }
}
