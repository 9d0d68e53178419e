using System.Buffers.Binary;
using Parquet.Meta;
using Encoding = Parquet.Meta.Encoding;

namespace EvoExperts.Data;

/// <summary>
/// Reads a column of flags page by page. Parquet.Net misreads those that are stored in runs, as data pages of version 2 have them.
/// </summary>
internal sealed class ParquetFlags(Stream file, ColumnMetaData chunk, bool isNullable)
{
    private const int BitsOfAByte = 8;

    public async Task<bool?[]> Read()
    {
        List<bool?> flags = [];
        file.Position = chunk.DataPageOffset;
        while (flags.Count < chunk.NumValues)
        {
            PageHeader header = ParquetInternals.Parse<PageHeader>(file);
            int count = header.DataPageHeader?.NumValues ?? header.DataPageHeaderV2?.NumValues ?? -1;
            if (
                count < 0
                || count > chunk.NumValues - flags.Count
                || header.CompressedPageSize > file.Length - file.Position
            )
                throw new InvalidDataException("a page of flags has a wrong length");

            byte[] page = new byte[header.CompressedPageSize];
            file.ReadExactly(page);
            (byte[] levels, byte[] values) = await PartsOf(header, page);
            bool[] arePresent = isNullable ? Runs(levels, count) : [.. Enumerable.Repeat(true, count)];
            Encoding encoding = header.DataPageHeader?.Encoding ?? header.DataPageHeaderV2!.Encoding;
            var present = new Queue<bool>(Decode(values, encoding, arePresent.Count(isPresent => isPresent)));
            flags.AddRange(arePresent.Select(isPresent => isPresent ? present.Dequeue() : (bool?)null));
        }

        return [.. flags];
    }

    private static bool[] Decode(byte[] values, Encoding encoding, int count) =>
        encoding switch
        {
            _ when count == 0 => [],
            Encoding.PLAIN => [.. Bits(values).Take(count)],
            Encoding.RLE => Runs(values[sizeof(int)..], count),
            _ => throw new InvalidDataException($"it has flags in the encoding {encoding}"),
        };

    private static IEnumerable<bool> Bits(byte[] bytes) =>
        bytes.SelectMany(eight => Enumerable.Range(0, BitsOfAByte).Select(at => (eight >> at & 1) == 1));

    /// <summary>The lowest bit of a run's header tells whether it packs so many bytes of flags, or repeats one so many times.</summary>
    private static bool[] Runs(byte[] bytes, int count)
    {
        List<bool> flags = [];
        using var reader = new BinaryReader(new MemoryStream(bytes));
        while (flags.Count < count)
        {
            int header = reader.Read7BitEncodedInt();
            int length = header >>> 1;
            IEnumerable<bool> run = int.IsOddInteger(header)
                ? Bits(reader.ReadBytes(Math.Min(length, bytes.Length)))
                : Enumerable.Repeat(reader.ReadBoolean(), length);
            flags.AddRange(run.Take(count - flags.Count));
        }

        return [.. flags];
    }

    /// <summary>Which rows have a value, and those values. Version 2 compresses only the values.</summary>
    private async Task<(byte[] Levels, byte[] Values)> PartsOf(PageHeader header, byte[] page)
    {
        if (header.DataPageHeaderV2 is { } second)
        {
            int split = second.DefinitionLevelsByteLength;
            bool isPacked = second.IsCompressed != false && split < page.Length;
            CompressionCodec codec = isPacked ? chunk.Codec : CompressionCodec.UNCOMPRESSED;
            return (
                page[..split],
                await ParquetInternals.Unpack(codec, page[split..], header.UncompressedPageSize - split)
            );
        }

        byte[] both = await ParquetInternals.Unpack(chunk.Codec, page, header.UncompressedPageSize);
        if (!isNullable)
            return ([], both);
        if (header.DataPageHeader!.DefinitionLevelEncoding != Encoding.RLE)
            throw new InvalidDataException("it marks missing flags in an outdated way");

        int end = sizeof(int) + BinaryPrimitives.ReadInt32LittleEndian(both);
        return (both[sizeof(int)..end], both[end..]);
    }
}
