using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EvoExperts.Training;

/// <summary>
/// The inputs of a bundle's four rows. All trials share them, noise included, so a slot is four floats and not four
/// vectors. Here the lanes of a small vector are the rows.
/// </summary>
internal readonly unsafe struct BundleInputs
{
    public const int Rows = 4;

    private readonly KernelMemory memory;
    private readonly Lanes128* slots;

    public BundleInputs(KernelMemory memory, int pass)
    {
        this.memory = memory;
        slots = (Lanes128*)memory.Start(Region.BundleInputs, pass);
    }

    /// <summary>Laid out as [slot][row], from the constant on.</summary>
    public float* Values => (float*)slots;

    [MethodImpl(Jit.Hot)]
    public void Load(float* table, ReadOnlySpan<int> rows)
    {
        var samples = new Samples(table, memory.Columns, rows);
        *slots = Lanes128.All(1);

        Lanes128* inputs = slots + 1;
        int[] columns = memory.Program.InputColumns;
        int next = 0;
        while (next < columns.Length)
        {
            // The columns ascend, so the ends of four tell whether they are neighbours.
            int last = next + Rows - 1;
            if (Sse.IsSupported && last < columns.Length && columns[last] - columns[next] == Rows - 1)
            {
                samples.TransposeFour(columns[next], (float*)(inputs + next));
                next += Rows;
            }
            else
            {
                inputs[next] = samples[columns[next]];
                next++;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    public void AddNoise(long clock)
    {
        if (memory.Genome.Learning.SwapNoise > 0)
            Swap(NoiseTable.PositionAt(~clock, memory.NoisePhase));
        if (memory.Genome.Learning.InputNoise > 0)
            Jitter(NoiseTable.PositionAt(clock, memory.NoisePhase));
    }

    /// <summary>Each row takes some of its inputs from the one before, and the first from the last.</summary>
    [MethodImpl(Jit.Hot)]
    private void Swap(uint position)
    {
        Lanes128 bar = Lanes128.All(NoiseTable.ExceededBy(memory.Genome.Learning.SwapNoise));
        Lanes128* end = slots + memory.Program.FirstTap;
        fixed (float* noise = NoiseTable.Values)
        {
            for (Lanes128* slot = slots + 1; slot < end; slot++, position += NoiseTable.Stride)
            {
                Vector128<int> rowsBefore = Vector128.Create(3, 0, 1, 2);
                Vector128<float> turned = Vector128.Shuffle(*(Vector128<float>*)slot, rowsBefore);
                Lanes128 others = Unsafe.BitCast<Vector128<float>, Lanes128>(turned);
                *slot = Lanes128.IfGreater(NoiseAt(noise, position), bar, others, *slot);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Jitter(uint position)
    {
        Lanes128 spread = Lanes128.All((float)memory.Genome.Learning.InputNoise);
        Lanes128* end = slots + memory.Program.FirstTap;
        fixed (float* noise = NoiseTable.Values)
        {
            for (Lanes128* slot = slots + 1; slot < end; slot++, position += NoiseTable.Stride)
                *slot = Lanes128.MultiplyAdd(NoiseAt(noise, position), spread, *slot);
        }
    }

    /// <summary>For each row, the sum of its squares.</summary>
    [MethodImpl(Jit.Hot)]
    public Vector128<float> Energies()
    {
        Lanes128 energies = LaneMath<Lanes128>.AddSquares(default, slots, memory.Program.FirstTap);
        return Unsafe.BitCast<Lanes128, Vector128<float>>(energies);
    }

    [MethodImpl(Jit.Inline)]
    private static Lanes128 NoiseAt(float* noise, uint position) =>
        *(Lanes128*)(noise + (position % NoiseTable.Period));

    private readonly struct Samples(float* table, long columns, ReadOnlySpan<int> rows)
    {
        private readonly float* first = table + (rows[0] * columns);
        private readonly float* second = table + (rows[1] * columns);
        private readonly float* third = table + (rows[2] * columns);
        private readonly float* fourth = table + (rows[3] * columns);

        public Lanes128 this[nint column]
        {
            [MethodImpl(Jit.Inline)]
            get =>
                Unsafe.BitCast<Vector128<float>, Lanes128>(
                    Vector128.Create(first[column], second[column], third[column], fourth[column])
                );
        }

        /// <summary>Four neighbouring columns, with a quarter of the loads that they take one by one.</summary>
        [MethodImpl(Jit.Inline)]
        public void TransposeFour(nint column, float* slots)
        {
            Vector128<float> ofFirst = Vector128.Load(first + column);
            Vector128<float> ofSecond = Vector128.Load(second + column);
            Vector128<float> ofThird = Vector128.Load(third + column);
            Vector128<float> ofFourth = Vector128.Load(fourth + column);

            Vector128<float> upperLeft = Sse.UnpackLow(ofFirst, ofSecond);
            Vector128<float> upperRight = Sse.UnpackHigh(ofFirst, ofSecond);
            Vector128<float> lowerLeft = Sse.UnpackLow(ofThird, ofFourth);
            Vector128<float> lowerRight = Sse.UnpackHigh(ofThird, ofFourth);

            Sse.MoveLowToHigh(upperLeft, lowerLeft).Store(slots);
            Sse.MoveHighToLow(lowerLeft, upperLeft).Store(slots + Rows);
            Sse.MoveLowToHigh(upperRight, lowerRight).Store(slots + (2 * Rows));
            Sse.MoveHighToLow(lowerRight, upperRight).Store(slots + (3 * Rows));
        }
    }
}
