using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

internal static class AlignedFloats
{
    /// <summary>Floats that never move and start on a cache line; a vector that straddles two takes twice as long to load.</summary>
    public static unsafe Memory<float> Allocate(int length)
    {
        float[] floats = GC.AllocateUninitializedArray<float>(length + 16, pinned: true);
        return floats.AsMemory((int)(-(nint)Unsafe.AsPointer(ref floats[0]) & 63) / sizeof(float), length);
    }
}
