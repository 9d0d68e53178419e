using System.Buffers.Binary;

namespace EvoExperts.Data;

/// <summary>
/// A gzip file ends with the checksum and the length of its last part. Zeros may follow them, or stand in their place after a
/// download that broke off; and those would pass for an empty part.
/// </summary>
internal sealed class GzipEnding
{
    private const int TrailerBytes = 8;

    // The header of a part, with a name of usual length.
    private const int MostBytesKept = 512;
    private const int BlockBytes = 1 << 16;

    // The last bytes that are not padding, and as many zeros after them as a trailer may hold.
    private readonly byte[] tail;
    private readonly int filled;

    public GzipEnding(Stream file)
    {
        long end = EndOfAllButZeros(file);
        filled = (int)Math.Min(end, MostBytesKept);
        tail = new byte[filled + Math.Min(file.Length - end, TrailerBytes + 1)];
        file.Position = end - filled;
        file.ReadExactly(tail);
    }

    // What deflate makes of nothing, and the trailer of that. bgzip ends each file with such a part.
    private static ReadOnlySpan<byte> EmptyPart => [3, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    /// <summary>Whether the file was whole, given what it unpacked to.</summary>
    public bool Confirms(Stream content)
    {
        if (tail.EndsWith(EmptyPart) && tail.AsSpan().IndexOf(Archives.GzipSignature) >= 0)
            return true;

        // The upper bytes of a length may be zeros themselves.
        int lastEnd = Math.Min(tail.Length, filled + sizeof(uint) - 1);
        for (int end = Math.Max(filled, TrailerBytes); end <= lastEnd; end++)
        {
            uint checksum = BinaryPrimitives.ReadUInt32LittleEndian(tail.AsSpan(end - TrailerBytes));
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(tail.AsSpan(end - sizeof(uint)));
            if (Archives.EndsWith(content, length, checksum))
                return true;
        }

        return false;
    }

    private static long EndOfAllButZeros(Stream file)
    {
        byte[] block = new byte[BlockBytes];
        for (long end = file.Length; end > 0; end -= BlockBytes)
        {
            long start = file.Position = Math.Max(0, end - BlockBytes);
            Span<byte> read = block.AsSpan(0, (int)(end - start));
            file.ReadExactly(read);
            if (read.LastIndexOfAnyExcept((byte)0) is >= 0 and int last)
                return start + last + 1;
        }

        return 0;
    }
}
