using System.Buffers;
using System.Reflection;
using Parquet;
using Parquet.Meta;

namespace EvoExperts.Data;

/// <summary>Parts of Parquet.Net that are not public. A later version may lack them; its package is tested with this one.</summary>
internal static class ParquetInternals
{
    private const BindingFlags Directly = BindingFlags.DoNotWrapExceptions;

    /// <summary>Null if the library has another parser for that record of the format.</summary>
    public static T? TryParse<T>(Stream from)
        where T : class
    {
        MethodInfo? parse = typeof(T).GetMethod("Read", BindingFlags.Static | BindingFlags.NonPublic);
        if (
            parse?.GetParameters() is not [var protocol]
            || protocol.ParameterType.GetConstructor([typeof(Stream)]) is not { } open
        )
            return null;

        return (T?)parse.Invoke(null, Directly, binder: null, [open.Invoke([from])], culture: null);
    }

    public static T Parse<T>(Stream from)
        where T : class => TryParse<T>(from) ?? throw OtherVersion();

    public static void Write(FileMetaData footer, Stream to)
    {
        MethodInfo write = typeof(FileMetaData).GetMethod("Write", BindingFlags.Instance | BindingFlags.NonPublic)
            ?? throw OtherVersion();
        ConstructorInfo open = write.GetParameters()[0].ParameterType.GetConstructor([typeof(Stream)])
            ?? throw OtherVersion();
        write.Invoke(footer, Directly, binder: null, [open.Invoke([to])], culture: null);
    }

    public static async Task<byte[]> Unpack(CompressionCodec codec, byte[] packed, int length)
    {
        if (codec == CompressionCodec.UNCOMPRESSED)
            return packed;

        object? compressor = typeof(ParquetReader)
            .Assembly.GetType("Parquet.File.Compressor")
            ?.GetProperty("Instance")
            ?.GetValue(null);
        MethodInfo unpack = compressor?.GetType().GetMethod("Decompress") ?? throw OtherVersion();
        object[] arguments = [(CompressionMethod)codec, new MemoryStream(packed), length];
        using IMemoryOwner<byte> bytes = await (ValueTask<IMemoryOwner<byte>>)
            unpack.Invoke(compressor, Directly, binder: null, arguments, culture: null)!;
        return bytes.Memory.ToArray();
    }

    private static InputException OtherVersion() =>
        new(
            "it has flags or 16-bit floats, which need the version of Parquet.Net that EvoExperts names. Use that, or write the file as CSV."
        );
}
