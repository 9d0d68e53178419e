using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EvoExperts.Data;

namespace EvoExperts.Policies;

/// <summary>How the arrays of a line are stored, and carried over to a child.</summary>
internal static class StoredArrays
{
    /// <summary>The source of a number that the parent did not have.</summary>
    public const int New = -1;

    public static void WriteArray<T>(this BinaryWriter writer, T[] values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes<T>(values));
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        int count = reader.ReadInt32();
        return MemoryMarshal.Cast<byte, T>(reader.ReadBytes(count * Unsafe.SizeOf<T>())).ToArray();
    }

    public static void WriteAll<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
            write(item);
    }

    public static T[] ReadAll<T>(this BinaryReader reader, Func<T> read)
    {
        int count = reader.ReadInt32();
        return [.. Enumerable.Range(0, count).Select(_ => read())];
    }

    public static void Write(this BinaryWriter writer, Moments moments) => writer.WriteArray([moments]);

    public static Moments ReadMoments(this BinaryReader reader) => reader.ReadArray<Moments>()[0];

    public static byte[] Encode(Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        write(writer);
        return bytes.ToArray();
    }

    public static T Decode<T>(byte[] bytes, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        return read(reader);
    }

    /// <summary>The value at each source, or the fresh one.</summary>
    public static T[] Carried<T>(this T[] values, int[] sources, T fresh) =>
        Array.ConvertAll(sources, source => source == New ? fresh : values[source]);
}
