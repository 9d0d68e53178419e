using System.Buffers.Binary;
using Parquet.Meta;

namespace EvoExperts.Data;

/// <summary>
/// A file as Parquet.Net may read it. On a damaged one that library never returns: it takes the end of the file for
/// more digits of a number, and follows page lengths in a circle. This stream throws instead.
/// </summary>
internal sealed class ParquetGuard(Stream file) : Stream
{
    // A sound file is read about once.
    private const long MostPasses = 8;

    // The footer's length and the format's name.
    private const int TailBytes = 8;

    private long bytesLeft = MostPasses * file.Length;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => file.Length;

    public override long Position
    {
        get => file.Position;
        set => file.Position = value;
    }

    /// <summary>
    /// The library parses its own copy of the footer, where no guard reaches. So its parser, which is not public, is
    /// first tried on a guarded copy. With a version that has another parser, that trial is skipped.
    /// </summary>
    /// <returns>The footer unless that trial was skipped, and where it starts.</returns>
    public (FileMetaData? Footer, long Start) CheckFooter()
    {
        Span<byte> tail = stackalloc byte[TailBytes];
        Position = Length - TailBytes;
        ReadExactly(tail);
        int length = BinaryPrimitives.ReadInt32LittleEndian(tail);
        if (!tail.EndsWith("PAR1"u8) || length < 0 || length > Length - TailBytes)
            throw new InvalidDataException("it is cut short or encrypted");

        byte[] footer = new byte[length];
        long start = Position = Length - TailBytes - length;
        ReadExactly(footer);

        using var guarded = new ParquetGuard(new MemoryStream(footer));
        return (ParquetInternals.TryParse<FileMetaData>(guarded), start);
    }

    public override int ReadByte()
    {
        Spend(1);
        return file.ReadByte() is >= 0 and var value ? value : throw new EndOfStreamException("it ends too soon");
    }

    public override int Read(Span<byte> buffer)
    {
        int count = file.Read(buffer);
        Spend(count);
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        ValueTask.FromResult(Read(buffer.Span));

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private void Spend(int bytes)
    {
        bytesLeft -= bytes;
        if (bytesLeft < 0)
            throw new InvalidDataException("its pages run in a circle");
    }
}
