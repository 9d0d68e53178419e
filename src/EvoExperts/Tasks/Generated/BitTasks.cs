using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Tasks on random bits, which make a step for all lanes in a few instructions.</summary>
internal static class BitTasks
{
    // The bit switch reads and writes this many bits: the one that chooses, and the data bits.
    private const int SwitchBits = 8;

    private const int WordBits = 32;
    private const int SignBit = WordBits - 1;

    private interface IBitTask
    {
        void Write(ref RandomWords words, Span<Vector512<float>> sample);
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
        private const int SpareBits = WordBits - SwitchBits;

        [MethodImpl(Jit.Inline)]
        public void Write(ref RandomWords words, Span<Vector512<float>> sample)
        {
            Vector512<uint> bits = words.Next();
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
        public void Write(ref RandomWords words, Span<Vector512<float>> sample)
        {
            Vector512<uint> bits = words.Next();
            bool fitsOneWord = addressBits + (1 << addressBits) <= WordBits;
            Vector512<uint> data = fitsOneWord ? bits >> addressBits : words.Next();
            Vector512<uint> chosen = data;
            for (int input = 0; input < addressBits; input++, bits >>= 1)
            {
                sample[input] = SignedLowBit(bits);

                // Each set address bit shifts the chosen data bit nearer to the low end. The first is the most significant.
                int placeValue = 1 << (addressBits - 1 - input);
                Vector512<uint> isSet = Vector512<uint>.Zero - (bits & Vector512<uint>.One);
                chosen = Vector512.ConditionalSelect(isSet, chosen >> placeValue, chosen);
            }

            for (int input = addressBits; input < sample.Length - 1; input++, data >>= 1)
                sample[input] = SignedLowBit(data);
            sample[^1] = LowBit(chosen);
        }
    }

    private readonly struct Parity : IBitTask
    {
        public void Write(ref RandomWords words, Span<Vector512<float>> sample)
        {
            Vector512<uint> bits = words.Next();
            Vector512<uint> second = bits >> 1;
            sample[0] = SignedLowBit(bits);
            sample[1] = SignedLowBit(second);
            sample[2] = LowBit(bits ^ second);
        }
    }

    private sealed class Writer<T>(T task, int width, long seed)
        where T : struct, IBitTask
    {
        private RandomWords generator = new(seed);

        [MethodImpl(Jit.Hot)]
        public void Write(Span<float> steps)
        {
            RandomWords words = generator;
            Span<Vector512<float>> samples = MemoryMarshal.Cast<float, Vector512<float>>(steps);
            for (; !samples.IsEmpty; samples = samples[width..])
                task.Write(ref words, samples[..width]);
            generator = words;
        }
    }
}
