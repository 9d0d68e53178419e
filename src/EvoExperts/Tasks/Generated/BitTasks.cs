using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Tasks on random bits. One xorshift generator per lane makes a whole step in a few instructions.</summary>
internal static class BitTasks
{
    private interface IBitTask
    {
        void Write(Vector512<uint> bits, Span<Vector512<float>> sample);
    }

    public static GeneratedTask BitSwitch(bool oneHot) => Create(oneHot ? "bit-switch-one-hot" : "bit-switch", 8, 8, LossKind.SquaredError, new Switch(oneHot));

    public static GeneratedTask Multiplexer(int addressBits)
    {
        int inputs = addressBits + (1 << addressBits);
        return Create($"mux-{inputs}", inputs, 1, LossKind.BinaryLogLikelihood, new Mux(addressBits)) with { SignedBits = true };
    }

    public static GeneratedTask Xor() => Create("xor", 2, 1, LossKind.BinaryLogLikelihood, default(Parity)) with { SignedBits = true };

    private static GeneratedTask Create<T>(string name, int inputs, int outputs, LossKind loss, T task)
        where T : struct, IBitTask =>
        new(name, inputs, outputs, loss, (seed, _) => new Writer<T>(task, inputs + outputs, seed).Write) { IsVectorised = true };

    [MethodImpl(Jit.Inline)]
    private static Vector512<float> LowBit(Vector512<uint> bits) => Vector512.ConvertToSingle((bits & Vector512<uint>.One).AsInt32());

    [MethodImpl(Jit.Inline)]
    private static Vector512<float> SignedLowBit(Vector512<uint> bits) => (bits << 31).AsSingle() ^ Vector512.Create(-1f);

    private readonly struct Switch(bool oneHot) : IBitTask
    {
        [MethodImpl(Jit.Inline)]
        public void Write(Vector512<uint> bits, Span<Vector512<float>> sample)
        {
            Vector512<uint> inverts = bits & Vector512<uint>.One, hot = ((bits >> 8) * 7) >> 24;
            for (int bit = 0; bit < 8; bit++, bits >>= 1)
            {
                Vector512<uint> value = oneHot && bit > 0 ? Vector512.Equals(hot, Vector512.Create((uint)bit - 1)) : bits;
                sample[bit] = LowBit(value);
                sample[bit + 8] = LowBit(value ^ inverts);
            }
        }
    }

    private readonly struct Mux(int addressBits) : IBitTask
    {
        [MethodImpl(Jit.Inline)]
        public void Write(Vector512<uint> bits, Span<Vector512<float>> sample)
        {
            Vector512<uint> data = bits >> addressBits;
            for (int input = 0; input < sample.Length - 1; input++, bits >>= 1)
            {
                sample[input] = SignedLowBit(bits);

                // The first address bit is the most significant.
                if (input < addressBits)
                    data = Vector512.ConditionalSelect(Vector512<uint>.Zero - (bits & Vector512<uint>.One), data >> (1 << (addressBits - 1 - input)), data);
            }

            sample[^1] = LowBit(data);
        }
    }

    private readonly struct Parity : IBitTask
    {
        public void Write(Vector512<uint> bits, Span<Vector512<float>> sample) =>
            (sample[0], sample[1], sample[2]) = (SignedLowBit(bits), SignedLowBit(bits >> 1), LowBit(bits ^ (bits >> 1)));
    }

    private sealed class Writer<T>(T task, int width, long seed)
        where T : struct, IBitTask
    {
        private Vector512<uint> generator = Vector512.Create([.. Enumerable.Range(0, LaneNetwork.Lanes).Select(lane => (uint)SeededRandom.Derive(seed, Purpose.Samples, lane) | 0x100)]);

        [MethodImpl(Jit.Hot)]
        public void Write(Span<float> steps)
        {
            Vector512<uint> bits = generator;
            for (Span<Vector512<float>> samples = MemoryMarshal.Cast<float, Vector512<float>>(steps); !samples.IsEmpty; samples = samples[width..])
            {
                bits ^= bits << 13;
                bits ^= bits >> 17;
                bits ^= bits << 5;

                // Xorshift's bits are parities of the step before; the product hides that.
                Vector512<uint> mixed = bits * 0x9E3779B1;
                task.Write(mixed ^ (mixed >> 15), samples[..width]);
            }

            generator = bits;
        }
    }
}
