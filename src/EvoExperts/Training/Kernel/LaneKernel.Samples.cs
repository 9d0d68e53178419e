using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

// From a batch to the inputs' states and the targets.
internal sealed unsafe partial class LaneKernel<T>
{
    // How many steps ahead a table's row is fetched into the cache.
    private const int PrefetchDistance = 4;

    [MethodImpl(Jit.Inline)]
    private void Load(float* values, in Batch batch, int step)
    {
        if (batch.Rows.IsEmpty)
            LoadLanes(values + ((long)step * memory.Columns * Genome.Trials) + firstLane);
        else
            LoadRow(values, batch, step);
    }

    [MethodImpl(Jit.Inline)]
    private void LoadLanes(float* sample)
    {
        T* slot = state + 1;
        foreach (int column in memory.Program.InputColumns)
        {
            *slot = *(T*)(sample + (column * Genome.Trials));
            slot++;
        }

        sample += memory.InputCount * Genome.Trials;
        T* target = targets;
        T* end = target + memory.OutputSlots.Length;
        for (; target < end; target++, sample += Genome.Trials)
            *target = *(T*)sample;
    }

    [MethodImpl(Jit.Inline)]
    private void LoadRow(float* table, in Batch batch, int step)
    {
        if (Sse.IsSupported && step + PrefetchDistance < batch.Count)
        {
            float* upcoming = table + ((long)batch.Rows[step + PrefetchDistance] * memory.Columns);
            foreach (int column in memory.ColumnsToFetch)
                Sse.Prefetch0(upcoming + column);
        }

        float* sample = LoadTargets(table, batch, step);
        T* slot = state + 1;
        foreach (int column in memory.Program.InputColumns)
        {
            *slot = T.All(sample[column]);
            slot++;
        }
    }

    /// <summary>With the row's mask. Returns where the row starts.</summary>
    [MethodImpl(Jit.Inline)]
    private float* LoadTargets(float* table, in Batch batch, int step)
    {
        int row = batch.Rows[step];
        float* sample = table + ((long)row * memory.Columns);
        float* wanted = sample + memory.InputCount;
        T* end = targets + memory.OutputSlots.Length;
        for (T* target = targets; target < end; target++, wanted++)
            *target = T.All(*wanted);

        if (batch.Masks is { } masks)
        {
            int pattern = masks.PatternOfRow[row];
            *mask = Unsafe.As<float, T>(ref masks.Patterns[(pattern * Genome.Trials) + firstLane]);
        }

        return sample;
    }
}
