using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Tasks on random bits. One xorshift generator per lane makes a whole step in a few instructions.</summary>
internal static class BitTasks
{
    // The bit switch reads and writes this many bits: the one that chooses, and the data bits.
    private const int SwitchBits = 8;

    private const int SignBit = 31;

    private interface IBitTask
    {
        void Write(Vector512<uint> bits, Span<Vector512<float>> sample);
    }

    public static GeneratedTask BitSwitch(bool oneHot)
    {
        string name = oneHot ? "bit-switch-one-hot" : "bit-switch";
        GeneratedTask task = Create(
            name,
            inputs: SwitchBits,
            outputs: SwitchBits,
            LossKind.SquaredError,
            new Switch(oneHot)
        );
        return task with { Subtasks = (2, (_, inputs, _) => AddressOf(inputs[..1])) };
    }

    public static GeneratedTask Multiplexer(int addressBits)
    {
        int dataBits = 1 << addressBits;
        int inputs = addressBits + dataBits;
        return YesOrNo($"mux-{inputs}", inputs, new Mux(addressBits)) with
        {
            Subtasks = (dataBits, (_, bits, _) => AddressOf(bits[..addressBits])),
        };
    }

    public static GeneratedTask Xor() => YesOrNo("xor", inputs: 2, default(Parity));

    private static int AddressOf(ReadOnlySpan<float> bits)
    {
        int address = 0;
        foreach (float bit in bits)
            address = (2 * address) + (bit > 0 ? 1 : 0);
        return address;
    }

    private static GeneratedTask YesOrNo<T>(string name, int inputs, T task)
        where T : struct, IBitTask
    {
        GeneratedTask created = Create(name, inputs, outputs: 1, LossKind.BinaryLogLikelihood, task);
        return created with { SignedBits = true };
    }

    private static GeneratedTask Create<T>(string name, int inputs, int outputs, LossKind loss, T task)
        where T : struct, IBitTask
    {
        // These tasks do not depend on the step number, so they have no use for its stride.
        SampleWriter OpenWriter(long seed, int stride) => new Writer<T>(task, inputs + outputs, seed).Write;
        return new GeneratedTask(name, inputs, outputs, loss, OpenWriter) { IsVectorised = true };
    }

    [MethodImpl(Jit.Inline)]
    private static Vector512<float> LowBit(Vector512<uint> bits) =>
        Vector512.ConvertToSingle((bits & Vector512<uint>.One).AsInt32());

    // A set bit flips the sign of -1.
    [MethodImpl(Jit.Inline)]
    private static Vector512<float> SignedLowBit(Vector512<uint> bits) =>
        (bits << SignBit).AsSingle() ^ Vector512.Create(-1f);

    private readonly struct Switch(bool oneHot) : IBitTask
    {
        private const int DataBits = SwitchBits - 1;
        private const int SpareBits = 32 - SwitchBits;

        [MethodImpl(Jit.Inline)]
        public void Write(Vector512<uint> bits, Span<Vector512<float>> sample)
        {
            Vector512<uint> inverts = bits & Vector512<uint>.One;

            // The spare bits, read as a fraction, choose the data bit that is set.
            Vector512<uint> fraction = bits >> SwitchBits;
            Vector512<uint> hot = (fraction * DataBits) >> SpareBits;

            for (int bit = 0; bit < SwitchBits; bit++)
            {
                Vector512<uint> value = bits;
                if (oneHot && bit > 0)
                    value = Vector512.Equals(hot, Vector512.Create((uint)bit - 1));

                sample[bit] = LowBit(value);
                sample[bit + SwitchBits] = LowBit(value ^ inverts);
                bits >>= 1;
            }
        }
    }

    private readonly struct Mux(int addressBits) : IBitTask
    {
        [MethodImpl(Jit.Inline)]
        public void Write(Vector512<uint> bits, Span<Vector512<float>> sample)
        {
            Vector512<uint> data = bits >> addressBits;
            for (int input = 0; input < sample.Length - 1; input++)
            {
                sample[input] = SignedLowBit(bits);

                // Each set address bit shifts the chosen data bit nearer to the low end.
                if (input < addressBits)
                {
                    // The first address bit is the most significant.
                    int placeValue = 1 << (addressBits - 1 - input);
                    Vector512<uint> isSet = Vector512<uint>.Zero - (bits & Vector512<uint>.One);
                    data = Vector512.ConditionalSelect(isSet, data >> placeValue, data);
                }

                bits >>= 1;
            }

            sample[^1] = LowBit(data);
        }
    }

    private readonly struct Parity : IBitTask
    {
        public void Write(Vector512<uint> bits, Span<Vector512<float>> sample)
        {
            Vector512<uint> second = bits >> 1;
            sample[0] = SignedLowBit(bits);
            sample[1] = SignedLowBit(second);
            sample[2] = LowBit(bits ^ second);
        }
    }

    private sealed class Writer<T>(T task, int width, long seed)
        where T : struct, IBitTask
    {
        // The three shifts of Marsaglia's 32-bit xorshift.
        private const int FirstShift = 13;
        private const int SecondShift = 17;
        private const int ThirdShift = 5;

        // Xorshift never leaves 0, so every lane starts with this bit set.
        private const uint StartingBit = 0x100;

        // An odd number near 2^32 over the golden ratio, and the shift that brings the product's better bits down.
        private const uint MixingFactor = 0x9E3779B1;
        private const int MixingShift = 15;

        private Vector512<uint> generator = Start(seed);

        [MethodImpl(Jit.Hot)]
        public void Write(Span<float> steps)
        {
            Vector512<uint> bits = generator;
            Span<Vector512<float>> samples = MemoryMarshal.Cast<float, Vector512<float>>(steps);
            while (!samples.IsEmpty)
            {
                bits ^= bits << FirstShift;
                bits ^= bits >> SecondShift;
                bits ^= bits << ThirdShift;

                // Xorshift's bits are parities of the step before; the product hides that.
                Vector512<uint> mixed = bits * MixingFactor;
                mixed ^= mixed >> MixingShift;

                task.Write(mixed, samples[..width]);
                samples = samples[width..];
            }

            generator = bits;
        }

        private static Vector512<uint> Start(long seed)
        {
            Span<uint> states = stackalloc uint[LaneNetwork.Lanes];
            for (int lane = 0; lane < states.Length; lane++)
                states[lane] = (uint)SeededRandom.Derive(seed, Purpose.Samples, lane) | StartingBit;
            return Vector512.Create<uint>(states);
        }
    }
}
