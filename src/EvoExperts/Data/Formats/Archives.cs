using System.IO.Compression;
using System.IO.Hashing;

namespace EvoExperts.Data;

/// <summary>A table out of its archive.</summary>
/// <param name="Content">A temporary file.</param>
/// <param name="Form">Where it was, in words.</param>
/// <param name="Sheet">The user's choice, unless it picked the file.</param>
internal sealed record Unpacked(Stream Content, string Form, string? Sheet);

/// <summary>Unpacks gzip and zip. .NET notices neither a gzip that is cut short nor a zip's wrong checksum.</summary>
internal static class Archives
{
    private const int BufferBytes = 1 << 16;

    private static readonly string[] TableEndings =
    [
        ".csv",
        ".tsv",
        ".data",
        ".dat",
        ".arff",
        ".xlsx",
        ".xls",
        ".parquet",
    ];

    public static ReadOnlySpan<byte> ZipSignature => [0x50, 0x4B, 3, 4];

    public static ReadOnlySpan<byte> GzipSignature => [0x1F, 0x8B];

    /// <summary>Null for a file that is no archive. A workbook counts as none.</summary>
    public static Unpacked? Unpack(Stream file, ReadOnlySpan<byte> head, ReadOptions options)
    {
        try
        {
            if (head.StartsWith(GzipSignature))
                return new Unpacked(Gunzip(file), "gzip", options.Sheet);

            return head.StartsWith(ZipSignature) ? Unzip(file, options) : null;
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException or ArgumentException)
        {
            throw Damaged(error);
        }
    }

    public static void RequireWithinLimit(double unpackedBytes, long packedBytes)
    {
        long limit = Math.Clamp(packedBytes * Limits.Expansion, Limits.UnpackedBytesOfAnyFile, Limits.UnpackedBytes);
        if (unpackedBytes <= limit)
            return;

        string megabytes = Words.Number(limit / Files.BytesInMegabyte);
        const string Remedy = "If it is a real table, unpack it or save it as CSV, and name that file with --data.";
        throw new InputException($"it unpacks to more than {megabytes} MB, the limit for a file of its size. {Remedy}");
    }

    /// <summary>Whether so many bytes at the end have that checksum.</summary>
    public static bool EndsWith(Stream content, long bytes, uint checksum)
    {
        if (bytes < 0 || bytes > content.Length)
            return false;

        var found = new Crc32();
        content.Position = content.Length - bytes;
        found.Append(content);
        return found.GetCurrentHashAsUInt32() == checksum;
    }

    private static FileStream Gunzip(Stream file)
    {
        var ending = new GzipEnding(file);
        file.Position = 0;
        using var gzip = new GZipStream(file, CompressionMode.Decompress, leaveOpen: true);
        return Copy(gzip, file.Length, ending.Confirms);
    }

    private static Unpacked? Unzip(Stream file, ReadOptions options)
    {
        using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (zip.Entries.Any(IsPartOfADocument))
        {
            if (options.Rules.ExpectsHugeFiles)
                RequireWithinLimit(zip.Entries.Sum(entry => (double)entry.Length), file.Length);
            return null;
        }

        ZipArchiveEntry[] files = [.. zip.Entries.Where(IsVisibleFile)];
        ZipArchiveEntry? named = Array.Find(files, entry =>
            entry.FullName == options.Sheet || entry.Name == options.Sheet
        );
        ZipArchiveEntry chosen = named ?? OnlyTable(files);
        if (chosen.IsEncrypted)
            throw new InputException("the archive has a password. Unpack it, and name the table with --data.");

        RequireWithinLimit(chosen.Length, file.Length);
        using Stream packed = chosen.Open();
        FileStream content = Copy(packed, file.Length, all => EndsWith(all, chosen.Length, chosen.Crc32));
        return new Unpacked(content, $"{Words.Quote(chosen.FullName)} in a zip", named is null ? options.Sheet : null);
    }

    private static bool IsPartOfADocument(ZipArchiveEntry entry) =>
        entry.FullName is "mimetype"
        || entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)
            && entry.Name.EndsWith(".rels", StringComparison.OrdinalIgnoreCase);

    // macOS adds a hidden twin of each file.
    private static bool IsVisibleFile(ZipArchiveEntry entry) => entry.Name is [not '.', ..];

    private static ZipArchiveEntry OnlyTable(ZipArchiveEntry[] files)
    {
        static bool IsTable(ZipArchiveEntry entry) =>
            TableEndings.Contains(Path.GetExtension(entry.Name), StringComparer.OrdinalIgnoreCase);

        ZipArchiveEntry[] tables = files.Any(IsTable) ? [.. files.Where(IsTable)] : files;
        string names = Words.List(tables.Select(entry => Words.Quote(entry.FullName)));
        return tables switch
        {
            [var only] => only,
            [] => throw new InputException("the archive is empty."),
            _ => throw new InputException($"the archive holds several files ({names}). Choose one with --sheet."),
        };
    }

    private static FileStream Copy(Stream unpacking, long packedBytes, Func<Stream, bool> isWhole) =>
        Files.Temporary(content =>
        {
            byte[] buffer = new byte[BufferBytes];
            while (unpacking.Read(buffer) is > 0 and var length)
            {
                RequireWithinLimit(content.Position + length, packedBytes);
                content.Write(buffer, 0, length);
            }

            if (!isWhole(content))
                throw Damaged();
        });

    private static InputException Damaged(Exception? cause = null) =>
        new("the archive is damaged, cut short or packed in an unusual way. Copy it again, or unpack it.", cause);
}
