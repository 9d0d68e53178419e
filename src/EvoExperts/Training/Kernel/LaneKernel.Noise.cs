using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

// Noise on the inputs while a network learns.
internal sealed unsafe partial class LaneKernel<T>
{
    [MethodImpl(Jit.Inline)]
    private void AddNoise(float* values, in Batch batch, int step, long clock)
    {
        if (genes.SwapNoise > 0 && !batch.Rows.IsEmpty)
            SwapInputs(values, batch.Rows[step > 0 ? step - 1 : batch.Count - 1], clock);
        if (genes.InputNoise > 0)
            AddInputNoise(clock);
    }

    [MethodImpl(Jit.Hot)]
    private void AddInputNoise(long clock)
    {
        T spread = T.All((float)genes.InputNoise);
        uint position = NoiseTable.PositionAt(clock, memory.NoisePhase);
        fixed (float* table = NoiseTable.Values)
        {
            T* input = state + 1;
            T* end = state + memory.Program.FirstTap;
            for (; input < end; input++, position += NoiseTable.Stride)
                *input = T.MultiplyAdd(NoiseAt(table, position), spread, *input);
        }
    }

    /// <summary>Each lane takes some of its inputs from another row of the table.</summary>
    [MethodImpl(Jit.Hot)]
    private void SwapInputs(float* rows, int otherRow, long clock)
    {
        float* other = rows + ((long)otherRow * memory.Columns);
        T bar = T.All(NoiseTable.ExceededBy(genes.SwapNoise));

        // The complement puts these draws elsewhere in the table than those of the added noise.
        uint position = NoiseTable.PositionAt(~clock, memory.NoisePhase);
        fixed (float* table = NoiseTable.Values)
        {
            T* input = state + 1;
            foreach (int column in memory.Program.InputColumns)
            {
                *input = T.IfGreater(NoiseAt(table, position), bar, T.All(other[column]), *input);
                input++;
                position += NoiseTable.Stride;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private T NoiseAt(float* table, uint position) => *(T*)(table + (position % NoiseTable.Period) + firstLane);
}

/// <summary>Normal numbers that every step reads from another place: far cheaper than drawing them.</summary>
internal static class NoiseTable
{
    public const uint Period = 2048;

    /// <summary>Each input reads its lanes' noise beyond that of the input before.</summary>
    public const uint Stride = Genome.Trials + 1;

    // Fibonacci hashing scatters the steps over the table: multiply by 2^64 over the golden ratio, and keep the high bits.
    private const ulong GoldenMultiplier = 0x9E3779B97F4A7C15;
    private const int DroppedHashBits = 40;

    public static readonly float[] Values = Draw();

    private static readonly float[] Falling = [.. Values.Take((int)Period).OrderDescending()];

    [MethodImpl(Jit.Inline)]
    public static uint PositionAt(long clock, uint phase) =>
        (uint)((((ulong)clock * GoldenMultiplier) >> DroppedHashBits) + phase);

    /// <summary>The number that this share of all lie above.</summary>
    public static float ExceededBy(double share) => Falling[(int)(share * Period)];

    private static float[] Draw()
    {
        SeededRandom random = SeededRandom.For(0, Purpose.Noise);
        float[] half = new float[Period / 2];
        for (int at = 0; at < half.Length; at++)
            half[at] = (float)random.NextNormal();

        float[] balanced = [.. half, .. half.Select(value => -value)];
        random.Shuffle<float>(balanced);

        // The start is repeated, so that a whole vector can be read from any place in the period.
        return [.. balanced, .. balanced[..Genome.Trials]];
    }
}
