using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

internal static class AlignedFloats
{
    public const int CacheLineBytes = 64;
    private const int FloatsPerLine = CacheLineBytes / sizeof(float);

    /// <summary>
    /// Floats that never move and start on a cache line; a vector that straddles two takes twice as long to load.
    /// </summary>
    public static unsafe Memory<float> Allocate(int length)
    {
        float[] floats = GC.AllocateUninitializedArray<float>(length + FloatsPerLine, pinned: true);
        nint address = (nint)Unsafe.AsPointer(ref floats[0]);
        int bytesToNextLine = (int)(-address & (CacheLineBytes - 1));
        return floats.AsMemory(bytesToNextLine / sizeof(float), length);
    }
}
